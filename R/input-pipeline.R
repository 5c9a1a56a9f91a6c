# The steps from a table to its standardised samples, and the recipe that
# repeats them. CONTRIBUTING.md has the whole picture.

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

# Learns the steps from the first `block` of a table. Returns a list of
#   variables  all names, in input order
#   used       which of them vary; only those are in `samples`
#   is_feature which of them were asked for
#   rare       the names of those that were seen in too few samples
#   n, source  the number of samples, and what the variables were in the data
#   rows       which of the data's samples those are
#   weights    NULL, or their counting_weights()
#   shares     NULL, or their depths over the typical one
#   samples    the standardised samples; see standardize()
#   streamed   NULL, or for data that stay on disk see with_all_samples()
#   other      NULL, or with units see compared_samples()
#   recipe     what the steps have learnt, and how the table was read
learn_input <- function(table, options, runtime,
                        block = first_block(table, options, runtime)) {
  block <- run_pipeline("learn", block, options, runtime)
  if (block$partial) block <- with_all_samples(block, table, options, runtime)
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
    assay = table$assay, levels = table$levels, weights = weight_recipe(table),
    given_names = if (!identical(table$given_names, table$variables)) {
      table$given_names
    },
    units = if (!is.null(samples$compared)) unit_recipe(block, samples$compared)
  )
  list(
    variables = table$variables, used = table$variables %in% recipe$variables,
    is_feature = is_among(table, block$wanted),
    rare = block$rare, n = block$facts$n, rows = block$rows,
    weights = counting_weights(block[["weights"]]), shares = block$shares,
    source = table$source, streamed = block$streamed, other = other,
    samples = samples, recipe = c(recipe, Filter(length, reading))
  )
}

# The recipe of variables whose means are `center`, or unknown if that is NULL.
new_recipe <- function(variables, center, scale, knots = NULL, na = "fail") {
  recipe <- list(na = na, variables = variables)
  recipe$knots <- knots
  c(recipe, list(center = center, scale = scale))
}

# The recipe of some of its variables.
recipe_of <- function(recipe, which) {
  columns <- function(x) x[, which, drop = FALSE]
  for (name in c("variables", "center", "scale")) {
    recipe[name] <- list(recipe[[name]][which])
  }
  if (!is.null(recipe$knots)) recipe$knots <- lapply(recipe$knots, columns)
  if (!is.null(recipe$adjustment)) {
    recipe$adjustment$slopes <- columns(recipe$adjustment$slopes)
  }
  recipe
}

# The step that keeps the `wanted` variables that vary, or so many `features` as
# vary most. It follows the depth, which is read from all of them.
learn_variables <- function(table, options, runtime) {
  if (is.numeric(options$features)) {
    spread <- standardize(fill_gaps(table$values), runtime)$sd
    ranked <- intersect(order(-spread), which(table$varies))
    table$wanted <- table$variables[utils::head(ranked, options$features)]
  }
  table <- take_variables(table, table$varies & is_among(table, table$wanted))
  table$recipe$variables <- table$variables
  table
}

apply_variables <- function(table, recipe, runtime) {
  take_variables(
    table, table$variables %in% recipe$variables & is_among(table, table$wanted)
  )
}

# NULL stands for all variables.
is_among <- function(table, variables) {
  table$variables %in% (variables %||% table$variables)
}
