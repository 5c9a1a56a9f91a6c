#' Simulate from the G-block covariance model
#'
#' Draws Gaussian data with covariance \eqn{A C A' + \Gamma}, under the designs
#' in appendix G of Bunea et al. (2020).
#'
#' @details
#' In every design \eqn{C = B'B}, where \eqn{B} is \eqn{(k - 1) \times k} with
#' entries -1 and 1, each with probability \eqn{k^{-1/2} / 2}, and otherwise 0.
#' The noise variances are evenly spaced from 0.5 to 2, in random order.
#'
#' * `"M1"`: `k` clusters of equal size.
#' * `"M2"`: as M1, with 0.001 taken off the diagonal of \eqn{C}, which makes it
#'   indefinite.
#' * `"M1S"`: five singletons, and `k - 5` clusters of equal size.
#' * `"M1P"`: as M1, with correlated noise: \eqn{\Gamma} gains
#'   \eqn{0.1\, U'U / \max(U'U)}, for \eqn{U} uniform on \eqn{[-1, 1]}.
#'
#' \eqn{B} is drawn again while two of its columns are equal, since they would
#' be one cluster. By default it is also drawn again if two are opposite or one
#' is zero. [covclust()] joins opposite clusters and leaves out empty ones, so
#' that default favours it over the paper's estimators.
#'
#' @param n,p,k Whole numbers: the samples, variables and clusters. `k` is at
#'   least 3, and at least 6 for `"M1S"`.
#' @param design A string: one of the designs in Details.
#' @param shuffle `TRUE` or `FALSE`: whether to put the variables in random
#'   order.
#' @param redraw A string: `"alike"` for that default, or `"equal"` to keep all
#'   draws that the paper's model allows.
#' @return A list of `x`, the n x p data; `labels`, the true clusters;
#'   `factor_covariance`, \eqn{C}; and `noise_variance`, the diagonal of
#'   \eqn{\Gamma}.
#' @inherit cod references
#' @family simulation tools
#' @examples
#' data <- simulate_blocks(n = 300, p = 60, k = 6)
#' compare_clusters(cod(data$x), data$labels)
#' @export
simulate_blocks <- function(n = 300, p = 200, k = 10,
                            design = c("M1", "M2", "M1S", "M1P"),
                            shuffle = FALSE, redraw = c("alike", "equal")) {
  design <- check_choice(design)
  singletons <- if (design == "M1S") 5 else 0
  n <- check_whole(n)
  k <- check_whole(k, max(3, singletons + 1))
  p <- check_whole(p, k)
  check_memory(
    3 * as.double(n) * p + if (design == "M1P") 3 * p^2 else 0,
    "The simulation", "Use a smaller `n` or `p`."
  )
  labels <- c(
    seq_len(singletons),
    singletons + sort(rep_len(seq_len(k - singletons), p - singletons))
  )
  if (check_flag(shuffle)) labels <- sample(labels)
  redraw <- check_choice(redraw)
  b <- draw_distinct_factors(k, redraw)
  shrinkage <- if (design == "M2") 0.001 else 0
  variances <- sample(seq(0.5, 2, length.out = p))
  noise <- draw_block_noise(n, variances, labels, shrinkage, design == "M1P")

  x <- (gaussian_matrix(n, k - 1) %*% b)[, labels, drop = FALSE] + noise$values
  colnames(x) <- paste0("V", seq_len(p))
  list(
    x = x, labels = stats::setNames(as.integer(labels), colnames(x)),
    factor_covariance = crossprod(b) - diag(shrinkage, k),
    noise_variance = noise$variances
  )
}

draw_distinct_factors <- function(k, redraw) {
  chance <- 1 / sqrt(k)
  repeat {
    b <- matrix(
      sample(-1:1, (k - 1) * k, TRUE, c(chance / 2, 1 - chance, chance / 2)),
      k - 1
    )
    # A zero column is its own opposite.
    if (!anyDuplicated(t(cbind(b, if (redraw == "alike") -b)))) {
      return(b)
    }
  }
}

# Noise with covariance Gamma - shrinkage A A', which is how M2's indefinite C
# comes about.
draw_block_noise <- function(n, variances, labels, shrinkage, correlated) {
  p <- length(variances)
  white <- gaussian_matrix(n, p)
  if (shrinkage > 0) {
    precision <- cluster_totals(1 / variances, labels)
    if (any(shrinkage * precision >= 1)) {
      abort(
        "argument", "Design M2 has no valid covariance with clusters this ",
        "large. Keep `p / k` below 1,000."
      )
    }
    # Shortens the noise along each cluster's unit vector.
    along <- 1 / sqrt(variances * precision[labels])
    sums <- rowsum(t(white) * along, labels)
    cut <- 1 - sqrt(1 - shrinkage * precision)
    white <- white - t((cut * sums)[labels, , drop = FALSE] * along)
  }
  values <- scale_columns(white, sqrt(variances))
  if (correlated) {
    u <- matrix(stats::runif(p^2, -1, 1), p)
    u <- u * sqrt(0.1 / max(colSums(u^2)))
    values <- values + core_product(gaussian_matrix(n, p), u, new_runtime())
    variances <- variances + colSums(u^2)
  }
  list(values = values, variances = variances)
}
