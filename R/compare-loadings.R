#' Compare estimated loadings with true ones
#'
#' The errors of Bing et al. (2020), after the columns of `a` are permuted and
#' negated to lie closest to `b`.
#'
#' @details
#' Rows are matched by name if both have names. If the numbers of clusters
#' differ, the smaller matrix is padded with zero columns, so a missing or extra
#' cluster counts in full.
#'
#' @param a A `covclust_fit`, or a p x K numeric matrix of loadings.
#' @param b The same, for the truth.
#' @return A named numeric vector:
#'   * `l1`, `l2`: the sum of absolute errors over \eqn{pK}, and the Frobenius
#'     norm of the errors over \eqn{\sqrt{pK}}, for the true \eqn{K};
#'   * `gfpp`, `gfnp`: a cluster's false members as a share of its non-members,
#'     and its missed ones as a share of its members, averaged over clusters
#'     (30);
#'   * `tfpp`, `tfnp`: the same, pooled over clusters (31);
#'   * `dfpp`, `dfnp`: the shares of positive loadings that are estimated as
#'     negative, and of negative ones as positive (36).
#'
#'   A share of nothing is 0.
#' @inherit love references
#' @family simulation tools
#' @examples
#' set.seed(1)
#' data <- simulate_overlap(n = 300, p = 60, k = 5)
#' round(compare_loadings(love(data$x), data$loadings), 3)
#' @export
compare_loadings <- function(a, b) {
  as_loadings <- function(x, arg) {
    if (inherits(x, "covclust_array")) {
      abort("argument", "`", arg, "` has several modes: use `coef(fit, mode)`.")
    }
    check_finite_matrix(
      if (inherits(x, "covclust_fit")) stats::coef(x) else x, arg
    )
  }
  a <- as_loadings(a, "a")
  b <- as_loadings(b, "b")
  if (length(b) == 0) abort("size", "`b` must have at least one cluster.")
  b <-
    b[match_items(rownames(a), rownames(b), nrow(a), nrow(b)), , drop = FALSE]
  cells <- length(b)
  width <- max(ncol(a), ncol(b))
  pad <- function(x) cbind(x, matrix(0, nrow(x), width - ncol(x)))
  b <- pad(b)
  a <- align_columns(pad(a), b)

  share <- function(part, whole) ifelse(whole > 0, part / whole, 0)
  by_cluster <- function(wrong, of) {
    mean(share(colSums(wrong & of), colSums(of)))
  }
  pooled <- function(wrong, of) share(sum(wrong & of), sum(of))
  c(
    l1 = sum(abs(a - b)) / cells, l2 = sqrt(sum((a - b)^2) / cells),
    gfpp = by_cluster(a != 0, b == 0), gfnp = by_cluster(a == 0, b != 0),
    tfpp = pooled(a != 0, b == 0), tfnp = pooled(a == 0, b != 0),
    dfpp = pooled(a < 0, b > 0), dfnp = pooled(a > 0, b < 0)
  )
}

# The signed permutation of the columns of `a` that is closest to `b`.
align_columns <- function(a, b) {
  products <- crossprod(b, a)
  matched <- as.integer(clue::solve_LSAP(abs(products), maximum = TRUE))
  signs <- ifelse(products[cbind(seq_along(matched), matched)] < 0, -1, 1)
  scale_columns(a[, matched, drop = FALSE], signs)
}
