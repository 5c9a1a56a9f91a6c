#' Simulate matrix- or tensor-valued data
#'
#' Draws Gaussian observations under the designs of Lee, Deng and Ning.
#'
#' @details
#' The latent array has covariance `decay^abs(j - k)` along each mode, and the
#' noise variance is 15 on average.
#'
#' * `"main"` (section 7): 100 x 100 with 10 x 10 clusters, decays -0.4 and 0.3,
#'   and homogeneous noise.
#' * `"small"` (Table 1): 30 x 30 with 4 x 4 clusters, decays -0.2 and 0.2, and
#'   proportional noise.
#' * `"tensor"` (Table 2): 15 x 10 x 10 with three clusters a mode, decays -0.4,
#'   0.3 and -0.2, and homogeneous noise.
#' * `"nested"` (section G.2.3): 40 x 100 with 8 x 20 clusters inside 2 x 5 mean
#'   clusters, and otherwise like `"main"`.
#' * `"signed"` is not the paper's: 30 x 20 with 3 x 4 independent clusters.
#'   Each row and column has a loading of 0.4 to 0.9, of either sign, and the
#'   noise variance is 0.8. The result has the `loadings` too.
#'
#' The paper's text leaves some details open, which are chosen here. The
#' tensor's clusters have sizes 3, 5, 7 and twice 2, 3, 5. In the nested design
#' every four clusters, of sizes 3, 4, 5 and 8, make a mean cluster, and the
#' means are -1, 0 or 1 times `signal`.
#'
#' @param n A whole number: the observations.
#' @param design A string: one of the designs in Details.
#' @param noise `NULL` for the design's own, or a string. The cells' noise
#'   variances are `"homogeneous"`, `"proportional"` to the size of their block,
#'   or `"random"`: a uniform number to the power 0.87.
#' @param sizes `NULL`, or a list with the cluster sizes of each mode, to
#'   replace the design's. The decays are recycled.
#' @param signal A non-negative number: the size of the means in the nested
#'   design.
#' @param shuffle `TRUE` or `FALSE`: whether to put the entries in random order.
#' @param overlap A number from 0 to 1: the share of each mode's entries that
#'   load by 0.5 on their own cluster and on another. The result then has the
#'   `loadings` of each mode.
#' @return A list of `x`, an array with the observations last, and `labels`, the
#'   true clusters of each mode. The nested design adds `mean_labels`.
#' @inherit cod_array references
#' @family simulation tools
#' @examples
#' data <- simulate_array(20, "tensor")
#' dim(data$x)
#' cod_array(data$x)$k
#' @export
simulate_array <- function(n = 20,
                           design = c(
                             "main", "small", "tensor", "nested", "signed"
                           ),
                           noise = NULL, sizes = NULL, signal = 1,
                           shuffle = FALSE, overlap = 0) {
  design <- check_choice(design)
  if (design != "nested") warn_unused("signal", "the design has no means")
  n <- check_whole(n)
  settings <- array_designs[[design]]
  noise <- check_choice(
    noise %||% settings$noise, c("homogeneous", "proportional", "random"),
    "noise"
  )
  sizes <- sizes %||% settings$sizes
  if (!is.list(sizes) || length(sizes) < 2) {
    abort_argument(
      "sizes", "a list with the cluster sizes of two or more modes", sizes
    )
  }
  sizes <- lapply(sizes, check_whole, several = TRUE, arg = "sizes")
  dims <- vapply(
    sizes, function(x) sum(as.double(x)), numeric(1),
    USE.NAMES = FALSE
  )
  check_memory(4 * n * prod(dims), "The simulation", "Use a smaller `n`.")
  labels <- lapply(sizes, function(x) rep(seq_along(x), x))
  if (check_flag(shuffle)) {
    labels <- lapply(labels, function(g) g[sample.int(length(g))])
  }

  blocks <- cell_blocks(labels)
  variances <- switch(noise,
    homogeneous = rep(1, length(blocks)),
    proportional = tabulate(blocks)[blocks],
    random = stats::runif(length(blocks))^0.87
  )
  latent <- draw_latent_arrays(n, lengths(sizes), settings$decay)
  noise <- gaussian_matrix(length(blocks), n)
  result <- list(labels = labels)
  if (check_number(overlap, 0, 1) > 0 || design == "signed") {
    result$loadings <- lapply(labels, draw_loadings, overlap, design)
    latent <- array(t(latent), c(n, lengths(sizes)))
    for (mode in seq_along(sizes)) {
      latent <-
        multiply_mode(latent, mode, t(result$loadings[[mode]]), new_runtime())
    }
    x <- t(matrix(latent, n))
  } else {
    x <- latent[blocks, ]
  }
  variances <- (settings$noise_variance %||% 15) * variances / mean(variances)
  x <- x + sqrt(variances) * noise
  if (design == "nested") {
    result$mean_labels <- lapply(labels, function(g) (g + 3L) %/% 4L)
    x <- x + check_number(signal, 0) * checkerboard_means(result$mean_labels)
  }
  dim(x) <- c(dims, n)
  c(list(x = x), result)
}

draw_loadings <- function(labels, overlap, design) {
  loadings <- draw_overlaps(labels, overlap)
  if (design != "signed") {
    return(loadings)
  }
  signs <- sample(c(-1, 1), length(labels), replace = TRUE)
  loadings * signs * stats::runif(length(labels), 0.4, 0.9)
}

# The first two levels of each cluster stay pure.
draw_overlaps <- function(labels, share) {
  loadings <- membership_matrix(labels, rep(1, length(labels)))
  free <-
    which(stats::ave(labels, labels, FUN = seq_along) > 2 & max(labels) > 1)
  count <- min(round(share * length(labels)), length(free))
  for (level in free[sample.int(length(free), count)]) {
    others <- seq_len(max(labels))[-labels[level]]
    loadings[level, c(
      labels[level], others[sample.int(length(others), 1)]
    )] <- 0.5
  }
  loadings
}

array_designs <- list(
  main = list(
    sizes = rep(list(c(3, 6, 6, 8, 10, 10, 12, 12, 14, 19)), 2),
    decay = c(-0.4, 0.3), noise = "homogeneous"
  ),
  small = list(
    sizes = rep(list(c(4, 6, 9, 11)), 2), decay = c(-0.2, 0.2),
    noise = "proportional"
  ),
  tensor = list(
    sizes = list(c(3, 5, 7), c(2, 3, 5), c(2, 3, 5)),
    decay = c(-0.4, 0.3, -0.2), noise = "homogeneous"
  ),
  nested = list(
    sizes = list(rep(c(3, 4, 5, 8), 2), rep(c(3, 4, 5, 8), 5)),
    decay = c(-0.4, 0.3), noise = "homogeneous"
  ),
  signed = list(
    sizes = list(rep(10, 3), rep(5, 4)), decay = 0, noise = "homogeneous",
    noise_variance = 0.8
  )
)

# Blocks x observations. Each step correlates the first dimension and moves it
# last.
draw_latent_arrays <- function(n, k, decay) {
  z <- stats::rnorm(prod(k) * n)
  for (mode in seq_along(k)) {
    rate <- rep_len(decay, length(k))[mode]
    z <- crossprod(
      matrix(z, k[mode]), chol(stats::toeplitz(rate^(seq_len(k[mode]) - 1)))
    )
  }
  t(matrix(z, n))
}

# -1, 0 and 1 in turn along the columns, at a pace that differs between rows, so
# that no two of the design's rows or columns are alike.
checkerboard_means <- function(labels) {
  means <- outer(labels[[1]] - 1, labels[[2]] - 1, function(row, column) {
    (column + row * (column + column %/% 3 + 1)) %% 3 - 1
  })
  as.vector(means)
}
