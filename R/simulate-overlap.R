#' Simulate overlapping clusters
#'
#' Draws Gaussian data \eqn{X = AZ + E} under the designs in sections 5.2 to 5.4
#' of Bing et al. (2020).
#'
#' @details
#' The factors have covariance \eqn{C_{ab} = (-0.3)^{|a - b|} \min(C_{aa},
#' C_{bb})}.
#'
#' * `"5.2"`: factor variances rise evenly from 2 to 3, and noise variances are
#'   uniform on 1 to 3. Each cluster has `pure` pure variables, of which 40%,
#'   20%, 60%, 80% and none are negative, in turn. Every other variable has 2 to
#'   5 equal entries of random sign, whose sizes sum to 1.
#' * `"5.3"`: the same without negative entries.
#' * `"5.4"`: all variables are pure and positive, in clusters of equal size.
#'   Factor variances are uniform on 1 to 2, and noise variances on 3 to 4.
#'
#' @param n,p Whole numbers: the samples and variables.
#' @param k A whole number: the clusters. By default the paper's 20, 10 and
#'   `p / 20` for the three designs.
#' @param design A string: one of the designs in Details.
#' @param pure A whole number, at least 2: the pure variables of each cluster.
#' @inheritParams simulate_blocks
#' @return A list of `x`, the n x p data; `loadings`, \eqn{A};
#'   `factor_covariance`, \eqn{C}; and `noise_variance`.
#' @inherit love references
#' @family simulation tools
#' @examples
#' data <- simulate_overlap(n = 300, p = 100, design = "5.4")
#' compare_clusters(love(data$x), data$loadings)
#' @export
simulate_overlap <- function(n = 300, p = 200, k = NULL,
                             design = c("5.2", "5.3", "5.4"), pure = 5,
                             shuffle = FALSE) {
  design <- check_choice(design)
  disjoint <- design == "5.4"
  if (disjoint) warn_unused("pure", "in design 5.4 all variables are pure")
  n <- check_whole(n)
  p <- check_whole(p)
  k <- k %||% switch(design,
    "5.2" = 20,
    "5.3" = 10,
    max(p %/% 20, 1)
  )
  k <- check_whole(k)
  pure <- check_whole(pure, 2)
  check_whole(p, as.double(k) * if (disjoint) 2 else pure)
  check_memory(
    (3 * n + k) * as.double(p), "The simulation", "Use a smaller `n` or `p`."
  )
  loadings <- if (disjoint) {
    membership_matrix(sort(rep_len(seq_len(k), p)), rep(1, p))
  } else {
    draw_allocation(p, k, pure)
  }
  if (design == "5.3") loadings <- abs(loadings)
  if (check_flag(shuffle)) loadings <- loadings[sample(p), , drop = FALSE]
  variances <- if (disjoint) {
    stats::runif(k, 1, 2)
  } else {
    seq(2, 3, length.out = k)
  }
  covariance <- (-0.3)^abs(outer(1:k, 1:k, "-")) *
    outer(variances, variances, pmin)
  noise <- if (disjoint) stats::runif(p, 3, 4) else stats::runif(p, 1, 3)

  rownames(loadings) <- paste0("V", seq_len(p))
  factors <- gaussian_matrix(n, k) %*% chol(covariance)
  list(
    x = tcrossprod(factors, loadings) +
      scale_columns(gaussian_matrix(n, p), sqrt(noise)),
    loadings = loadings, factor_covariance = covariance, noise_variance = noise
  )
}

draw_allocation <- function(p, k, pure) {
  labels <- rep(seq_len(k), each = pure)
  negative <- round(pure * rep_len(c(2, 1, 3, 4, 0) / 5, k))
  signs <- ifelse(rep(pure:1, k) <= negative[labels], -1, 1)
  mixed <- vapply(seq_len(p - k * pure), function(j) {
    size <- sample(2:5, 1)
    row <- numeric(k)
    row[sample.int(k, min(size, k))] <- sample(c(-1, 1), min(size, k), TRUE)
    row / size
  }, numeric(k))
  rbind(membership_matrix(labels, signs), t(matrix(mixed, k)))
}
