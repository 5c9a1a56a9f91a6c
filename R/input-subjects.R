# Later data as subjects, each with correlations of its own. A list of data
# sets, a list of covariance matrices, and stacked samples with units all become
# named `parts`, and a `table` that describes them, with a row for each.

# `apart(table)` may give columns whose groups divide the stacked units further.
read_subjects <- function(fit, x, arg, told, apart = ignore) {
  if (missing(x) || is.null(x)) {
    abort("argument", "`", arg, "` is needed: a fit does not hold its data.")
  }
  if (inherits(x, "covclust_covariance")) x <- list(x)
  subjects <- if (is_cohort_list(x)) {
    listed_subjects(x, arg, told)
  } else {
    stacked_subjects(fit, x, arg, told, apart)
  }
  # A part is one unit.
  fit$recipe$units <- NULL
  c(subjects, list(fit = fit, told = told[c("na", "assay", "variables_in")]))
}

# `samples` and `unit` describe the data sets. So does `adjust`, unless it is a
# list or names columns that the data sets have.
listed_subjects <- function(x, arg, told) {
  table <- list(
    samples = if (!is.null(names(x))) part_names(x), count = length(x),
    rows = seq_along(x), arg = arg
  )
  table <- with_units(with_sheet(table, told), told$unit)
  adjust <- told$adjust
  columns <- column_references(adjust, table$annotation, length(x), "adjust")
  if (!is_chunk_list(adjust) && all(columns %in% names(table$annotation))) {
    table <- with_given_covariates(table, adjust, "fail")
    adjust <- NULL
  }
  parts <- list_parts(x, arg, list(adjust = adjust))
  list(parts = stats::setNames(parts, part_names(x)), table = table)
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
      "size", "A correlation needs several samples of a unit that are alike in ",
      "the design.", if (any(varies, na.rm = TRUE)) {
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
  count <- length(known$unit_names)
  units <- list(samples = known$unit_names, count = count, rows = seq_len(count))
  columns <- lapply(read_annotation(sheet, units, "samples"), `[`, known$units)
  own <- as.list(table$annotation)
  replace(table, "annotation", list(
    list2DF(c(own[!names(own) %in% names(columns)], columns), table$count)
  ))
}

# The `values` of `f(samples, members, ..., runtime)` for each subject: its
# standardised samples of those `members` of the fit that vary in it. A value is
# NULL if the subject is too small. The `table` gains the `covariates` that are
# fixed within each subject, and the subjects' `degrees` of freedom are added.
map_subjects <- function(subjects, f, ..., runtime) {
  found <- map_parts(
    subjects$parts, read_subject, subjects[c("fit", "told")], f, ...,
    runtime = runtime
  )
  fixed <- lapply(unname(found), `[[`, "fixed")
  table <- subjects$table
  columns <- as.list(table$covariates)
  for (name in Reduce(intersect, lapply(fixed, names))) {
    columns[[name]] <- do.call(c, lapply(fixed, `[[`, name))
  }
  table$covariates <- list2DF(columns, length(found))
  list(
    values = lapply(found, `[[`, "value"), table = table,
    degrees = vapply(found, function(x) x$degrees %||% 0, numeric(1))
  )
}

read_subject <- function(part, study, f, ..., runtime) {
  fit <- study$fit
  members <- names(fit$labels)[fit$labels > 0]
  x <- part$data
  # A matrix needs no number of samples here.
  if (is_plain_covariance(x)) x <- as_covariance(x, 100)
  found <- list()
  if (inherits(x, "covclust_covariance")) {
    options <- list(transform = "none")
    input <- input_from_covariance(x, options, part$about, runtime, part$arg)
    input$variables <- respell(input$variables, names(fit$labels), part$arg)
    members <- present_variables(members, c(input, part["arg"]))
  } else {
    table <- part$table %||% later_table(
      read_later(fit, x, part$arg, c(study$told, part$about)), afresh = TRUE
    )
    is_fixed <- vapply(table$covariates, function(x) all(x == x[1]), NA)
    found$fixed <- lapply(table$covariates[is_fixed], `[`, 1)
    if (length(table$rows) < min_samples + sum(!is_fixed)) {
      inform("With so few samples there are no correlations, and only NAs.")
      return(found)
    }
    input <- correlated_input(table, present_variables(members, table), runtime)
  }
  places <- match(members, used_variables(input))
  samples <- placed_variables(input$samples, places[!is.na(places)])
  value <- if (!all(is.na(places))) {
    f(samples, members[!is.na(places)], ..., runtime = runtime)
  }
  c(found, list(value = value, degrees = samples$degrees))
}
