#' Cluster variables by the factor they share
#'
#' Finds groups of variables that rise and fall together. It chooses the number
#' of clusters, leaves unrelated variables out, and keeps broader and finer
#' clusterings where the data support them. This is the estimator to try first.
#'
#' Each cluster follows one *factor*: a hidden quantity, such as a trait or the
#' activity of a pathway. A variable's *loading* is its correlation with its
#' cluster's factor, and may be negative. A *level* is one complete clustering
#' of the variables; see [cluster_levels()].
#'
#' @section Model:
#' Each standardised variable is \eqn{X_a = l_a Z_{g(a)} + E_a}, where the
#' factors \eqn{Z_k} have unit variance and may be correlated, and the noise
#' \eqn{E_a} is independent. It extends the latent model in section 1.1 of Bunea
#' et al. (2020) to free loadings. The estimator is this package's own, and the
#' theorems of that paper do not cover it.
#'
#' @section Method:
#' 1. **Tone down the strongest factors.** Samples are scaled to about equal
#'    length, so that a few extreme ones do not pass for factors. The largest
#'    principal components are then shrunk, so that they no longer drown the
#'    weaker patterns.
#' 2. **Find the tight modules.** These are groups of three or more variables
#'    that still correlate far more than the best of all chance groups would.
#' 3. **Test the model.** Starting from too many clusters, those that cannot be
#'    told apart are merged. If the rest explain the correlations so well that
#'    only sampling error is left, they are the answer, and step 4 is skipped.
#' 4. **Otherwise, keep several levels.** The variables are divided into 1, 2,
#'    3, ... groups. The broad level has the best *modularity*: the most
#'    correlation within groups, beyond what chance would put there. If several
#'    numbers of groups do about as well, one that is followed by a clear drop
#'    in the eigenvalues is preferred. Finer levels demand more correlation
#'    within a group, and so have smaller groups. At the finest, each tight
#'    module is a cluster. The broad level is the default. But if there are many
#'    modules, and a finer level is better at keeping closely correlated
#'    variables together, that level is the default.
#' 5. **Fit the loadings.** A variable gets label 0 if its correlation with its
#'    cluster is not significant, is negligible, or rests on one or two samples.
#'    A tight module that fits no cluster becomes one. If the clusters' factors
#'    fall clearly into groups, those groups are added as a broader level.
#'
#' No step splits the samples or depends on the seed. A covariance matrix is
#' treated in the same way, without the scaling of samples.
#'
#' @section Several cohorts:
#' Give a list of data sets to find the clusters that all of them share. Each is
#' standardised by itself, so their means and scales may differ. Variables are
#' matched by name, and those that some cohort lacks get label 0. The pooled
#' samples are clustered. A cluster is dropped if, in any one cohort, its
#' members correlate less than half as strongly as in the pooled data. A single
#' member is dropped if the same is clearly true of it. `adjust` and `unit` name
#' columns of every cohort, or are lists with one element for each. `predict()`
#' then standardises each data set that it is given by itself.
#'
#' @section Time and memory:
#' Time grows about in proportion to the size of the data, and memory is about
#' three copies of them. The correlations of all pairs of variables are held
#' only for up to 5,000 variables, and only if they take little more room than
#' the data.
#'
#' @inheritParams covclust-input
#' @param x The data: a matrix or data frame, a container or a covariance
#'   object (see [covclust-input]); or a list of them, one for each cohort.
#' @param k `NULL` to choose the number of clusters, or a whole number to fix
#'   it. If you give several numbers, the one nearest the automatic choice is
#'   used. A cluster has at least two members. With `k` given, the fit has one
#'   level.
#' @param min_size A whole number. Members of smaller clusters get label 0.
#' @param signed `TRUE` or `FALSE`: whether a cluster may hold variables that
#'   move in opposite directions.
#' @param fdr A number from 0 to 1: the false discovery rate, which is the share
#'   of the assigned variables that may be in a cluster only by chance. With 1,
#'   almost all variables are assigned.
#' @return A [covclust_fit] of class `covclust_factors`, which also holds
#'   * `loadings`: each variable's correlation with its cluster's factor. Signs
#'     are set so that each cluster is mostly positive.
#'   * `factor_covariance`: the correlations of the factors.
#'   * `noise_variance`: each standardised variable's unexplained share.
#'   * `cohort_strength`: for several cohorts, each cluster's typical loading in
#'     each.
#'   * `factor_count`: how many factors stand out from noise, by the rule of
#'     Fan, Guo and Zheng (2022).
#'   * `tuning`: a row for each `k` that was tried. It has the `modularity` of
#'     the groups. Where clusters were merged, it has the model's `deviance`
#'     (lower is a closer fit) and the `evidence` that the two closest clusters
#'     differ. Merging stops once the evidence passes 1.
#' @references
#' Bunea, F., Giraud, C., Luo, X., Royer, M. and Verzelen, N. (2020). Model
#' assisted variable clustering: minimax-optimal recovery and algorithms. *The
#' Annals of Statistics* 48(1), 111-137. \doi{10.1214/18-AOS1794}
#'
#' Fan, J., Guo, J. and Zheng, S. (2022). Estimating number of factors by
#' adjusted eigenvalues thresholding. *Journal of the American Statistical
#' Association* 117(538), 852-861.
#' @family estimators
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
                     min_size = 2,
                     transform = c("none", "rank", "counts", "clr", "ordinal"),
                     na = c("fail", "omit", "impute", "pairwise"),
                     variables_in = c("columns", "rows"), unit = NULL,
                     assay = NULL,
                     threads = NULL, progress = NULL) {
  check_dots_empty(...)
  several <- !missing(x) && is_cohort_list(x)
  settings <- c(
    list(
      signed = check_flag(signed), fdr = check_number(fdr, 1e-12, 1),
      min_size = check_whole(min_size)
    ),
    input_options(x, transform, na, assay, variables_in)
  )
  runtime <- new_runtime(threads, progress)
  prepare <- function(x, arg, adjust, unit) {
    prepare_input(x, settings, runtime, arg, adjust, unit, TRUE, TRUE)
  }
  input <- if (several) {
    pooled_input(x, settings, adjust, unit, prepare, runtime)
  } else {
    prepare(x, "x", adjust, unit)
  }
  p <- sum(input$used)
  settings["k"] <- list(check_k(
    k, p %/% 2, paste("each cluster needs two of the", p, "variables that vary")
  ))
  check_memory(
    factor_search_doubles(input, max(settings[["k"]], 0)), "`covclust()`",
    "Keep only the most variable variables."
  )

  search <- if (is.null(k) && is_only_drift(input, runtime)) {
    none <- list(labels = integer(p), weights = numeric(p))
    list(
      levels = list(list(membership = none)), default = 1,
      survey = list(count = 0L)
    )
  } else {
    search_levels(factor_moments(input$scaled, runtime), settings, runtime)
  }
  input$scaled <- NULL
  runtime$stage("Fitting the loadings")
  bundle_levels(search$levels, search$default, function(level) {
    new_factor_fit(input, level, search, settings, runtime)
  })
}

new_factor_fit <- function(input, level, search, settings, runtime) {
  membership <- final_membership(level, search, list(
    moments = input$samples, survey = search$survey, settings = settings,
    runtime = runtime
  ))
  if (!is.null(input$cohorts)) {
    membership <- shared_membership(membership, input, settings, runtime)
  }
  found <- max(membership$labels)
  if (!is.null(settings[["k"]])) {
    warn_fewer_clusters(found, search[["k"]], " A larger `fdr` keeps more.")
  }
  large <- c(FALSE, tabulate(membership$labels) >= settings$min_size)
  labels <- order_by_size(membership$labels * large[membership$labels + 1])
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
    factor_count = search$survey$count
  )
  if (!is.null(input$cohorts)) {
    kept <- list(labels = labels, weights = loadings)
    fields <- c(fields, cohort_fields(input, kept, runtime))
  }
  details <- list(
    settings = settings, tuning = with_choice(search$tuning, found),
    chosen_by = level$chosen_by,
    notes = factor_notes(max(labels), search$survey$count, settings, found)
  )
  new_variable_fit(
    "covclust", "covclust_factors", input, labels, fields, details
  )
}

#' @export
describe_model.covclust_factors <- function(fit) {
  paste0(
    "Each cluster follows one factor, with ",
    if (fit$settings$signed) "signed" else "positive",
    " loadings (this package's own method)."
  )
}
