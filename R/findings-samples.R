#' Which samples deserve a second look?
#'
#' Lists how much each sample counts, how far it lies from the rest, and which
#' other sample it resembles most. That shows shallow libraries, outliers, and
#' samples that were measured twice or mixed up.
#'
#' The samples are transformed and adjusted as in the fit, but not compared by
#' their units. So a sample's nearest is often another of its own donor. Among
#' many thousands of samples, it is found from a part of the variables.
#'
#' @inheritParams cluster_membership
#' @param x The data, as for [predict()][predict.covclust_variables]. For
#'   `plot()`, a result of `sample_quality()`.
#' @return A data frame of class `covclust_samples`, with a row for each sample
#'   that is used. The three measures after its name are 1 for a typical sample.
#'   * `sample`: its name, or its number.
#'   * `depth`: its sequencing depth; `NA` unless the data are read as counts.
#'   * `weight`: how much it counts. That is lower if it is shallow, or if the
#'     fit had `weights` that say so. For [covclust()] and the refined [love()]
#'     it is also lower if the sample is far from the rest.
#'   * `distance`: its distance from the mean of the samples, with each variable
#'     standardised. Beyond about 2, look at the sample.
#'   * `nearest`, `correlation`: the sample that it correlates with most, across
#'     the standardised variables, and how much. Replicates are near 1.
#'
#'   `plot()` draws each distance against the depth, if that is known. It names
#'   the samples that count for least.
#' @examples
#' counts <- read_variables(
#'   system.file("extdata", "counts.txt.gz", package = "covclust")
#' )
#' quality <- sample_quality(covclust(counts), counts)
#' head(quality[order(quality$weight), ])
#' plot(quality)
#' @concept outliers
#' @concept quality control
#' @concept findings
#' @export
sample_quality <- function(fit, x, ..., adjust = NULL, na = NULL, assay = NULL,
                           variables_in = NULL) {
  check_dots_empty(...)
  check_has_variables(fit, "The quality of samples")
  describe_samples(fit, read_later(fit, x, "x"))
}

describe_samples <- function(fit, later) {
  runtime <- new_runtime(progress = FALSE)
  table <- later_table(later, afresh = TRUE)
  table[c("units", "lacks_units")] <- NULL
  input <- own_scale_input(table, shared_variables(table), runtime, FALSE)
  samples <- input$samples
  squares <- sample_squares(samples, runtime)
  weights <- sample_roots(samples)^2
  if (scales_samples(fit) && is_scalable(samples)) {
    prior <- length_prior(samples, runtime, squares)
    weights <- weights * length_scales(squares, prior)^2
  }
  some <- spread_places(
    length(samples$sd),
    max(max_checked[["variables"]], most_compared_values %/% input$n)
  )
  nearest <-
    nearest_samples(dense_samples(subset_variables(samples, some)), 1L, runtime)
  names <- as.character(sample_names(table)[input$rows])
  relative <- function(x) x / typical_size(x)
  structure(
    data.frame(
      sample = names, depth = input$shares %||% NA_real_,
      weight = relative(weights), distance = sqrt(relative(squares)),
      nearest = c(NA, names)[nearest$variables + 1],
      correlation = pmin(c(nearest$sizes), 1)
    ),
    class = c("covclust_samples", "data.frame")
  )
}

# The nearest samples are found from about so many values.
most_compared_values <- 1e7

scales_samples <- function(fit) {
  fit$estimator == "covclust" || identical(fit$settings$method, "refined")
}
