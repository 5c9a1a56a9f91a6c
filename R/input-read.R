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
                           scale = NULL, layout = c("auto", "wide", "long"),
                           id = NULL, variables = NULL, sep = NULL) {
  check_dots_empty(...)
  if (missing(file) || !is.data.frame(file)) check_path(file)
  layout <- setdiff(check_choice(layout), "auto")
  reading <- told_reading(mget(setdiff(names(formals()), c("file", "..."))))
  name <- substitute(file)
  read_data(file, reading, if (is.name(name)) name else quote(x))
}

# The `reading` holds what the user has told. `name` stands for a data frame.
read_data <- function(file, reading, name = NULL) {
  told <- reading[intersect(names(reading), names(formals(read_variables)))]
  if (is_string(file)) name <- file
  reading$call <- as.call(c(quote(read_variables), name, told))
  reading$is_file <- TRUE
  said <- warned <- character()
  data <- withCallingHandlers(
    file_data(file, reading),
    covclust_warning = function(warning) warned <<- conditionMessage(warning),
    covclust_message = function(message) {
      said <<- c(said, trimws(conditionMessage(message)))
      invokeRestart("muffleMessage")
    }
  )
  data$record <- c(paste0(
    "Read ", name_list(basename(as.character(name))), " as ", data$source, ": ",
    count_of(nrow(data$values), "variable"),
    if (!is.null(rownames(data$values))) {
      paste0(" (", name_list(rownames(data$values), 2), ")")
    },
    " in ", count_of(ncol(data$values), "sample"),
    if (data$transform == "counts") ", as counts", "."
  ), unique(said))
  if (is.null(reading$fitted)) said <- data$record
  if (length(said) > 0) inform(paste(unique(said), collapse = "\n"))
  replace(data, "record", list(c(data$record, warned)))
}

file_data <- function(file, reading) {
  read <- if (is_string(file)) other_reader(local_path(file), "read")
  if (!is.null(read)) {
    return(read(local_path(file), reading))
  }
  cells <- read_cells(file, reading)
  found <- frame_data(cells, "file")
  reading <- found$reading
  values <- if (found$by_rows) found$values else t(found$values)
  if (min(dim(values)) == 0) {
    abort("file", "`file` has no columns of numbers or of answers.")
  }
  long <- reading$layout == "long" & is.null(reading$own_side)
  source <- if (long) "a long table" else reading$source
  data <- new_data(values, source, annotation = found$annotation)
  data$numbered <- found$numbered
  data$reading <- stored_reading(reading)
  data$descriptions <- reading$descriptions[rownames(values)]
  # What a format knows of its samples is void if the user turns it round.
  turned <- !identical(reading$variables_in, reading$own_side)
  if (!is.null(reading$finish) && !turned) {
    data <- reading$finish(data, cells$columns)
  }
  data
}

#' @export
print.covclust_data <- function(x, ...) {
  for (line in x$record) cat_wrapped(line)
  invisible(x)
}

# Gives paths and tximport's lists the class of read_variables(), also within a
# list of cohorts. Anything else is returned as it is.
open_data <- function(x, variables_in = NULL, features = NULL, reading = NULL) {
  if (missing(x)) abort("argument", "`x` is missing: pass the data.")
  if (is_string(x)) {
    reading$features <- if (is.character(features)) features
    reading$variables_in <-
      if (length(variables_in) == 1) check_side(variables_in)
    read_data(x, as.list(reading))
  } else if (is_chunk_list(x) && "countsFromAbundance" %in% names(x)) {
    tximport_data(x)
  } else if (is_chunk_list(x) && !"cov" %in% names(x)) {
    lapply(x, open_data, variables_in, features, reading)
  } else {
    x
  }
}

# Counts that were not scaled by the transcripts' lengths still hold them.
tximport_data <- function(x) {
  data <- new_data(x$counts, "tximport's list", "counts")
  if (identical(x$countsFromAbundance, "no") && is.matrix(x[["length"]])) {
    data$offsets <- length_offsets(x[["length"]])
  }
  data
}
