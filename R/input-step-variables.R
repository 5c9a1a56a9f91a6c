# The step that keeps the `wanted` variables that vary, or so many `features` as
# vary most. It follows the depth, which is read from all of them.

learn_variables <- function(table, options, runtime) {
  if (is.numeric(options$features)) {
    spread <- variable_spread(table, runtime)
    ranked <- intersect(order(-spread), which(table$varies))
    table$wanted <- table$variables[utils::head(ranked, options$features)]
  }
  table <- take_variables(table, table$varies & is_among(table, table$wanted))
  table$recipe$variables <- table$variables
  table
}

variable_spread <- function(table, runtime) {
  if (!table$partial) {
    return(standardize(fill_gaps(table$values), runtime)$sd)
  }
  regress_sums(Reduce(merge_sums, map_blocks(
    table$whole, sum_transformed, table$recipe,
    runtime = runtime, merge = merge_sums
  )))$sd
}

sum_transformed <- function(block, recipe, runtime) {
  block <- apply_depth(screen_block(block, recipe$na, runtime), recipe, runtime)
  block_sums(fill_gaps(block$values))
}

apply_variables <- function(table, recipe, runtime) {
  take_variables(
    table, table$variables %in% recipe$variables & is_among(table, table$wanted)
  )
}
