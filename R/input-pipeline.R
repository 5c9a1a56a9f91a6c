# From a table to an estimator's input.

# Learns the steps from the first `block` of a table.
learn_input <- function(table, options, runtime,
                        block = first_block(table, options, runtime)) {
  block <- run_pipeline("learn", block, options, runtime)
  if (block$partial) block <- with_all_samples(block, options, runtime)
  samples <- block$standardized
  other <- samples$other
  samples$other <- NULL
  # The covariates or the units may explain a variable completely.
  kept <- samples$sd > 0 & block$recipe$scale > 0
  block$recipe$scale <- samples$sd
  if (!all(kept)) {
    samples <- subset_variables(samples, kept)
    block$streamed$scaled <- block$streamed$scaled[kept, kept]
  }
  recipe <- recipe_of(block$recipe, kept)
  reading <- list(
    assay = table$assay, reading = table$reading,
    weights = weight_recipe(table),
    given_names = if (!identical(table$given_names, table$variables)) {
      table$given_names
    },
    units = if (!is.null(samples$compared)) unit_recipe(block, samples$compared)
  )
  new_input(
    table$variables, block$facts$n, table$source, samples,
    c(recipe, Filter(length, reading)),
    is_feature = is_among(table, block$wanted), rare = block$rare,
    rows = block$rows, weights = counting_weights(block[["weights"]]),
    shares = block$shares, streamed = block$streamed, other = other
  )
}
