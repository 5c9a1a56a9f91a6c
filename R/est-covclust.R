#' Cluster variables by the factor they share
#'
#' Finds groups of variables that each follow one hidden factor, with loadings
#' of any size and sign. It chooses the number of clusters and leaves unrelated
#' variables out. This is the estimator to try first.
#'
#' @section Model:
#' Each standardised variable is \eqn{X_a = l_a Z_{g(a)} + E_a}, where the
#' factors \eqn{Z_k} have unit variance and may be correlated, and the noise
#' \eqn{E_a} is independent. It extends the latent model in section 1.1 of Bunea
#' et al. (2020) to free loadings. The estimator is this package's own, and the
#' theorems of that paper do not cover it.
#'
#' @section Method:
#' 1. Samples are scaled to about equal length, so that heavy tails do not pass
#'    for factors. The factors that stand out from noise are counted (Fan, Guo
#'    and Zheng 2022), giving \eqn{r}. Weaker factors, which show once each
#'    variable is scaled by its noise, are included if the fit with them leaves
#'    only sampling error. If \eqn{r = 0} there are no clusters.
#' 2. A Ward tree on the leading principal components gives about \eqn{3r}
#'    clusters. Loadings are then fitted within clusters, and each variable
#'    moves to the factor it correlates with most, in turn.
#' 3. The closest clusters are merged step by step. The *evidence* against a
#'    merge is its rise in deviance over what a chance split could explain.
#'    Where the model holds it jumps at the true number of clusters: the first
#'    value above 1 and four times all before it ends the search. In the first
#'    two steps the fit must instead leave only sampling error. Real data often
#'    show no such elbow, and then get \eqn{r} clusters; with `signed = FALSE`
#'    each of those is then divided by direction.
#' 4. Loadings are fitted to the unscaled samples. A variable gets label 0 if
#'    its correlation with its cluster is not significant, allowing for its
#'    choice among the clusters.
#'
#' No step splits the samples or draws random numbers. A covariance matrix is
#' treated in the same way, without the scaling.
#'
#' @section Time and memory:
#' Time is of order \eqn{npr^2}, and memory about three copies of the data. The
#' p x p correlation matrix is formed only for up to 5,000 variables, and only
#' if it is about as small as the data. Memory alone limits the size: 500
#' samples of 50,000 variables take under 1 GB.
#'
#' @inheritParams covclust-input
#' @param k `NULL` to choose the number of clusters, or a whole number to fix
#'   it. Of several, the one nearest the automatic choice is taken. A cluster
#'   has at least two members.
#' @param signed `TRUE` or `FALSE`: whether a cluster may hold variables that
#'   move in opposite directions.
#' @param fdr A number from 0 to 1: the false discovery rate at which variables
#'   are assigned. With 1, almost all are.
#' @return A [covclust_fit] of class `covclust_factors`, which also holds
#'   * `loadings`: each variable's correlation with its cluster's factor. Signs
#'     are set so that each cluster is mostly positive.
#'   * `factor_covariance`: the correlations of the factors.
#'   * `noise_variance`: each standardised variable's unexplained share.
#'   * `factor_count`: \eqn{r}.
#'   * `tuning`: `k`, `deviance` and `evidence` along the merges.
#' @references
#' Bunea, F., Giraud, C., Luo, X., Royer, M. and Verzelen, N. (2020). Model
#' assisted variable clustering: minimax-optimal recovery and algorithms. *The
#' Annals of Statistics* 48(1), 111-137. \doi{10.1214/18-AOS1794}
#'
#' Fan, J., Guo, J. and Zheng, S. (2022). Estimating number of factors by
#' adjusted eigenvalues thresholding. *Journal of the American Statistical
#' Association* 117(538), 852-861.
#' @examples
#' # 24 ability tests
#' covclust(as_covariance(Harman74.cor))
#'
#' @examplesIf requireNamespace("psych", quietly = TRUE)
#' # 25 personality items, some of them worded in reverse
#' fit <- covclust(psych::bfi[1:25], na = "omit")
#' fit
#' plot(fit)
#' @export
covclust <- function(x, k = NULL, signed = TRUE, ..., adjust = NULL, fdr = 0.01,
                     transform = c("none", "rank"),
                     na = c("fail", "omit", "impute"), assay = NULL,
                     threads = NULL, progress = NULL) {
  check_dots_empty(...)
  settings <- c(
    list(signed = check_flag(signed), fdr = check_number(fdr, 1e-12, 1)),
    input_options(transform, na, assay)
  )
  runtime <- new_runtime(threads, progress)
  input <- prepare_input(x, settings, runtime, adjust = adjust)
  p <- sum(input$used)
  settings["k"] <- list(check_k(
    k, p %/% 2, paste("each cluster needs two of the", p, "variables that vary")
  ))
  check_memory(
    factor_search_doubles(input, max(settings[["k"]], 0)), "`covclust()`",
    "Keep only the most variable variables."
  )

  equalized <- factor_moments(equalize_samples(input$samples, runtime), runtime)
  search <- search_clusters(equalized, settings, runtime)
  rm(equalized)
  runtime$stage("Fitting the loadings")
  membership <- refine_clusters(
    input$samples, search$membership, settings, runtime,
    moves = "none"
  )
  new_factor_fit(input, membership, search, settings, runtime)
}

new_factor_fit <- function(input, membership, search, settings, runtime) {
  labels <- order_by_size(membership$labels)
  signs <- ifelse(cluster_totals(membership$weights^3, labels) < 0, -1, 1)
  loadings <- membership$weights * c(0, signs)[labels + 1]
  fields <- list(
    standardized = TRUE,
    loadings = over_variables(loadings, input),
    strength = over_variables(loadings, input),
    noise_variance = over_variables(1 - loadings^2, input),
    factor_covariance = factor_correlation(
      input$samples, list(labels = labels, weights = loadings), runtime
    ),
    factor_count = search$factor_count
  )
  found <- max(labels)
  if (!is.null(settings[["k"]])) {
    warn_fewer_clusters(found, search$k, " A larger `fdr` keeps more.")
  }
  details <- list(
    settings = settings, tuning = search$tuning, chosen_by = search$chosen_by,
    notes = factor_notes(found, search$factor_count)
  )
  new_variable_fit(
    "covclust", "covclust_factors", input, labels, fields, details
  )
}

# The least-squares estimate, made a valid correlation matrix.
factor_correlation <- function(moments, membership, runtime) {
  names <- cluster_names(max(membership$labels))
  if (length(names) == 0) {
    return(matrix(0, 0, 0))
  }
  squares <- cluster_totals(membership$weights^2, membership$labels)
  estimate <- core_cluster_gram(moments, membership, runtime) / tcrossprod(squares)
  diag(estimate) <- 1
  spectrum <- eigen(estimate, symmetric = TRUE)
  root <- t(spectrum$vectors) * sqrt(pmax(spectrum$values, 0))
  structure(stats::cov2cor(crossprod(root)), dimnames = list(names, names))
}

#' @export
describe_model.covclust_factors <- function(fit) {
  paste0(
    "Each cluster follows one factor, with ",
    if (fit$settings$signed) "signed" else "positive",
    " loadings (this package's own method)."
  )
}
