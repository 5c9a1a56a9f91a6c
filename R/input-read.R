#' Read variables from a file
#'
#' Reads a table of measurements or answers as it was saved, and says what it
#' took as names, values and annotation. Every function that takes data takes
#' the result, or the path itself.
#'
#' @section Formats:
#' | File | The variables are | The values are |
#' | --- | --- | --- |
#' | CSV, TSV, xlsx, SPSS, Stata | as `variables_in` says | as saved |
#' | featureCounts, a 10x folder | the genes | counts |
#' | GCT, GEO series matrix | the genes or probes | counts, if whole numbers |
#' | MaxQuant's `proteinGroups.txt` | the proteins | log2 intensities |
#' | Qualtrics, Google Forms | the questions | numbers or worded answers |
#'
#' Counts get `transform = "counts"` by default. For a plain table of counts,
#' pass that to the estimator. GEO's characteristics of the samples, and the
#' columns of a survey that hold text or the service's own records, become the
#' `annotation`. Its names can be given as `traits`, `adjust` or `unit`.
#' MaxQuant's zeros are missing, and its contaminants and decoys are left out.
#'
#' Text may be gzipped, and in UTF-8, UTF-16 or Windows' encoding. The separator
#' and the decimal mark are found from the first rows. A title above the header
#' and empty rows are skipped. Workbooks need the package readxl, and SPSS and
#' Stata files the package haven. [covclust-input] says what becomes of each
#' column. Web addresses are refused, and so is a file too large for memory.
#'
#' @param file A string: the path of a file, or of a 10x folder.
#' @param variables_in `NULL`, or a string: whether the variables of a plain
#'   table are its `"columns"` or its `"rows"`. By default they are the columns,
#'   unless the names are headed `gene` or the like, or are Ensembl IDs.
#' @param ... Must be empty.
#' @param sheet `NULL`, a string or a whole number: the sheet of a workbook. By
#'   default the first.
#' @param decimal `NULL`, `"."` or `","`. It is needed only if all the numbers
#'   could be read both ways, as 1,234 can.
#' @param header `NULL`, `TRUE` or `FALSE`: whether the first row holds names.
#'   By default it does, unless it is all numbers.
#' @param na_strings A vector of further codes for a missing value, such as
#'   `c(-99, "refused")`.
#' @param scale `NULL`, or a character vector: worded answers in their order,
#'   where they are not on a common scale.
#' @return A list of class `covclust_data`:
#'   * `values`: a matrix with a row for each variable, and a column for each
#'     sample;
#'   * `annotation`: a data frame with a row for each sample, or `NULL`;
#'   * `transform`: the default transform;
#'   * `descriptions`: the wording of the questions, if the file has it;
#'   * `record`: how the file was read, as `print()` shows it.
#' @concept RNA-seq
#' @concept Likert
#' @concept Qualtrics
#' @examples
#' file <- system.file("extdata", "counts.txt.gz", package = "covclust")
#' counts <- read_variables(file)
#' counts$values[1:3, 1:4]
#' covclust(counts)
#' @export
read_variables <- function(file, variables_in = NULL, ..., sheet = NULL,
                           decimal = NULL, header = NULL, na_strings = NULL,
                           scale = NULL) {
  check_dots_empty(...)
  check_path(file)
  if (!is.null(variables_in)) {
    variables_in <- check_choice(variables_in, c("columns", "rows"))
  }
  if (!is.null(scale) && (!is.character(scale) || anyNA(scale))) {
    abort_argument("scale", "the answers in their order", scale)
  }
  if (!is.null(na_strings) && !is.atomic(na_strings)) {
    abort_argument("na_strings", "a vector", na_strings)
  }
  options <- list(
    sheet = if (is.numeric(sheet)) check_whole(sheet) else sheet,
    decimal = if (!is.null(decimal)) check_choice(decimal, c(".", ",")),
    header = if (!is.null(header)) check_flag(header),
    na_strings = as.character(na_strings), scale = scale
  )
  read_data(file, function(cells) variables_in, options)
}

# `orient(cells)` gives the user's `variables_in`, or NULL.
read_data <- function(file, orient, options = list()) {
  path <- local_path(file)
  said <- character()
  data <- withCallingHandlers(
    if (is_10x_path(path)) read_10x(path) else file_data(path, orient, options),
    covclust_message = function(message) {
      said <<- c(said, trimws(conditionMessage(message)))
      invokeRestart("muffleMessage")
    }
  )
  data$record <- c(paste0(
    "Read ", name_list(basename(path)), " as ", data$source, ": ",
    count_of(nrow(data$values), "variable"),
    if (!is.null(rownames(data$values))) {
      paste0(" (", name_list(rownames(data$values), 2), ")")
    },
    " in ", count_of(ncol(data$values), "sample"),
    if (data$transform == "counts") ", as counts", "."
  ), said)
  inform(paste(data$record, collapse = "\n"))
  data
}

file_data <- function(path, orient, options) {
  found <- recognise_format(read_cells(path, options))
  cells <- found$cells
  if (is_long_table(cells)) {
    return(long_data(cells, "file"))
  }
  variables_in <- found$variables_in %||% orient(cells) %||%
    if (names_genes(cells)) "rows" else "columns"
  if (variables_in == "rows") {
    values <- row_frame_values(cells, "file")
    data <- new_data(values, found$format, annotation = found$annotation)
  } else {
    options <- list(aside = found$aside, is_file = TRUE, scale = options$scale)
    table <- frame_table(cells, options, "file")
    data <- new_data(t(table$values), found$format, annotation = cells)
    data[c("levels", "numbered")] <- list(table$levels, table$numbered)
    data$descriptions <- found$descriptions[rownames(data$values)]
  }
  if (min(dim(data$values)) == 0) abort_no_table(path)
  counts <- switch(found$transform %||% "none",
    counts = TRUE,
    "if whole" = holds_counts(data$values),
    FALSE
  )
  replace(data, "transform", if (counts) "counts" else "none")
}

names_genes <- function(cells) {
  heading <- "^(gene|probe|feature|transcript|ensembl|symbol|protein|#?otu)"
  first <- Position(is_text, cells, nomatch = 0)
  first > 0 && (are_gene_ids(cells[[first]]) ||
    grepl(heading, tolower(names(cells)[first])))
}

new_data <- function(values, source, transform = "none", annotation = NULL) {
  structure(
    list(
      values = values, annotation = annotation, transform = transform,
      source = source
    ),
    class = "covclust_data"
  )
}

#' @export
print.covclust_data <- function(x, ...) {
  for (line in x$record) cat_wrapped(line)
  invisible(x)
}

# Gives paths, tximport's lists and long tables the class of read_variables(),
# also within a list of cohorts. Anything else is returned as it is.
open_data <- function(x, variables_in = NULL, arg = "x",
                      orient = given_orientation(variables_in)) {
  if (missing(x)) abort("argument", "`x` is missing: pass the data.")
  if (is_string(x)) {
    read_data(x, orient)
  } else if (is_tximport(x)) {
    tximport_data(x)
  } else if (is_chunk_list(x) && !"cov" %in% names(x)) {
    lapply(x, open_data, arg = arg, orient = orient)
  } else if (is.data.frame(x) && is_long_table(x)) {
    long_data(x, arg)
  } else {
    x
  }
}

given_orientation <- function(variables_in) {
  function(cells) {
    if (length(variables_in) == 1) {
      check_choice(variables_in, c("columns", "rows"), "variables_in")
    }
  }
}

is_tximport <- function(x) {
  is_chunk_list(x) && all(c("counts", "countsFromAbundance") %in% names(x))
}

# Counts that were not scaled by the transcripts' lengths still hold them.
tximport_data <- function(x) {
  data <- new_data(x$counts, "tximport's list", "counts")
  if (identical(x$countsFromAbundance, "no") && is.matrix(x[["length"]])) {
    data$offsets <- length_offsets(x[["length"]])
  }
  data
}
