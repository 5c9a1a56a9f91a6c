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
#' Tetrachoric and polychoric correlations are noisier than ordinary ones, so
#' with the true `n` chance passes for clusters. Pass the whole result of
#' psych's function, from which `n` is lowered to match, or give the answers
#' themselves to the estimator with `transform = "ordinal"`.
#'
#' A matrix cannot be split into halves of the samples. Each estimator's help
#' page gives the rule that then replaces its held-out tuning.
#'
#' A result of `covariance()` remembers the variables' means, so that
#' [predict()][predict.covclust_variables] works on raw data. After
#' `as_covariance()`, new data must already be centred and in the units of `s`.
#'
#' @param s A symmetric numeric matrix, or a list with elements `cov` and
#'   `n.obs` as from [stats::cov.wt()], or the whole result of
#'   `psych::tetrachoric()` or `psych::polychoric()`. With weights from
#'   `cov.wt()`, the samples count as `1 / sum(wt^2)`. A variable whose
#'   correlations are all `NA` is taken to be constant.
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
  if (inherits(s, "psych") && !is.null(s[["rho"]]) && !is.null(s[["tau"]])) {
    n <- latent_sample_size(s[["tau"]], n %||% s[["n.obs"]])
    s <- s[["rho"]]
  } else if (is.list(s) && !is.data.frame(s) && !is.null(s[["cov"]])) {
    # The result of cov.wt() has the samples' weights.
    weights <- s[["wt"]]
    n <- n %||%
      if (is.null(weights)) s[["n.obs"]] else round(effective_count(weights))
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
                       transform = c(
                         "none", "rank", "counts", "clr", "ordinal"
                       ),
                       na = c("fail", "omit", "impute", "pairwise"),
                       variables_in = c("columns", "rows"), assay = NULL,
                       threads = NULL, progress = NULL) {
  check_dots_empty(...)
  method <- check_choice(method)
  x <- open_data(x, variables_in)
  options <- input_options(x, transform, na, assay, variables_in)
  runtime <- new_runtime(threads, progress)
  if (method == "kendall") {
    if (is_scaled(options$transform) || options$na == "pairwise") {
      abort(
        "unsupported", "Kendall's correlations need complete samples, and ",
        "cannot remove depth. Use `method = \"pearson\"`."
      )
    }
    options$transform <- "rank"
  }
  if (is_chunk_list(x)) {
    return(covariance_of_chunks(x, options, runtime))
  }
  table <- read_table(x, options, "x")
  check_covariance_memory(
    length(table$variables), if (method == "kendall") 3 else 1.5
  )
  block <- first_block(table, options, runtime)
  suggest_counts(block, options)
  input <- learn_input(table, options, runtime, block)
  runtime$stage("Computing covariances")
  samples <- input$samples
  special <- if (method == "pearson") special_correlations(samples, runtime)
  n <- as.integer(round(counted_samples(input)))
  if (method == "kendall") {
    s <- sin(pi / 2 * core_kendall_tau(samples$values, runtime))
  } else if (is.null(special)) {
    s <- core_covariance(samples, runtime)
  } else {
    n <- as.integer(round(common_size(special$sizes)))
    input$recipe$latent <- options$transform == "ordinal"
    s <- special$correlation
    if (!input$recipe$latent) s <- s * tcrossprod(samples$sd)
  }
  new_covariance(expand_square(s, input$used), input$variables, n, input$recipe)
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

# How many plain samples give correlations as precise as the latent ones of `n`
# answers with these thresholds, one row of them for each item.
latent_sample_size <- function(thresholds, n) {
  first <- apply(as.matrix(thresholds), 1, function(cuts) {
    cuts <- cuts[is.finite(cuts)]
    shares <- diff(c(0, stats::pnorm(cuts), 1))
    codes <- seq_along(shares)
    sum(stats::dnorm(cuts)) / sqrt(
      sum(shares * codes^2) - sum(shares * codes)^2
    )
  })
  round(common_size(check_sample_size(n) * tcrossprod(first^2)))
}
