#' Cluster variables by the factor they share
#'
#' Finds groups of variables that rise and fall together: co-expression modules
#' in RNA-seq or microarray data, or the scales among Likert items. It chooses
#' the number of clusters, leaves unrelated variables out, and keeps broader and
#' finer clusterings where the data support them. Try this estimator first.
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
#' 1. **Measure chance.** Outlying and shallow samples are made to count for
#'    less. Each variable is then shuffled by itself, which shows how tight a
#'    group can be when nothing is related. Every cluster must beat that, at the
#'    false discovery rate `fdr`.
#' 2. **Tone down the strong factors.** The largest principal components are
#'    shrunk, so that they no longer drown the weaker patterns.
#' 3. **Divide the variables at three resolutions.** Each division has the best
#'    *modularity*: the most correlation within groups, beyond what their sizes
#'    would put there. A higher resolution gives smaller groups. Groups are then
#'    merged if their factors correlate above 0.6 (the broad level), 0.85 (the
#'    middle) or 0.95 (the fine). The middle level is the default.
#' 4. **With 600 variables or more, look for modules.** The fine level then
#'    holds the tight modules, and is the default. These are groups that still
#'    correlate closely after step 2, and that stand apart from the variables
#'    nearest to them. The middle level spreads all the related variables over a
#'    few dozen clusters.
#' 5. **Prefer an exact fit.** If the default leaves more than sampling error,
#'    and the model's own best fit does not, that fit becomes the middle level
#'    and the default. This is rare outside simulated data.
#'
#' `vignette("methods")` has the details and the numbers. No step splits the
#' samples or depends on the seed. A covariance matrix has no samples to scale
#' or shuffle, so its chance is measured on normal variables.
#'
#' @section What `fdr` promises:
#' It tests each cluster against variables that are unrelated. About that share
#' of the clusters may be pure chance. The same goes for their members, except
#' in tight modules, which are tested only as a whole.
#'
#' It does not test against broad factors. A cluster with a tiny `fdr` may be
#' part of a batch effect, a cell type or a general trait, and two such clusters
#' need not differ. Nor does it say that a cluster will come back in other
#' samples: see [cluster_stability()] and [cluster_preservation()].
#'
#' @section Several cohorts or many subjects:
#' Give a list to find the clusters that its data sets share. An element may be
#' data, a covariance object, or a function without arguments that loads either.
#' 1. **Standardise each by itself,** so that their means and scales may differ.
#'    Variables are matched by name.
#' 2. **Cluster the pooled correlations.** Each data set counts by its number of
#'    samples. Among four or more, none counts for over a third.
#' 3. **Check each cluster in each data set.** It *holds* there if its members
#'    correlate at least half as strongly as in the pool. A single member holds
#'    unless it clearly falls short of that.
#' 4. **With two or three cohorts, keep what holds in all.** A variable that any
#'    of them lacks gets label 0.
#' 5. **With four or more, keep what holds in most.** Also keep a cluster whose
#'    mean strength over the data sets is significantly above 0, such as a
#'    network of only the patients. A variable must be measured in most of them.
#'
#' A note says how many members did not hold. With four or more data sets,
#' `print()` shows in how many each cluster holds.
#'
#' With four or more subjects of over 20 samples each, a list, stacked samples
#' with `unit`, and a list of correlation matrices (`Map(as_covariance,
#' matrices, n)`) give the same clusters, but for those near chance. A
#' `transform` or a number of `features` can set them apart, since it is worked
#' out over all the stacked samples, and within each data set of a list.
#' `vignette("subjects")` has an example.
#'
#' For a list, `adjust`, `unit` and `weights` name columns of every cohort, or
#' are lists with one element for each. All get the same kind of transform, the
#' same comparison of units and the same `features`. `predict()` standardises
#' each data set that it is given by itself.
#'
#' @section Time and memory:
#' Time grows about in proportion to the size of the data, and beyond 200,000
#' variables as their square. Memory is about four copies of the data. Of a long
#' list of scans only the correlations are kept, which for 1,000 subjects and
#' 400 regions take 0.64 GB. `vignette("performance")` has measured figures.
#'
#' @inheritParams covclust-input
#' @param x A matrix, data frame, path, container or covariance object (see
#'   [covclust-input]). For cohorts or subjects, a list of them or several
#'   paths; the files' names then serve as IDs.
#' @param k `NULL` to choose the number of clusters, or a whole number to fix
#'   it. Of several numbers, the one nearest the automatic choice is used. The
#'   fit then has one level. Its clusters are kept even if they may be chance,
#'   but each needs two significant members, or is dropped with a warning.
#' @param min_size A whole number. Members of smaller clusters get label 0.
#' @param signed `TRUE` or `FALSE`: whether a cluster may hold variables that
#'   move in opposite directions.
#' @param fdr A number above 0, up to 1: the false discovery rate. With 1,
#'   the broad and middle levels assign almost all variables.
#' @param level A string: the level that the fit shows. `"auto"` is the default
#'   level. The others give the same as [at_level()] would. Where `"fine"` is
#'   the tight modules of many variables, it saves time by finding no other
#'   level.
#' @return A [covclust_fit] of class `covclust_factors`, which also holds
#'   * `loadings`: each variable's correlation with its cluster's factor. Signs
#'     are set so that the strongest members are positive.
#'   * `fdr`: for each cluster, the lowest false discovery rate at which it is
#'     accepted.
#'   * `factor_covariance`: the correlations of the factors.
#'   * `noise_variance`: each standardised variable's unexplained share.
#'   * `cohort_strength`: for several cohorts or many subjects, each cluster's
#'     typical loading in each. `holds_in` counts those in which the cluster
#'     holds, and `not_held` names the members that were dropped.
#'   * `factor_count`: how many factors stand out from noise, by the rule of
#'     Fan, Guo and Zheng (2022).
#'   * `tuning`: a row for each `k` that was tried, with its `modularity` at
#'     resolution 1. For step 5 it has the model's `deviance` (lower is a closer
#'     fit) and the `evidence` that the two closest clusters differ. Above 1,
#'     that is more than chance would give.
#' @references
#' Bunea, F., Giraud, C., Luo, X., Royer, M. and Verzelen, N. (2020). Model
#' assisted variable clustering: minimax-optimal recovery and algorithms. *The
#' Annals of Statistics* 48(1), 111-137. \doi{10.1214/18-AOS1794}
#'
#' Fan, J., Guo, J. and Zheng, S. (2022). Estimating number of factors by
#' adjusted eigenvalues thresholding. *Journal of the American Statistical
#' Association* 117(538), 852-861.
#' @concept co-expression
#' @concept gene modules
#' @concept WGCNA
#' @concept RNA-seq
#' @concept single-cell
#' @concept Likert
#' @concept exploratory factor analysis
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
                     assay = NULL, threads = NULL, progress = NULL,
                     compare = c("auto", "within", "between"),
                     features = NULL,
                     level = c("auto", "broad", "middle", "fine"),
                     weights = NULL, samples = NULL) {
  check_dots_empty(...)
  if (!missing(x)) x <- with_paths_listed(x)
  x <- open_data(x, variables_in, features)
  several <- is_cohort_list(x)
  settings <- c(
    list(
      signed = check_flag(signed), fdr = check_number(fdr, 1e-12, 1),
      min_size = check_whole(min_size), level = check_choice(level)
    ),
    input_options(
      if (several) deciding_cohort(x, assay) else x,
      transform, na, assay, variables_in, compare, features
    )
  )
  runtime <- new_runtime(threads, progress)
  about <- about_samples()
  input <- if (several) {
    read_cohorts(x, settings, about, estimator_input, runtime) |>
      pooled_input(settings, runtime)
  } else {
    estimator_input(x, settings, runtime, "x", about, TRUE, TRUE)
  }
  p <- sum(input$used)
  settings["k"] <- list(check_k(
    k, p %/% 2, paste("each cluster needs two of the", p, "variables that vary")
  ))
  factor_fit(input, settings, runtime)
}

#' @export
describe_model.covclust_factors <- function(fit) {
  paste0(
    "Each cluster follows one factor, with ",
    if (fit$settings$signed) "signed" else "positive",
    " loadings (this package's own method)."
  )
}
