# An estimator's input, whether from samples, cohorts or a covariance matrix.

#   variables  all names, in input order
#   used       which of them vary; only those are in `samples`
#   n, source  the number of samples, and what the variables were in the data
#   samples    the standardised samples; see standardize()
#   recipe     what the steps have learnt, and how the table was read
# Where they apply, `...` holds
#   is_feature which of the variables were asked for
#   rare       the names of those that were seen in too few samples
#   rows       which of the data's samples are counted in `n`
#   weights    their counting_weights()
#   shares     their depths over the typical one
#   streamed   for data that stay on disk, see with_all_samples()
#   other      with units, see compared_samples()
new_input <- function(variables, n, source, samples, recipe, ...) {
  used <- variables %in% recipe$variables
  stopifnot(
    !anyDuplicated(variables), identical(variables[used], recipe$variables),
    length(samples$sd) == sum(used), length(recipe$scale) == sum(used),
    n > 0, is.numeric(samples$degrees), is_string(source)
  )
  list(
    variables = variables, used = used, n = n, source = source,
    samples = samples, recipe = recipe, ...
  )
}

counted_samples <- function(input) {
  if (is.null(input[["weights"]])) input$n else sum(input$weights)
}

used_variables <- function(input) input$variables[input$used]

# Extends a vector over the used variables to all, with zeros and names.
over_variables <- function(values, input) {
  full <- vector(typeof(values), length(input$used))
  full[input$used] <- values
  stats::setNames(full, input$variables)
}

# The same for a matrix with a column for each cluster.
rows_over_variables <- function(x, input) {
  x <- expand_rows(x, input$used)
  dimnames(x) <- list(input$variables, cluster_names(ncol(x)))
  x
}
