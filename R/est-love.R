#' Find overlapping clusters of variables
#'
#' Fits the LOVE model of Bing et al. (2020), in which a variable may belong to
#' several clusters, or to none, and each cluster is anchored by *pure*
#' variables that belong to it alone.
#'
#' Factors, loadings and levels are as in [covclust()]. A variable's loading is
#' 0 for the clusters that it is not in.
#'
#' @section Model:
#' \eqn{X = AZ + E}, with factors \eqn{Z} of covariance \eqn{C} and independent
#' noise \eqn{E}. Cluster \eqn{a} holds the variables with \eqn{A_{ja} \ne 0}.
#' The matrix of loadings \eqn{A} is also called the allocation matrix. The data
#' determine it, up to the order and signs of its columns, if
#' 1. the absolute entries of each row sum to at most 1;
#' 2. each cluster has two pure variables, whose only entry is 1 or -1;
#' 3. no two factors covary by as much as either varies.
#'
#' These depend on the variables' units. Real data often break the first two;
#' the fit reports that and does not force them.
#'
#' @section The refined method:
#' This package's own estimator, which the paper's theorems do not cover. It
#' also copes with pure variables of unequal loadings.
#' 1. The factors that stand out from noise are counted. With up to 2,000
#'    variables, the published method counts them too. If it finds more, and
#'    these fit the data better after a penalty for their number, its count is
#'    used.
#' 2. A factor analysis is fitted by maximum likelihood. Its factors are then
#'    *rotated*, or recombined, so that as many loadings as possible are zero. A
#'    loading stays if it is 2.75 standard errors from zero. If most clusters
#'    then lack two variables of their own, the zeros cannot settle the
#'    rotation, and the usual promax rotation is used.
#' 3. The pure variables are picked. Of the variables that are in only one
#'    cluster, they are the one with the largest loading and those that are not
#'    significantly weaker. The factor is scaled to give them a loading of about
#'    1.
#' 4. If this model leaves little more than sampling error, it is the middle
#'    level and the default.
#' 5. The other levels are those of [covclust()], and so is the default if the
#'    model does not hold. A member of a cluster then also joins any other whose
#'    factor clearly adds to explaining it (see `core`). A tight module may lie
#'    within a larger one. Its factor is then what its members share beyond that
#'    one's. See [cluster_levels()] for all the levels.
#'
#' As in [covclust()], every cluster must beat what the shuffled data give.
#'
#' @section The published method:
#' Algorithms 1 and 2 of the paper, whose Theorems 3 to 5 bound the error and
#' show that the clusters are recovered. As printed, Algorithm 1 depends on the
#' order of the variables and finds too many clusters, so it is repaired:
#' * variables are visited by falling row maximum and tested against all others;
#'   groups that meet are intersected, and groups of one are dropped;
#' * tolerances follow the variables' standard deviations \eqn{s}: the paper's
#'   \eqn{2\delta} is \eqn{\delta s_i (s_j + s_l)} here;
#' * a variable with no significant correlation is never pure.
#'
#' By default \eqn{\delta = c \sqrt{\log \max(n, p) / n}} is scanned from \eqn{c
#' = 0.1} to 0.8, and the number of clusters is noted at each step. The value
#' taken is the middle of the longest stretch over which that number stays the
#' same. The samples need not be split for this, so it also works for a
#' covariance matrix. The paper's criterion (35) tends to choose too large a
#' \eqn{\delta}.
#'
#' The linear program (15)-(16) has many solutions, and the one with the least
#' sum of absolute entries is used. It takes up to 60 clusters. Where a small
#' `lambda` and many correlated factors make it too large to solve, it stops
#' with an error.
#'
#' @section Time and memory:
#' The refined method takes time of order \eqn{npK + pK^3}. It needs about three
#' copies of the data and five of the p x K loadings, which the fit keeps as a
#' plain matrix. With hundreds of thousands of variables, use [covclust()]. The
#' published method takes order \eqn{np^2}, plus its linear program, and a p x p
#' matrix; about 20,000 variables are its practical limit.
#'
#' @inheritParams covclust-input
#' @param k `NULL` to choose the number of clusters, a whole number to fix it,
#'   or several as candidates. A warning says if the data do not give so many.
#' @param method A string: `"refined"` or `"published"`.
#' @param min_size A whole number. Clusters with fewer members are dropped.
#' @param min_loading A number from 0 to 1, for the refined method. With many
#'   samples, even a tiny loading is significant. So a standardised loading is
#'   dropped if it is smaller than `min_loading`, and also smaller than 0.4
#'   times the largest loading of its variable.
#' @param fdr,level For the refined method, as in [covclust()].
#' @param core A number from 0 to 1, for the refined method. In real data nearly
#'   every loading is significant. So a variable joins a second cluster only if
#'   its loading there is at least this share of that cluster's largest.
#' @param delta `NULL`, or non-negative numbers, for the published method: how
#'   far apart two covariances may be and still count as equal, in units of
#'   correlation. Of several values, `criterion` picks one.
#' @param criterion A string: how to choose among the `delta`. `"plateau"` takes
#'   the middle of the longest stretch with one number of clusters. `"holdout"`
#'   scores them on a random half of the samples, by the paper's (35).
#' @param lambda For the published method: how inexact the inverse of the
#'   factors' covariance may be, in the same units as `delta`. `NULL` takes
#'   `delta`, as the paper recommends, and a number fixes it. Several numbers
#'   are compared by held-out likelihood, and `"likelihood"` does that for five
#'   from `delta` to `3 * delta`.
#' @param mu `NULL`, or a non-negative number: the threshold on the entries of
#'   \eqn{A}. By default the paper's \eqn{\|\Omega\|_{\infty,1} \delta}, in each
#'   variable's units.
#' @param threshold A string: `"soft"` is the paper's (17)-(18), and `"hard"`
#'   its Remark 4, which has the same zeros and about half the error.
#' @return A [covclust_fit] of class `covclust_love`. Its labels give each
#'   variable's largest loading, standardised if a cluster lacks two pure
#'   variables. [cluster_sets()] gives the overlapping clusters. It also holds
#'   * `loadings`: \eqn{A}, as from `coef()`.
#'   * `fdr`: each cluster's false discovery rate, for the refined method.
#'   * `pure`: the names of each cluster's pure variables.
#'   * `directions`: each cluster's `positive` and `negative` members, the
#'     paper's (22).
#'   * `noise_group`: the variables in no cluster, \eqn{G_0}.
#'   * `factor_covariance`, `factor_precision`: \eqn{C} and the estimate of its
#'     inverse.
#'   * `noise_variance`: in the data's units.
#'   * `assumptions`: whether the fit meets the three conditions above, the
#'     first within sampling error.
#'   * `delta`, `lambda`, `mu`, and `lambda_tuning` if it was tuned, for the
#'     published method.
#'   * `tuning`: `k` and the penalised deviance `cost` for the refined method,
#'     or as in [covclust()] for a level that comes from there. For the
#'     published method it has `delta`, `k` and `loss`.
#' @references
#' Bing, X., Bunea, F., Ning, Y. and Wegkamp, M. (2020). Adaptive estimation in
#' structured factor models with applications to overlapping clustering. *The
#' Annals of Statistics* 48(4), 2055-2081. \doi{10.1214/19-AOS1877}. Equations,
#' theorems and sections are numbered as in its preprint, *Sparse latent factor
#' models with pure variables for overlapping clustering*.
#' @concept co-expression
#' @concept cross-loadings
#' @concept exploratory factor analysis
#' @family estimators
#' @examples
#' set.seed(1)
#' data <- simulate_overlap(n = 300, p = 60, k = 5)
#' fit <- love(data$x)
#' fit
#' fit$pure$cluster_1
#' plot(fit, type = "loadings")
#'
#' love(data$x, method = "published", threshold = "hard")
#' @export
love <- function(x, k = NULL, method = c("refined", "published"), ...,
                 adjust = NULL, min_size = 2, min_loading = 0.2, delta = NULL,
                 criterion = c("plateau", "holdout"), lambda = NULL, mu = NULL,
                 threshold = c("soft", "hard"),
                 transform = c("none", "rank", "counts", "clr", "ordinal"),
                 na = c("fail", "omit", "impute", "pairwise"),
                 variables_in = c("columns", "rows"), unit = NULL,
                 assay = NULL, threads = NULL, progress = NULL, fdr = 0.01,
                 core = 0.4,
                 compare = c("auto", "within", "between"),
                 features = NULL,
                 level = c("auto", "broad", "middle", "fine"),
                 weights = NULL, samples = NULL) {
  check_dots_empty(...)
  x <- open_data(x, variables_in, features)
  method <- check_choice(method)
  check_method_arguments("love", method)
  settings <- c(
    list(
      method = method, min_size = check_whole(min_size),
      min_loading = check_number(min_loading, 0, 1),
      delta = check_candidates(delta), criterion = check_choice(criterion),
      lambda = check_lambda(lambda),
      mu = if (!is.null(mu)) check_number(mu, 0),
      threshold = check_choice(threshold), fdr = check_number(fdr, 1e-12, 1),
      core = check_number(core, 0, 1), level = check_choice(level)
    ),
    input_options(x, transform, na, assay, variables_in, compare, features)
  )
  if (length(settings$delta) == 1) warn_unused("criterion", "`delta` is fixed")
  runtime <- new_runtime(threads, progress)
  input <- estimator_input(
    x, settings, runtime, "x", about_samples(),
    streams = method == "refined" || !holds_out(settings),
    robust = method == "refined"
  )
  check_scale_range(input$samples$sd)
  p <- sum(input$used)
  settings["k"] <- list(check_k(
    k, min(p %/% 2, input$n - 2),
    "it cannot pass half the number of variables, or that of samples less 2"
  ))
  if (method == "published") {
    return(
      new_love_fit(input, published_love(input, settings, runtime), settings)
    )
  }
  found <- refined_love(input, settings, runtime)
  fits <- lapply(found$levels, function(model) {
    suppressMessages(
      new_love_fit(input, model, settings, found$search), "covclust_message"
    )
  })
  bundle_levels(fits, found$default, found$named, found$search$only_fine)
}

check_lambda <- function(lambda) {
  if (identical(lambda, "likelihood")) lambda else check_candidates(lambda)
}

#' @export
describe_model.covclust_love <- function(fit) {
  memberships <- rowSums(fit$loadings != 0)
  paste0(
    "Overlapping clusters by ",
    if (fit$settings$method == "refined") {
      "the refined LOVE method (this package's own). "
    } else {
      "the published LOVE method. "
    },
    big_number(sum(memberships > 1)), " of the variables are in several."
  )
}
