#' Data that the estimators accept
#'
#' All estimators of variable clusters read their data in the same way. Nothing
#' is dropped or changed without a message that names it.
#'
#' @section Classes:
#' | Class | The variables are |
#' | --- | --- |
#' | matrix, data frame, tibble, data.table, `ts` | the columns |
#' | `dgCMatrix` and other sparse matrices | the columns; they stay sparse |
#' | `SummarizedExperiment`, `SingleCellExperiment` | the features (rows) |
#' | `ExpressionSet` | the features (rows) |
#' | [as_covariance()], [covariance()] | the rows and columns |
#'
#' The orientation is never guessed from the shape. If genes are the rows of a
#' plain matrix, pass `t(x)`.
#'
#' @section Rules:
#' * A first column of unique text IDs or dates gives the sample names. Any
#'   other column that is not numeric or logical is an error.
#' * Constant variables get label 0; the others cluster as without them.
#' * Infinite values are an error.
#' * Repeated and empty names are made unique. Without any names, the variables
#'   are called `V1`, `V2` and so on.
#' * A square symmetric matrix draws a warning, since it is more likely a
#'   covariance matrix than data. Counts draw a suggestion to transform them.
#' * At least 4 samples and 3 variables that vary are needed.
#'
#' @param x The data: a numeric matrix or data frame with samples in rows and
#'   variables in columns, a sparse matrix, a Bioconductor container or a
#'   covariance object. See [covclust-input].
#' @param ... Must be empty. It is there to catch misspelt arguments.
#' @param adjust `NULL`, or covariates such as batch to regress out of every
#'   variable first: a vector, matrix or data frame with one row a sample; or
#'   names or a formula such as `~ batch + age` that pick columns of
#'   `colData(x)`, `pData(x)` or a data frame `x`. Samples are matched by name
#'   if both sides have names. Text and factors are groups, and numbers are
#'   trends.
#' @param transform A string. `"rank"` replaces each variable by its normal
#'   scores, `qnorm(rank / (n + 1))`, which suits counts and skewed data.
#' @param na A string: what to do with missing values. `"fail"` stops. `"omit"`
#'   drops the samples that have any, in a variable or a covariate. `"impute"`
#'   puts in the variable's mean (its median under `transform = "rank"`), which
#'   shrinks its correlations in proportion to the share that is missing.
#' @param assay A string or a whole number: the assay of a Bioconductor
#'   container. By default `"logcounts"` or `"exprs"` if there is one, and
#'   otherwise the first.
#' @param threads A whole number. By default `getOption("covclust.threads", 2)`.
#'   Results do not depend on it.
#' @param progress `TRUE` or `FALSE`: whether a long job shows a progress bar.
#'   By default it does in interactive use.
#' @name covclust-input
#' @examples
#' items <- data.frame(car = rownames(mtcars), mtcars, wheels = 4)
#' items$mpg[3] <- NA
#' try(covclust(items))
#' covclust(items, na = "omit")
NULL

# Fisher's test of a correlation needs four samples, and every estimator
# compares two variables through a third.
min_samples <- 4
min_variables <- 3

# The shared arguments that say how data are read.
input_options <- function(transform, na, assay) {
  list(
    transform = check_choice(transform, c("none", "rank")),
    na = check_choice(na, c("fail", "omit", "impute")),
    assay = assay
  )
}

# The way in for all variable estimators. Returns a list of
#   variables  all names, in input order
#   used       which of them vary; only those are in `samples`
#   n, source  the number of samples, and what the variables were in `x`
#   recipe     how to standardise new data: see standardize_newdata()
#   samples    the standardised data, or the given correlations
prepare_input <- function(x, options, runtime, arg = "x", adjust = NULL) {
  if (missing(x)) abort("argument", "`", arg, "` is missing: pass the data.")
  input <- if (inherits(x, "covclust_covariance")) {
    input_from_covariance(x, options, adjust, runtime, arg)
  } else {
    table <- read_table(without_covariates(x, adjust), options$assay, arg)
    table <- with_given_covariates(table, adjust, x, options$na)
    table <- clean_table(table, options, runtime, arg)
    input_from_table(table, options, runtime)
  }
  report_constant(input, arg)
  input
}

input_from_table <- function(table, options, runtime) {
  used <- table$varies
  values <- if (all(used)) table$values else table$values[, used, drop = FALSE]
  knots <- NULL
  if (options$transform == "rank") {
    scores <- normal_scores(values, runtime)
    values <- scores$values
    knots <- scores$knots
  }
  samples <- standardize_adjusted(values, table$covariates, runtime)
  if (any(samples$sd == 0)) {
    # The covariates explain these variables completely.
    table$varies[used] <- samples$sd > 0
    return(input_from_table(table, options, runtime))
  }
  list(
    variables = table$variables, used = used, n = nrow(values),
    source = table$source, samples = samples,
    recipe = new_recipe(
      table$variables[used], samples$center, samples$sd, knots, options$na,
      samples$adjustment
    )
  )
}

check_sample_count <- function(n, arg, least = min_samples) {
  if (n < least) {
    abort(
      "size", "`", arg, "` has ", count_of(n, "sample"), "; at least ", least,
      " are needed."
    )
  }
}

report_constant <- function(input, arg) {
  varying <- sum(input$used)
  if (varying < min_variables) {
    abort(
      "size", "`", arg, "` has ",
      count_of(varying, "variable that varies", "variables that vary"),
      "; at least ", min_variables, " are needed."
    )
  }
  constant <- input$variables[!input$used]
  if (length(constant) > 0) {
    inform(
      "Giving label 0 to ", count_of(length(constant), "constant variable"),
      ": ", name_list(constant), "."
    )
  }
}

# Extends a vector over the used variables to all, with zeros and names.
over_variables <- function(values, input) {
  full <- vector(typeof(values), length(input$used))
  full[input$used] <- values
  stats::setNames(full, input$variables)
}

# The same for a matrix with a column for each cluster.
rows_over_variables <- function(x, input) {
  if (!all(input$used)) {
    full <- matrix(0, length(input$used), ncol(x))
    full[input$used, ] <- x
    x <- full
  }
  dimnames(x) <- list(input$variables, cluster_names(ncol(x)))
  x
}
