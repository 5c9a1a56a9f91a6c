#' Data that the estimators accept
#'
#' All estimators of variable clusters read their data in the same way. Nothing
#' is dropped or changed without a message that names it.
#'
#' @section Classes:
#' | Class | The variables are |
#' | --- | --- |
#' | matrix, data frame, tibble, data.table, `ts` | as `variables_in` says |
#' | sparse matrices, `DelayedArray` | the same; sparse data stay sparse |
#' | `SummarizedExperiment`, `SingleCellExperiment` | the features |
#' | `DESeqDataSet`, `ExpressionSet` | the features |
#' | limma's `EList` and `MAList`, edgeR's `DGEList` | the genes |
#' | `Seurat`; `phyloseq`, `otu_table` | the features; the taxa |
#' | [as_covariance()], [covariance()] | the rows and columns |
#'
#' Other classes are refused. The orientation is never guessed from the shape.
#' A fit remembers how its data were read, and reads later data in the same way.
#'
#' @section Rules:
#' * In a data frame, one column of IDs gives the sample names: unique text or
#'   dates, or unique whole numbers under a name such as `id`.
#' * Ordered and two-level factors count by the order of their levels. Any other
#'   column that is not numeric or logical is an error.
#' * Codes that an SPSS file declares missing are missing.
#' * With `variables_in = "rows"`, text columns are annotation, and the first
#'   unique one names the variables. So are numeric columns with names such as
#'   `Length`, `Start` or `entrez`. All other columns are samples.
#' * Constant variables get label 0; the others cluster as without them.
#' * Infinite values are an error.
#' * Repeated and empty names are made unique. Without any names, the variables
#'   are called `V1`, `V2` and so on.
#' * At least 4 samples and 3 variables that vary are needed.
#'
#' @section Matching samples:
#' Traits, covariates and units are paired with the samples by their IDs, which
#' may be row names or a column on either side. If they carry IDs that the data
#' lack or spell differently, the call is refused. Without IDs they are paired
#' by position. The row numbers that sorting leaves on a data frame are not IDs,
#' and are refused if they show that the two sides were sorted differently.
#'
#' @section Transforms:
#' * `"rank"` replaces each variable by its normal scores,
#'   `qnorm(rank / (n + 1))`. It suits skewed data and outliers.
#' * `"counts"` suits sequencing counts, from bulk samples or cells. Each count
#'   becomes `log1p(count / size)`, and what is left of the sample's depth is
#'   regressed out. The size is the container's size factor if it has one.
#'   Otherwise it is the median ratio to the genes' means, or, where few genes
#'   are seen in all samples, a weighted total.
#' * `"clr"` suits proportions, such as those of microbes. Each value becomes
#'   its logarithm less the sample's mean logarithm, in which the steadier
#'   variables count for more. A zero counts as half of the sample's least
#'   value.
#' * `"ordinal"` suits yes-or-no items and short rating scales. It clusters the
#'   correlations of the continuous traits behind the answers (tetrachoric or
#'   polychoric), and allows for their being noisier.
#'
#' The default is `"none"`, except for classes that hold counts by definition:
#' `"counts"` for `DESeqDataSet`, `DGEList` and `Seurat`, and `"clr"` for
#' phyloseq. Under these two, variables seen in very few samples get label 0:
#' fewer than 3 in a small study, 10 from 100 samples on, and one in a thousand
#' in an atlas.
#'
#' @section Samples that are not independent:
#' Replicates, repeated visits and the cells of one donor resemble each other,
#' and chance then passes for clusters. Name each sample's source in `unit`. The
#' variables are then compared either between the units' means, which takes 8
#' units, or within the units, whichever shows more correlation. `print()` says
#' which.
#'
#' If each sample resembles the one before it, as in a time series, a note says
#' so. [covclust()] and [love()] then find no clusters unless some remain
#' without that resemblance, and [covclust()] asks more of each member.
#'
#' @section Cautions:
#' A fit also gets a note if a cluster seems only to track sequencing depth, if
#' one sample holds much of the variance, if the table seems to be the wrong way
#' round, or if the data seem to need another transform. A square symmetric
#' matrix draws a warning, since it is more likely a covariance matrix than
#' data.
#'
#' @section Data on disk:
#' [covclust()], [love()] and `predict()` read a `DelayedArray` or an
#' HDF5-backed assay in blocks; see `vignette("large-data")`.
#'
#' @param x The data: a matrix or data frame, a container or a covariance
#'   object. See [covclust-input].
#' @param ... Must be empty. It is there to catch misspelt arguments.
#' @param adjust `NULL`, or covariates such as batch to regress out of every
#'   variable first: a vector, matrix or data frame with one row a sample; or
#'   names or a formula such as `~ batch + age` that pick columns of a data
#'   frame `x` or of a container's sample annotation. Text and factors are
#'   groups, and numbers are trends.
#' @param unit `NULL`, or the donor, subject or line of each sample, where
#'   samples are not independent. It is one column, in the forms of `adjust`.
#' @param transform A string: `"none"`; `"rank"` for skewed data; `"counts"` for
#'   sequencing counts; `"clr"` for proportions; or `"ordinal"` for yes-or-no
#'   and ordered answers. See [covclust-input].
#' @param na A string: what to do with missing values.
#'   * `"fail"` stops.
#'   * `"omit"` drops the samples that have any, in a variable or a covariate.
#'   * `"pairwise"` takes each correlation from the samples that have both
#'     values. With over 5,000 variables, scattered gaps are imputed instead.
#'   * `"impute"` puts in the variable's mean, or its median for ranks. That
#'     shrinks its correlations by the share that is missing. Gaps that come in
#'     patterns would make clusters, so they are treated as under `"pairwise"`.
#' @param variables_in A string: whether the variables of a plain table are its
#'   `"columns"` or its `"rows"`.
#' @param assay A string or a whole number: the assay of a container. By default
#'   `"logcounts"` or `"exprs"`, or `"counts"` for a transform of counts, if
#'   there is one; and otherwise the first.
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

transforms <- c("none", "rank", "counts", "clr", "ordinal")
na_rules <- c("fail", "omit", "impute", "pairwise")

# The shared arguments that say how the data `x` are read.
input_options <- function(x, transform, na, assay, variables_in) {
  if (missing(x)) abort("argument", "`x` is missing: pass the data.")
  checked <- check_choice(transform, transforms)
  if (is_cohort_list(x)) x <- x[[1]]
  list(
    transform = if (length(
      transform
    ) > 1) default_transform(x, assay) else checked,
    na = check_choice(na, na_rules), assay = assay,
    variables_in = check_choice(variables_in, c("columns", "rows"))
  )
}

# The way in for all variable estimators. Returns a list of
#   variables  all names, in input order
#   used       which of them vary; only those are in `samples`
#   n, source  the number of samples, and what the variables were in `x`
#   recipe     how to standardise new data: see standardize_newdata()
#   samples    the standardised data, or their correlations
#   notes      cautions for the fit; see with_cautions()
# Data on disk become correlations if the estimator `streams`.
prepare_input <- function(x, options, runtime, arg = "x", adjust = NULL,
                          unit = NULL, streams = FALSE) {
  if (inherits(x, "covclust_covariance")) {
    input <- input_from_covariance(x, options, c(adjust, unit), runtime, arg)
    return(with_noise_checked(report_constant(input, arg), runtime))
  }
  options$exclude <- c(options$exclude, annotation_columns(x, adjust, unit))
  table <- read_table(x, options, arg)
  table <- with_units(with_given_covariates(table, adjust, options$na), unit)
  input <- if (streams) streamed_input(table, options, runtime, arg)
  if (!is.null(input)) {
    return(report_constant(input, arg))
  }
  table <- transformed_table(table, options, runtime, arg)
  input <- report_constant(input_from_table(table, options, runtime), arg)
  input <- with_cautions(input, table, options, runtime)
  with_final_moments(input, table, options, runtime)
}

transformed_table <- function(table, options, runtime, arg) {
  table <- clean_table(table, options, runtime, arg)
  if (arg == "x") suggest_counts(table$facts, options)
  if (!is_scaled(options$transform)) {
    return(table)
  }
  scale_table(table, options$transform, runtime, arg)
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
  covariates <- with_depth_terms(table, table$scaling)
  samples <- whole <- standardize_adjusted(values, covariates, runtime)
  units <- row_units(table)
  if (anyDuplicated(units) && ncol(values) > 1) {
    samples <- unit_samples(values, whole$design, units, runtime)
  }
  if (any(samples$sd == 0 | whole$sd == 0)) {
    # The covariates or the units explain these variables completely.
    table$varies[used] <- samples$sd > 0 & whole$sd > 0
    return(input_from_table(table, options, runtime))
  }
  samples$sd <- whole$sd
  recipe <- new_recipe(
    table$variables[used], whole$center, whole$sd, knots, options$na,
    whole$adjustment
  )
  new_input(table, used, samples, recipe)
}

# The recipe also gets all that says how the table was read.
new_input <- function(table, used, samples, recipe) {
  reading <- list(
    assay = table$assay, levels = table$levels, scaling = table$scaling,
    given_names = if (!identical(table$given_names, table$variables)) {
      table$given_names
    },
    units = if (!is.null(samples$compared)) unit_recipe(table, samples$compared)
  )
  list(
    variables = table$variables, used = used, n = length(table$rows),
    source = table$source, samples = samples, rare = table$rare,
    recipe = c(recipe, Filter(length, reading))
  )
}

with_final_moments <- function(input, table, options, runtime) {
  samples <- input$samples
  if (identical(samples$compared, "between")) {
    # Means over the units have no gaps, and are no longer ordered answers.
    return(input)
  }
  special <- special_correlations(samples, table, input$used, options, runtime)
  if (!is.null(special)) {
    input$samples <- as_given_moments(special, samples$sd)
    if (any(special$sizes < 3)) {
      input$notes <- c(input$notes, paste(
        "Some pairs of variables were hardly ever observed together. They",
        "count as unrelated, which can divide a cluster."
      ))
    }
  } else if (options$transform == "clr" &&
    length(samples$sd) <= max_closed_parts) {
    input$samples <- reopened_moments(samples, runtime)
  }
  input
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
  rare <- input$rare %||% FALSE
  left_out <- function(which, noun, reason = NULL) {
    if (any(which)) {
      inform(
        "Giving label 0 to ", count_of(sum(which), noun), reason, ": ",
        name_list(input$variables[which]), "."
      )
    }
  }
  left_out(!input$used & !rare, "constant variable")
  left_out(rare, "variable", " seen in too few samples")
  input
}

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
