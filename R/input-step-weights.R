# The step that says how much each sample counts. It adds the `weights` of the
# block's samples, or NULL if neither the user nor the depth gives any.

# Adds the user's weights as `given`, for each of the table's `count` samples.
with_given_weights <- function(table, weights) {
  if (is.null(weights)) {
    return(table)
  }
  values <- read_whole_column(weights, table, "weights")
  if (!is.numeric(values)) abort_argument("weights", "numbers", values)
  bad <- table$rows[!(is.finite(values) & values >= 0)[table$rows]]
  if (length(bad) > 0) {
    abort(
      "argument", "`weights` is missing, infinite or negative for ",
      count_of(length(bad), "sample"), ": ",
      name_list(sample_names(table)[bad]), "."
    )
  }
  table$given <- as.double(values)
  table$given_column <-
    column_references(weights, table$annotation, table$count, "weights")
  table
}

# Later samples get the weights of the table's recipe.
with_fit_weights <- function(table) {
  known <- table$recipe[["weights"]]
  weights <- recalled_column(table, known, known$values)
  if (is.null(weights) && !is.null(known)) {
    inform(
      "The fit's samples had weights, but those of `", table$arg,
      "` count equally."
    )
  }
  with_given_weights(table, weights)
}

weight_recipe <- function(table) {
  if (!is.null(table[["given"]])) {
    list(
      values = table$given, column = table$given_column, samples = table$samples
    )
  }
}

without_weightless <- function(table) {
  weightless <- table[["given"]][table$rows] == 0
  if (!any(weightless)) {
    return(table)
  }
  inform("Dropping ", count_of(sum(weightless), "sample"), " with weight 0.")
  take_samples(table, !weightless)
}

learn_weights <- function(table, options, runtime) {
  given <- given_weights(table)
  count <- if (!is.null(given) && !table$partial) effective_count(given)
  if (isTRUE(count < min_samples)) {
    abort(
      "size", "With these `weights` the samples count as ", signif(count, 2),
      "; at least ", min_samples, " are needed."
    )
  }
  if (isTRUE(table$recipe$scaling$weighs)) {
    table$recipe$scaling$typical <- stats::median(table$depth[table$rows])
  }
  apply_weights(table, table$recipe, runtime)
}

# Each read of a shallow sample is a spike, and variables that share spikes pass
# for a module. So a sample is shrunk by its share of the typical depth, and
# weighs the square of that.
apply_weights <- function(table, recipe, runtime) {
  weights <- given_weights(table)
  if (!is.null(recipe$scaling$typical)) {
    table$shares <- exp(table$depth[table$rows] - recipe$scaling$typical)
    weights <- (weights %||% 1) * pmin(table$shares, 1)^2
  }
  table["weights"] <- list(weights)
  table
}

# A note names the samples with less than this share of the typical depth.
shallow_share <- 0.2

shallow_note <- function(input, table) {
  shallow <- input$rows[input$shares < shallow_share]
  if (length(shallow) > 0) {
    paste0(
      count_of(length(shallow), "sample is", "samples are"), " shallow, with ",
      "under a fifth of the typical depth: ",
      name_list(sample_names(table)[shallow]), ". Such samples count for ",
      "little in the fit; see `sample_quality()`."
    )
  }
}
