# The steps from a table to its standardised samples. CONTRIBUTING.md has the
# whole picture.

# Both halves of a step take a block of samples, which is a table in memory, and
# return it changed. `learn(table, options, runtime)` also adds what it has
# learnt to `table$recipe`, and `apply(table, recipe, runtime)` uses that.
pipeline_steps <- function() {
  list(
    gaps = list(learn = learn_gaps, apply = apply_gaps),
    depth = list(learn = learn_depth, apply = apply_depth),
    weights = list(learn = learn_weights, apply = apply_weights),
    variables = list(learn = learn_variables, apply = apply_variables),
    ranks = list(learn = learn_ranks, apply = apply_ranks),
    standardizing = list(
      learn = learn_standardizing, apply = apply_standardizing
    )
  )
}

run_pipeline <- function(half, table, settings, runtime,
                      steps = names(pipeline_steps())) {
  for (step in pipeline_steps()[steps]) {
    table <- step[[half]](table, settings, runtime)
  }
  table
}
