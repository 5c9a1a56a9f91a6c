#' Read variables from a file
#'
#' Reads a table of measurements or answers as it was saved, and says what it
#' took as names, values and annotation. Every function that takes such a table
#' takes the result, or the path itself.
#'
#' Your arguments come first. What they leave open is settled by the file's
#' format, or else guessed, and a message names the guess. A fit remembers the
#' reading. It gives later data the same codes for gaps and for worded answers,
#' and reads later files in the same way wherever they are laid out alike.
#'
#' @section Formats:
#' | File | The variables are | The values are |
#' | --- | --- | --- |
#' | CSV, TSV, xlsx, SPSS, Stata | as the arguments say | as saved |
#' | featureCounts, 10x (a folder or HDF5) | the genes | counts |
#' | h5ad, GCT, GEO series matrix | genes or probes | counts, if whole numbers |
#' | BIOM, MetaPhlAn's merged table | the taxa | proportions |
#' | MaxQuant, DIA-NN, MZmine | proteins or peaks | log2 intensities |
#' | Olink, wide or long | the assays | NPX |
#' | Qualtrics, SurveyMonkey, Google Forms | the questions | answers |
#'
#' * Counts get `transform = "counts"` by default, and proportions `"clr"`. For
#'   a plain table, pass that to the estimator.
#' * What a file says about its samples becomes the `annotation`, as do a
#'   survey's comments and records. Its names can be given as `traits`, `adjust`
#'   or `unit`.
#' * An intensity of 0 is missing. MaxQuant's contaminants and decoys are left
#'   out, and so are Olink's controls where the file marks them.
#' * Of MetaPhlAn's ranks the lowest above strains is kept, since each sums up
#'   those below it.
#' * Of an h5ad file the layer `counts` is read if there is one, and else `X`.
#'   HDF5 files with over ten million stored values stay on disk.
#'
#' Workbooks need the package readxl, SPSS and Stata files haven, HDF5 files
#' HDF5Array, and BIOM's JSON biomformat. Text may be gzipped, and in UTF-8,
#' UTF-16 or Windows' encoding. Web addresses are refused, and so is a file too
#' large for memory.
#'
#' @section Guesses:
#' * The headings are in the first full row. A title above them, empty rows and
#'   a last row of totals are skipped.
#' * The variables are the columns, unless the names in the first column are
#'   Ensembl IDs, or are headed `gene` or the like.
#' * The names are in the first column of unique text or dates, or of unique
#'   numbers under a heading such as `id`. They stay as they were written.
#' * The values are the columns of numbers and of worded answers. If a few of
#'   them have other text in some cells, they are left out with a warning, which
#'   gives the call that keeps them. All else is annotation.
#' * A table is long if it has headings such as `subject`, `item` and `score`,
#'   and fewer than three other columns of measurements.
#'
#' @param file A string: the path of a file, or of a 10x folder. Or a data
#'   frame, which is then read as a file would be.
#' @param variables_in `NULL`, or a string: whether the variables of a wide
#'   table are its `"columns"` or its `"rows"`.
#' @param ... Must be empty.
#' @param sheet `NULL`, a string or a whole number: the sheet of a workbook, by
#'   default the first with cells. For h5ad it is a layer, `"X"` or `"raw"`.
#' @param decimal `NULL`, `"."` or `","`. It is needed only if all the numbers
#'   could be read both ways, as 1,234 can.
#' @param header `NULL`, the number of the row of headings, or `FALSE` if there
#'   is none. With several numbers, such as `2:3`, the further rows are skipped.
#'   `TRUE` says that the first full row holds headings, even if all are
#'   numbers.
#' @param na_strings A vector of further codes for a missing value, such as
#'   `c(-99, "refused")`.
#' @param scale `NULL`, or a character vector: worded answers in their order.
#'   They count as 1, 2 and so on.
#' @param layout A string: whether the table is `"wide"`, with a column for each
#'   variable or each sample, or `"long"`, with a row for each value.
#' @param id `NULL`, or the heading or number of the column that names the rows,
#'   or `FALSE` if none does. A long table has two: that of the samples, and
#'   then that of the variables.
#' @param variables `NULL`, or the headings or numbers of the columns that hold
#'   the values. All others are then annotation, whatever is in them.
#' @param sep `NULL`, or the one character that separates the cells. Tabs,
#'   commas, semicolons, bars and spaces are found without it.
#' @return A list of class `covclust_data`:
#'   * `values`: a matrix with a row for each variable, and a column for each
#'     sample;
#'   * `annotation`: a data frame with a row for each sample, or `NULL`. If
#'     the variables were columns, it has those too;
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
#'
#' file <- system.file("extdata", "survey.csv", package = "covclust")
#' read_variables(file, id = "id", variables = paste0("calm", 1:5))
#' @export
read_variables <- function(file, variables_in = NULL, ..., sheet = NULL,
                           decimal = NULL, header = NULL, na_strings = NULL,
                           scale = NULL, layout = c("auto", "wide", "long"),
                           id = NULL, variables = NULL, sep = NULL) {
  check_dots_empty(...)
  if (missing(file) || !is.data.frame(file)) check_path(file)
  layout <- setdiff(check_choice(layout), "auto")
  reading <- told_reading(mget(setdiff(names(formals()), c("file", "..."))))
  if (is.data.frame(file) && !is.null(c(header, sheet, sep))) {
    abort("argument", "`header`, `sheet` and `sep` apply only to a path.")
  }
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
    abort(
      "file", "`file` has no columns of numbers or of answers. Say how it is ",
      "laid out with `sep`, `header` or `variables` of `read_variables()`."
    )
  }
  long <- reading$layout == "long" & is.null(reading$own_side)
  source <- if (long) "a long table" else reading$source
  data <- new_data(values, source, annotation = found$annotation)
  data$numbered <- found$numbered
  data$reading <- stored_reading(reading)
  wording <- reading$descriptions %||%
    unlist(lapply(cells$columns, attr, "label", exact = TRUE))
  data$descriptions <- wording[rownames(values)]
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
    opened <- lapply(x, function(one) {
      with_remarks(open_data(one, variables_in, features, reading))
    })
    stats::setNames(said_once(stats::setNames(opened, part_names(x))), names(x))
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
