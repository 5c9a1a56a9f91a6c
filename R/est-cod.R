#' Cluster variables by their covariance differences
#'
#' The COD estimator of Bunea et al. (2020). It puts two variables together if
#' they have the same covariance with every other variable. Clusters may be of
#' any size. A variable that matches no other forms a cluster of one, a
#' *singleton*.
#'
#' @section Model:
#' The G-block model is \eqn{\Sigma = A C A' + \Gamma}, where \eqn{A} holds the
#' 0-1 memberships and \eqn{\Gamma} is diagonal. In words, each variable is a
#' hidden quantity that its cluster shares, plus noise of its own. All members
#' must follow that quantity equally strongly, and in the same direction. Real
#' data often do not; [covclust()] is made for them.
#'
#' The fit tests this model on up to 320 of the variables, and has a note if it
#' fails. It passes if some clustering leaves only sampling error, and clusters
#' with free loadings have no better BIC. The test is this package's own.
#'
#' The paper proves exact recovery for the scaled distance and the greedy
#' linkage with either rule (Theorems 4.1 and 6.2), for a threshold of the order
#' \eqn{\sqrt{\log p / n}}.
#'
#' @section Distances:
#' Each is a maximum over all variables \eqn{c} other than \eqn{a} and \eqn{b}:
#' * `"scaled"`: of \eqn{|\mathrm{cor}(X_a - X_b, X_c)|}, the paper's (4.1);
#' * `"covariance"`: of \eqn{|S_{ac} - S_{bc}|}, in the data's squared units;
#' * `"correlation"`: of \eqn{|R_{ac} - R_{bc}|}. Only this one ignores the
#'   units of each variable. With the default linkage and rule it gives the
#'   partition of `cord::cord(x, tau = alpha, kendall = FALSE)`.
#'
#' @section Tuning:
#' Variables are put together if their distance is below the threshold
#' \eqn{\alpha = c \sqrt{\log p / n}}, for \eqn{p} variables and \eqn{n}
#' samples. Many values of \eqn{c} are tried. Half of the samples are used to
#' cluster, and the other half to score the clusters.
#'
#' All the samples are then clustered again, with each \eqn{c} within 30% of the
#' best. The result is the clustering that stays the same over the widest range
#' of \eqn{c}. This last step is not in the paper. It makes the choice depend
#' less on the random split.
#'
#' With `holdout`, or with candidates in `alpha` or `k`, the best score decides
#' alone.
#'
#' A covariance matrix has no samples to split. The threshold is then set a
#' little above the distances that sampling error alone causes within a cluster.
#' It is the most stable one near \eqn{c = 1.85}, or for the unscaled distances
#' near 2.2 times a typical \eqn{\mathrm{sd}(X_a - X_b)\,\mathrm{sd}(X_c)}.
#' Of given candidates, the one nearest this automatic choice is taken.
#'
#' @section Time and memory:
#' Time is of order \eqn{p^2 (n + p)}. Memory is \eqn{4p^2} bytes at a fixed
#' threshold, twice that with a tree, and three times that when tuning by
#' criterion H. About 20,000 variables are the practical limit.
#'
#' @inheritParams covclust-input
#' @param alpha `NULL`, or non-negative numbers: the threshold on the distance.
#'   One value fixes it, and several are candidates.
#' @param k `NULL`, or whole numbers: the number of clusters, singletons
#'   included, in place of `alpha`. The greedy linkage can skip a number, and
#'   then gives the nearest with a warning.
#' @param distance A string. See Distances.
#' @param linkage A string. `"greedy"` is the paper's algorithm: the closest
#'   remaining pair seeds a cluster. `"components"` is its COD-cc, the connected
#'   components of the pairs within `alpha`. `"complete"` cuts the
#'   complete-linkage tree at `alpha`, and `"average"` the average-linkage tree.
#'   That is not in the paper, and does best with few samples.
#' @param rule A string, for the greedy linkage: a variable joins if it is
#'   within `alpha` of either seed (`"or"`) or of both (`"and"`).
#' @param criterion A string: the held-out score. `"h"` is criterion H of the
#'   paper's section 4.3, and `"loss"` the block-average loss (7.1). The default
#'   is `"h"`, except for the average linkage, which does better with the loss.
#' @param holdout `NULL`, or a second data set with the same variables. It
#'   scores the partitions of `x`, which is then not split, as in the paper's
#'   section 7. With `adjust`, it must carry the covariates in its own columns
#'   or annotation.
#' @param splits A whole number: how many random splits to average. By default
#'   5, and 1 above 1,000 variables.
#' @return A [covclust_fit] of class `covclust_cod`, which also holds
#'   * `alpha`: the threshold used.
#'   * `strength`: each variable's correlation with its cluster under the model.
#'   * `noise_variance`: the diagonal of \eqn{\Gamma}, which is 0 for
#'     singletons.
#'   * `block_covariance`: the diagonal of \eqn{C} as `within`, and for up to
#'     500 clusters its lower triangle as `between`.
#'   * `tree`: an [stats::hclust()] tree, unless the linkage is greedy.
#'   * `tuning`: `alpha`, `k` and `loss` for each candidate. The loss is
#'     comparable only within one fit.
#' @references
#' Bunea, F., Giraud, C., Luo, X., Royer, M. and Verzelen, N. (2020). Model
#' assisted variable clustering: minimax-optimal recovery and algorithms. *The
#' Annals of Statistics* 48(1), 111-137. \doi{10.1214/18-AOS1794}. Equations,
#' theorems and sections are numbered as in its preprint, arXiv:1508.01939.
#' @family estimators
#' @examples
#' set.seed(1)
#' data <- simulate_blocks(n = 500, p = 100, design = "M1S")
#' fit <- cod(data$x)
#' fit
#' compare_clusters(fit, data$labels)
#'
#' # A fixed threshold, on correlations
#' cod(data$x, alpha = 0.3, distance = "correlation", linkage = "complete")
#' @export
cod <- function(x, alpha = NULL, k = NULL,
                distance = c("scaled", "covariance", "correlation"),
                linkage = c("greedy", "components", "complete", "average"),
                rule = c("or", "and"), ..., adjust = NULL,
                criterion = c("h", "loss"), holdout = NULL, splits = NULL,
                transform = c("none", "rank", "counts", "clr", "ordinal"),
                na = c("fail", "omit", "impute", "pairwise"),
                variables_in = c("columns", "rows"), unit = NULL,
                assay = NULL, threads = NULL, progress = NULL,
                compare = c("auto", "within", "between"),
                features = NULL,
                weights = NULL, samples = NULL) {
  check_dots_empty(...)
  x <- open_data(x, variables_in, features)
  if (!is.null(alpha) && !is.null(k)) {
    abort("argument", "Give `alpha` or `k`, not both.")
  }
  settings <- c(
    list(
      alpha = check_candidates(alpha), distance = check_choice(distance),
      linkage = check_choice(linkage), rule = check_choice(rule),
      criterion = check_choice(criterion)
    ),
    input_options(x, transform, na, assay, variables_in, compare, features)
  )
  if (settings$linkage == "average" && length(criterion) > 1) {
    settings$criterion <- "loss"
  }
  warn_if_count(settings$alpha, settings$distance)
  if (settings$linkage != "greedy") {
    warn_unused("rule", "only the greedy linkage has one")
  }
  runtime <- new_runtime(threads, progress)
  input <- estimator_input(x, settings, runtime, "x", about_samples())
  p <- sum(input$used)
  settings["k"] <- list(check_k(k, p, paste("only", p, "variables vary")))
  settings$splits <- check_splits(splits, p)
  tuned <- length(c(alpha, k)) != 1
  check_memory(
    cod_doubles(input, settings, tuned),
    paste("`cod()` on", count_of(p, "variable")),
    "`covclust()` needs no p x p matrix."
  )

  standardized <- settings$distance == "correlation"
  prepare <- block_preparer(input, standardized, runtime)
  holdout <- read_holdout(holdout, tuned, input, settings, runtime)
  warn_unused(
    c(if (is.null(holdout)) "criterion", "splits"),
    why_no_split(tuned, input$samples, holdout)
  )
  moments <- prepare(input$samples)
  result <- if (tuned) {
    tune_cod(input$samples, moments, holdout, prepare, settings, runtime)
  } else {
    fixed_cod(moments, settings, runtime)
  }
  if (!is.null(result$tree)) result$tree$labels <- used_variables(input)
  details <- list(
    settings = settings, alpha = result$alpha, tree = result$tree,
    tuning = result$tuning, chosen_by = result$chosen_by,
    notes = c(
      singleton_note(result$labels) %||% grid_end_note(result$tuning),
      if (!fits_block_model(input, result$labels, standardized, runtime)) {
        misfit_note
      }
    )
  )
  new_block_fit(
    "cod", input, moments, result$labels, standardized, details, runtime
  )
}

# The other estimators take `k` second.
warn_if_count <- function(alpha, distance) {
  like_counts <- length(alpha) > 0 && all(alpha >= 2 & alpha %% 1 == 0)
  if (like_counts && distance != "covariance") {
    warn(
      "`alpha`, the second argument, is a threshold, and no distance exceeds ",
      min(alpha), ". For a number of clusters, use `k = ", min(alpha), "`."
    )
  }
}

cod_doubles <- function(input, settings, tuned) {
  p <- sum(input$used)
  tables <- if (tuned && settings$criterion == "h") {
    3
  } else if (settings$linkage != "greedy") {
    2
  } else {
    1
  }
  tables * p^2 / 2 + 2 * p * min(p, 450) + 3 * input_doubles(input)
}

singleton_note <- function(labels) {
  singletons <- sum(tabulate(labels) == 1)
  if (singletons > length(labels) / 2) {
    paste0(
      big_number(singletons), " of ", count_of(length(labels), "variable"),
      " are singletons: they match no other variable closely enough.",
      " `covclust()` asks less of a cluster's members."
    )
  }
}

#' @export
describe_model.covclust_cod <- function(fit) {
  settings <- fit$settings
  paste0(
    "G-block model by the published COD method: ", settings$distance,
    " distance, ", settings$linkage, " linkage",
    if (settings$linkage == "greedy") paste0(" (\"", settings$rule, "\" rule)"),
    ", alpha = ", signif(fit$alpha, 3), "."
  )
}
