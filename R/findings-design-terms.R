# The terms of a design's formula.

# The `frame` of the columns that it names, its `variables`, the fit's
# `controls`, and which samples are `complete`.
read_design <- function(design, table) {
  frame <- design_frame(design, table)
  variables <- design_variables(design, frame)
  others <- table$covariates[setdiff(names(table$covariates), names(frame))]
  finite <- lapply(variables, \(x) is.finite(rowSums(cbind(unclass(x)))))
  list(
    frame = frame, variables = variables, complete = Reduce(`&`, finite),
    controls = cbind(1, design_matrix(list2DF(as.list(others), nrow(frame))))
  )
}

design_frame <- function(design, table) {
  if (!inherits(design, "formula") || length(design) != 2 ||
    length(all.vars(design)) == 0 || "|" %in% all.names(design)) {
    abort(
      "argument", "`design` must be a formula with no left side, such as ",
      "`~ virus * drug`. Donors or subjects go in `unit`."
    )
  }
  absent <- setdiff(all.vars(design), names(table$annotation))
  if (length(absent) > 0) {
    abort(
      "names", "`design` names ", name_list(absent), ", which the data do not ",
      "have. Pass a sample sheet in `samples`."
    )
  }
  frame <- read_annotation(all.vars(design), table, "design")
  frame[] <- lapply(frame, function(x) if (is_text(x)) as_categories(x) else x)
  frame
}

refuse_design <- function(error) {
  abort("argument", "`design` cannot be used: ", conditionMessage(error))
}

design_variables <- function(design, frame) {
  variables <- tryCatch(
    stats::model.frame(design, frame, na.action = stats::na.pass),
    error = refuse_design
  )
  terms <- attr(variables, "terms")
  if (length(labels(terms)) == 0 || !is.null(attr(terms, "offset"))) {
    abort("argument", "`design` needs one or more terms, and takes no offset.")
  }
  variables[] <- lapply(variables, \(x) if (is_text(x)) as_categories(x) else x)
  counts <- pmax(vapply(variables, nlevels, 1L), 1)
  single <- names(variables)[counts == 1 & vapply(variables, is.factor, NA)]
  if (length(single) > 0) {
    abort("size", name_list(single), " has only one level in these samples.")
  }
  widths <- apply(term_uses(variables), 2, function(used) prod(counts[used]))
  check_memory(
    6 * nrow(frame) * sum(widths), "A design with so many groups",
    "Donors or subjects go in `unit`."
  )
  variables
}

# Which variables each term has, with a column for each term.
term_uses <- function(variables) attr(attr(variables, "terms"), "factors") > 0

# For some `rows`: the `variables`, the model's `columns`, those that are
# `shown` with their `references`, and the levels that are `absent`.
design_columns <- function(variables, rows) {
  terms <- attr(variables, "terms")
  variables <- variables[rows, , drop = FALSE]
  absent <- NULL
  for (name in names(Filter(is.factor, variables))) {
    x <- variables[[name]]
    seen <- levels(x)[levels(x) %in% x]
    lacking <- setdiff(levels(x), seen)
    absent <- c(absent, paste0(name, lacking, recycle0 = TRUE))
    # A factor needs two levels, even if its terms are then unknown.
    kept <- utils::head(c(seen, lacking), max(length(seen), 2))
    if (length(lacking) > 0) variables[[name]] <- factor(x, kept)
  }
  columns <-
    tryCatch(stats::model.matrix(terms, variables), error = refuse_design)
  firsts <- lapply(variables, reference_level, attr(terms, "intercept"))
  references <- apply(term_uses(variables), 2, function(used) {
    paste(unlist(firsts[used]), collapse = ":")
  })
  places <- attr(columns, "assign")
  list(
    variables = variables, columns = columns, shown = which(places > 0),
    references = unname(replace(references, references == "", NA)[places]),
    absent = absent
  )
}

# NULL unless the other levels are each compared with the first.
reference_level <- function(x, has_intercept) {
  if (is.logical(x)) x <- factor(x, c(FALSE, TRUE))
  if (is.factor(x) && has_intercept && all(stats::contrasts(x)[1, ] == 0)) {
    levels(x)[1]
  }
}

# The design of the parts of the terms that vary within the `units`.
own_columns <- function(variables, units) {
  uses <- term_uses(variables)
  first <- match(units, units)
  varies <- vapply(variables, function(x) any(x != take_rows(x, first)), NA)
  attr(variables, "terms") <- NULL
  names(variables) <- paste0("v", seq_along(variables))
  parts <- apply(uses & varies, 2, function(used) {
    paste(names(variables)[used], collapse = "*")
  })
  stats::model.matrix(stats::reformulate(c("1", setdiff(parts, ""))), variables)
}
