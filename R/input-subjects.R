# Later data as subjects, each with correlations of its own. A list of data
# sets, a list of covariance matrices, and stacked samples with units all become
# named `parts`, and a `table` that describes them, with a row for each.

# `apart(table)` may give columns whose groups divide the stacked units further.
read_subjects <- function(fit, x, arg, told, apart = ignore) {
  check_data_given(x, arg)
  x <- if (inherits(x, "covclust_covariance")) list(x) else as_subject_list(x)
  subjects <- if (is_cohort_list(x)) {
    listed_subjects(x, arg, told)
  } else {
    stacked_subjects(fit, x, arg, told, apart)
  }
  # A part is one unit.
  fit$recipe$units <- NULL
  c(subjects, list(fit = fit, told = told[c("na", "assay", "variables_in")]))
}

needs_units <- function(table) {
  if (is.null(table[["units"]])) {
    abort(
      "argument", "Pass the subject of each sample of `", table$arg,
      "` in `unit`."
    )
  }
}

# Several paths, and an array of correlation matrices, stand for lists.
as_subject_list <- function(x) {
  if (is.array(x) && length(dim(x)) == 3 && nrow(x) == ncol(x)) {
    return(apply(x, 3, identity, simplify = FALSE))
  }
  with_paths_listed(x)
}

# `samples` and `unit` describe the data sets. So does `adjust`, unless it is a
# list or names columns that the data sets have.
listed_subjects <- function(x, arg, told) {
  table <- list(
    samples = if (!is.null(names(x))) given_part_names(x), count = length(x),
    rows = seq_along(x), arg = arg
  )
  table <- with_units(with_sheet(table, told), told$unit)
  adjust <- told$adjust
  columns <- column_references(adjust, table$annotation, length(x), "adjust")
  if (!is_chunk_list(adjust) && all(columns %in% names(table$annotation))) {
    table <- with_given_covariates(table, adjust, told$na %||% "fail")
    adjust <- NULL
  }
  parts <- list_parts(x, arg, list(adjust = adjust))
  list(parts = stats::setNames(parts, part_names(x))[table$rows], table = table)
}

stacked_subjects <- function(fit, x, arg, told, apart) {
  later <- read_later(fit, x, arg, replace(told, "samples", list(NULL)))
  later$source <- with_either_sheet(later$source, told)
  table <- later_table(later, afresh = TRUE)
  units <- row_units(table) %||% rep(1L, length(table$rows))
  columns <- c(list(units), apart(table))
  keys <- do.call(paste, lapply(unname(columns), function(x) match(x, x)))
  places <- unname(split(seq_along(keys), match(keys, keys)))
  if (length(columns) > 1 && stats::median(lengths(places)) < min_samples) {
    varies <- vapply(columns[-1], \(x) any(x != x[match(units, units)]), NA)
    abort(
      "size", "A correlation needs several samples of a unit that are alike ",
      "in the design.", if (any(varies, na.rm = TRUE)) {
        paste0(
          " But ", name_list(names(which(varies))), " changes from sample to ",
          "sample. Give each unit's mean instead, or put it in `adjust`."
        )
      }
    )
  }
  whole <- table[setdiff(names(table), c("units", "lacks_units"))]
  whole$recipe$units <- NULL
  table$values <- NULL
  table <- take_samples(table, vapply(places, `[`, 1L, 1))
  table$covariates <- NULL
  names <- table$unit_names[table[["units"]][table$rows]] %||% "1"
  parts <- lapply(places, function(own) list(table = take_samples(whole, own)))
  list(parts = stats::setNames(parts, make.unique(names)), table = table)
}

# The sample sheet may have a row for each sample, or one for each unit.
with_either_sheet <- function(table, told) {
  sheet <- told$samples
  if (length(dim(sheet)) != 2 || 2 * nrow(sheet) > table$count) {
    return(with_sheet(table, told))
  }
  known <- with_fit_units(table, told$unit)
  if (is.null(known[["units"]])) {
    return(with_sheet(table, told))
  }
  ids <- known$unit_names
  units <- list(samples = ids, count = length(ids), rows = seq_along(ids))
  columns <- lapply(read_annotation(sheet, units, "samples"), `[`, known$units)
  given <- as_annotation(sheet, "samples", FALSE)
  if (is.null(suppressMessages(best_pairing(given, units, "samples")))) {
    report_unit_order(ids)
  }
  with_annotation(table, columns)
}

# A sheet without IDs follows the units as they appear, not as they sort.
report_unit_order <- function(names) {
  if (is_digits(names) && is.unsorted(as.numeric(names))) {
    abort(
      "names", "The units appear in the order ", name_list(names, 3), ", and ",
      "`samples` has no IDs to say which row is whose. Add a column of them."
    )
  }
  inform(
    "Taking the rows of `samples` for the units in the order in which they ",
    "first appear: ", name_list(names, 3), "."
  )
}
