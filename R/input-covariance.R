#' Cluster from a covariance or correlation matrix
#'
#' `as_covariance()` marks a matrix as covariances or correlations, so that the
#' estimators take it in place of data. `covariance()` computes one.
#'
#' @details
#' `method = "kendall"` gives \eqn{\sin(\pi \tau / 2)}, where \eqn{\tau} is
#' Kendall's tau-b. It estimates the correlation of Gaussian variables that are
#' seen through unknown increasing transformations, and resists outliers. It
#' takes \eqn{O(n \log n)} time a pair, and need not be positive definite.
#'
#' For data that do not fit in memory, `x` can be a list of chunks of samples,
#' or of functions without arguments that each load one. Their Pearson
#' covariances are merged exactly, with variables matched by name. If the
#' package future.apply is installed, chunks are loaded and summarised wherever
#' `future::plan()` sends them; a function must then carry all that it needs in
#' its own environment.
#'
#' A matrix cannot be split into halves of the samples. Each estimator's help
#' page gives the rule that then replaces its held-out tuning.
#'
#' A result of `covariance()` remembers the variables' means, so that
#' [predict()][predict.covclust_variables] works on raw data. After
#' `as_covariance()`, new data must already be centred and in the units of `s`.
#'
#' @param s A symmetric numeric matrix, or a list with elements `cov` and
#'   `n.obs` as from [stats::cov.wt()].
#' @param n A whole number: the samples that `s` was computed from.
#' @param method A string: `"pearson"` for covariances, `"kendall"` for rank
#'   correlations.
#' @param x The data, with samples in rows and variables in columns, or a
#'   Bioconductor container (see [covclust-input]); or a list of chunks.
#' @inheritParams covclust-input
#' @return A matrix of class `covclust_covariance` with the attribute `n`.
#'   `as.matrix()` gives the plain matrix. Constant variables have zeros in
#'   their row and column.
#' @examples
#' covclust(as_covariance(Harman74.cor$cov, n = 145))
#'
#' covariance(mtcars[1:4], method = "kendall")
#' @export
as_covariance <- function(s, n = NULL) {
  if (is.list(s) && !is.data.frame(s) && !is.null(s[["cov"]])) {
    n <- n %||% s[["n.obs"]]
    s <- s[["cov"]]
  }
  n <- n %||% attr(s, "n", exact = TRUE)
  if (is.null(n)) {
    abort("argument", "`n` is needed: the number of samples behind `s`.")
  }
  recipe <- attr(s, "recipe")
  runtime <- new_runtime(progress = FALSE)
  given <- read_covariance(s, runtime, "s")
  p <- length(given$variables)
  s <- core_symmetric_part(given$values, seq_len(p), rep(1, p), runtime)
  new_covariance(s, given$variables, check_sample_size(n), recipe)
}

#' @rdname as_covariance
#' @export
covariance <- function(x, method = c("pearson", "kendall"), ...,
                       transform = c("none", "rank"),
                       na = c("fail", "omit", "impute"), assay = NULL,
                       threads = NULL, progress = NULL) {
  check_dots_empty(...)
  method <- check_choice(method)
  options <- input_options(transform, na, assay)
  runtime <- new_runtime(threads, progress)
  if (method == "kendall") options$transform <- "rank"
  if (missing(x)) abort("argument", "`x` is missing: pass the data.")
  if (is_chunk_list(x)) {
    return(covariance_of_chunks(x, options, runtime))
  }
  table <- read_table(x, assay, "x")
  check_covariance_memory(
    length(table$variables), if (method == "kendall") 3 else 1.5
  )
  table <- clean_table(table, options, runtime, "x")
  input <- input_from_table(table, options, runtime)
  runtime$stage("Computing covariances")
  samples <- input$samples
  s <- if (method == "kendall") {
    sin(pi / 2 * core_kendall_tau(samples$values, runtime))
  } else {
    core_covariance(samples, runtime)
  }
  s <- expand_square(s, input$used)
  new_covariance(s, input$variables, input$n, input$recipe)
}

check_covariance_memory <- function(p, copies) {
  check_memory(
    copies * p^2, paste("The covariance of", count_of(p, "variable")),
    "`covclust()` works from the data without it."
  )
}

# A population covariance may stand for more samples than an integer holds.
check_sample_size <- function(n) {
  if (!is_within(n, 2, 1e15, FALSE) || n %% 1 != 0) {
    abort_argument("n", "a whole number from 2 to 1e15", n)
  }
  if (n <= .Machine$integer.max) as.integer(n) else as.double(n)
}

new_covariance <- function(s, variables, n, recipe) {
  structure(
    s,
    dimnames = list(variables, variables), n = n, recipe = recipe,
    class = c("covclust_covariance", "matrix", "array")
  )
}

#' @export
as.matrix.covclust_covariance <- function(x, ...) {
  matrix(as.vector(x), nrow(x), dimnames = dimnames(x))
}

#' @export
print.covclust_covariance <- function(x, ...) {
  shown <- seq_len(min(ncol(x), 6))
  cat_wrapped(
    "Covariance matrix of ", count_of(ncol(x), "variable"), ", from ",
    count_of(attr(x, "n"), "sample"),
    if (ncol(x) > length(shown)) paste0("; the first ", length(shown)), ":"
  )
  print(x[shown, shown, drop = FALSE], digits = 3)
  invisible(x)
}
