# The input of an estimator of variable clusters.

# As prepare_input(), with a note on clusters that its comparison cannot see.
estimator_input <- function(x, settings, runtime, ...) {
  input <- prepare_input(x, settings, runtime, ...)
  if (!is.null(input$other) && has_own_clusters(input$other, runtime)) {
    input$notes <- c(input$notes, paste0(
      "Other clusters lie ", input$other$compared, " the units, where this ",
      "fit does not look. `compare = \"", input$other$compared,
      "\"` finds them."
    ))
  }
  input$other <- NULL
  input
}

# A cluster belongs to one comparison if its members correlate less than this
# share as much in the other, as for cohorts.
own_cluster_share <- 0.5

# Whether the `other` comparison has a cluster that the chosen one lacks.
has_own_clusters <- function(other, runtime) {
  varies <- other$samples$sd > 0
  if (sum(varies) < min_variables) {
    return(FALSE)
  }
  input <- list(samples = subset_variables(other$samples, varies))
  data <- search_data(with_scaled_samples(input, runtime), runtime)
  levels <- search_levels(data, NULL, list(), runtime)$levels
  chosen <- subset_variables(other$chosen, varies)
  any(vapply(levels, function(level) {
    found <- level$membership
    cohesion <- function(samples) {
      own <- core_own_products(samples, found, runtime)
      w <- found$weights
      cluster_totals(w * own - w^2 * (samples$sd > 0), found$labels)
    }
    max(found$labels) > 0 &&
      any(cohesion(chosen) < own_cluster_share * cohesion(input$samples))
  }, logical(1)))
}
