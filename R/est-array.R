#' Cluster every mode of matrix- or tensor-valued data
#'
#' For observations that are matrices or arrays, such as genes x tissues for
#' each donor. It clusters the rows, the columns and any further modes by their
#' covariances, under the model of Lee, Deng and Ning.
#'
#' A *mode* is one side of an observation, such as its genes or its tissues. Its
#' *entries* are the single genes or tissues.
#'
#' @section Model:
#' A centred matrix observation is \eqn{X = A Z B' + \Gamma}: each cell is the
#' latent variable of its row cluster and column cluster, plus independent noise
#' of any variance. Tensors are alike. Pooling the clusters of one mode averages
#' noise away for the others, so few observations can suffice.
#'
#' With `nested = TRUE`, the entries are first grouped by their means, and each
#' group is then divided by covariances (the paper's Algorithm 5). The first
#' step uses K-means on the mean array, where the paper uses sparse
#' biclustering. It tries up to 10 groups, and takes the fewest that predict
#' held-out observations about as well as any: within two standard errors.
#' Groups of one or two entries are not divided.
#'
#' @section The refined method:
#' This package's own estimator, which the paper's theorems do not cover. It
#' scales the observations to equal size, against heavy tails. If each resembles
#' the one before, as in a time series, they count as fewer. Then it takes the
#' modes in turn, until nothing changes:
#' 1. The clusters of the other modes are pooled.
#' 2. The paper's model is fitted. The entries are joined into a tree by Ward's
#'    method, the tree is cut into 1 to 50 clusters, and each entry moves to its
#'    nearest cluster. The cut with the least BIC is kept. BIC is the misfit
#'    plus a penalty for each cluster.
#' 3. The mode is searched as by [covclust()], so that each entry has a
#'    *loading* of its own: it may follow its cluster weakly or strongly, and in
#'    either direction. This step does without pooling if the correlations are
#'    then clearer.
#' 4. The paper's model is kept if it leaves only sampling error, and the free
#'    loadings fit no better. Where it holds, it needs fewer observations.
#'
#' If `k` is given, Ward's tree on the entries' plain correlations is then cut
#' into that many clusters too. Those are taken if their first principal
#' components explain more of the variance.
#'
#' With free loadings, `coef()` gives them, and the fit may have broader and
#' finer clusterings; see [cluster_levels()]. Unless `k` is given, an entry that
#' follows no cluster gets label 0, at a false discovery rate of 0.1.
#'
#' Smooth data, such as time courses, have no true clusters. Any clustering of
#' them is only a summary, and `k` sets how coarse it is.
#'
#' @section Overlapping clusters:
#' With `overlap = TRUE`, an entry may belong to several clusters, or to none.
#' The rows of \eqn{A} and \eqn{B} then hold *loadings*, as in [love()]. These
#' say how strongly an entry follows each cluster's hidden quantity, its
#' *factor*. Most are 0, and each cluster needs two entries that belong to it
#' alone. The modes are taken in turn, three times. The other modes are
#' projected on their factors, which removes most of the noise, and the factors
#' of this mode are counted. In the last round they are rotated as by the
#' refined [love()]. A mode has overlap only on strong evidence, which chance
#' gives about once in 1,000 times. `coef()` and `cluster_sets()` show the
#' overlap; the labels give each entry's largest loading. This is the package's
#' own method.
#'
#' @section The published method:
#' The complete-linkage tree of the COD distance on a weighted covariance
#' matrix, cut at a threshold (Algorithm 1). The paper's Theorems 3.1 and F.1
#' give exact recovery for matrices with `sample_splitting = TRUE`, and Theorem
#' 6.1 under weakly dependent noise, for a large enough threshold.
#'
#' The threshold is tuned by Algorithm 4, with repairs. Every cut of the tree is
#' scored, on several splits that each hold out a third. All the observations
#' together have less sampling error, so the best threshold is multiplied by
#' \eqn{\sqrt{n_{train} / n}}. It then moves, by at most 30%, to where the tree
#' has the longest stretch without a merge. Weights that come from poor clusters
#' can do harm. So a step keeps the plain ("naive") average if its covariances
#' vary less between observations. Under `"two_step"`, the columns get a second
#' step like the rows.
#'
#' @section Input:
#' The rules of [covclust-input] apply to the cells. An entry whose cells are
#' all constant gets label 0. A mode with fewer than three entries is not
#' clustered: each of its entries stays alone. Elements of a list are matched by
#' their dimnames. A long data frame must have exactly one row for every cell of
#' every observation.
#'
#' @section Time and memory:
#' For a mode of \eqn{p} entries in an array of \eqn{N} numbers, time is of
#' order \eqn{Np + p^3}. Memory is one copy of the array and two p x p matrices,
#' or five for the published method. About 10,000 entries are the practical
#' limit.
#'
#' @inheritParams covclust-input
#' @param x A numeric array, a list of equal matrices or arrays with one element
#'   for each observation, or a long data frame.
#' @param k `NULL` to choose the numbers of clusters; a vector with one for each
#'   mode, where `NA` chooses; or a list with the candidates for each mode.
#' @param method A string: `"refined"` or `"published"`.
#' @param transform A string: `"none"`, or `"rank"` for the normal scores of
#'   each cell.
#' @param na A string: `"fail"` stops at missing values, `"omit"` drops the
#'   observations that have any, and `"impute"` puts in the cell's mean.
#' @param nested `TRUE` or `FALSE`: whether to cluster the means first.
#' @param overlap `TRUE` or `FALSE`: whether an entry may be in several
#'   clusters.
#' @param along `NULL`, or a whole number or string: the dimension or key that
#'   holds the observations. By default the last.
#' @param keys,value `NULL`, or strings: the key columns of a long data frame,
#'   and its column of values. By default its only numeric column holds the
#'   values and all others are keys.
#' @param weights For the published method. `"naive"` averages over the other
#'   modes (Algorithms 1 and 6). `"one_step"` then weights each mode by the
#'   clusters of those before it (Algorithm 2), and `"two_step"` goes round once
#'   more (Algorithm 3). `NULL` is `"two_step"` for matrices and `"naive"` for
#'   tensors. Or a list with a positive semi-definite matrix \eqn{W}, or `NULL`,
#'   for each mode: that mode is clustered on the mean of \eqn{X W X'}, with
#'   \eqn{X} unfolded along it.
#' @param alpha For the published method: the thresholds, in the forms that `k`
#'   takes.
#' @param sample_splitting `TRUE` or `FALSE`, for the published method: whether
#'   successive steps use different halves of the observations. It needs many
#'   more of them.
#' @param standardize `TRUE` or `FALSE`, for the published method: whether to
#'   scale each cell to unit variance, as the paper recommends.
#' @param splits A whole number: the random splits that held-out tuning
#'   averages. By default 20 for modes of up to 200 entries, 5 for up to 1,000,
#'   and 1 beyond.
#' @return A [covclust_fit] of class `covclust_array`; see [cod_array-methods].
#'   Its `k` has a number for each mode, and `modes` has for each mode a list of
#'   * `labels`, `k` and `strength`, as for [cod()];
#'   * `tree`: an [stats::hclust()] tree, unless there are several mean
#'     clusters;
#'   * `tuning`: `k` and the `bic` or held-out `loss`, for each `block` if
#'     nested;
#'   * `alpha`: the threshold, for the published method;
#'   * `variance`, `block_covariance`: the diagonal and the block means of the
#'     mode's covariance matrix under the naive weight;
#'   * `loadings`, if they are free or overlap. `block_covariance` is then that
#'     of the factors, and `tree` is Ward's on 1 - |correlation|;
#'   * `mean_labels`: the first layer, if nested. The fit then also holds
#'     `mean_blocks`, the checkerboard.
#' @references
#' Lee, I., Deng, S. and Ning, Y. (2021). Optimal variable clustering for
#' high-dimensional matrix valued data. arXiv:2112.12909.
#' @concept biclustering
#' @concept tensor
#' @family estimators
#' @examples
#' set.seed(1)
#' data <- simulate_array(n = 40, design = "small")
#' fit <- cod_array(data$x)
#' fit
#' compare_clusters(cluster_labels(fit, mode = 2), data$labels[[2]])
#' plot(fit, data$x)
#' @export
cod_array <- function(x, k = NULL, method = c("refined", "published"),
                      nested = FALSE, ..., overlap = FALSE,
                      along = NULL, keys = NULL,
                      value = NULL, weights = NULL, alpha = NULL,
                      sample_splitting = FALSE, standardize = TRUE,
                      splits = NULL, transform = c("none", "rank"),
                      na = c("fail", "omit", "impute"), threads = NULL,
                      progress = NULL) {
  check_dots_empty(...)
  if (missing(x)) abort("argument", "`x` is missing: pass the data.")
  method <- check_choice(method)
  check_method_arguments("cod_array", method)
  settings <- c(
    list(
      method = method, nested = check_flag(nested),
      overlap = check_flag(overlap),
      sample_splitting = check_flag(sample_splitting),
      standardize = check_flag(standardize), along = along, keys = keys,
      value = value
    ),
    list(
      transform = check_choice(transform), na = check_choice(na), assay = NULL
    )
  )
  if (overlap && (nested || method == "published")) {
    abort(
      "argument", "`overlap = TRUE` needs the refined method, and cannot be ",
      "nested."
    )
  }
  runtime <- new_runtime(threads, progress)
  data <- prepare_array(x, settings, runtime)
  settings <- c(
    settings, array_settings(data, k, alpha, weights, splits, settings)
  )
  warn_unused("splits", why_no_array_split(settings))
  if (is.list(weights)) {
    data$weight_matrices <- check_weight_matrices(weights, data$shape)
  }
  levels <- max(lengths(data$shape))
  check_memory(
    (1 + 2 * nested + 4 * overlap) * length(data$values) +
      levels^2 * if (method == "refined") 3 else 6,
    paste("`cod_array()` on a mode of", count_of(levels, "level")),
    "Keep only the most variable levels."
  )

  blocks <- data$active
  if (nested) {
    runtime$stage("Clustering the means")
    blocks <- mean_clusters(data$values, blocks, settings$splits, runtime)
  }
  data <- standardize_cells(data, method == "refined", runtime)
  data <- with_cell_degrees(data)
  cluster <- if (method == "refined") refined_modes else published_modes
  if (overlap) cluster <- overlapping_modes
  modes <- cluster(data, blocks, settings, runtime)
  new_array_fit(data, modes, blocks, settings, runtime)
}
