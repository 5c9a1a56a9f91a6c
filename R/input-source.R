# Reads any supported class as a table.

# `options` may hold `assay`, `transform`, `variables_in` and `features`, the
# columns to `exclude`, and for later data the fit's part of the `reading`.
read_table <- function(x, options, arg) {
  named <- if (is.character(options$features)) options$features
  if (is_container(x)) {
    table <- read_container(x, options, arg)
  } else if (!is.null(options$assay)) {
    abort(
      "argument", "`assay` applies to Bioconductor containers, but `", arg,
      "` is ", describe_value(x), "."
    )
  } else if (is.data.frame(x) || inherits(x, "DataFrame")) {
    reading <- fill_reading(options$reading, list(
      variables_in = options$variables_in, exclude = options$exclude,
      features = named
    ))
    table <- frame_table(x, reading, arg)
  } else {
    values <- table_values(x, arg)
    side <- options$variables_in %||% "columns"
    if (side == "rows") values <- transposed(without_gene_facts(values))
    table <- new_table(values, paste(side, "of a matrix"), arg)
  }
  told <- if (!identical(table$reading$variables_in, "rows")) table$reading
  without_summaries(
    table, c(options$reading$fitted, named, told[["variables"]])
  )
}

frame_table <- function(x, reading, arg) {
  if (!is.data.frame(x)) x <- as.data.frame(x, optional = TRUE)
  if (length(x) == 0) abort("size", "`", arg, "` has no columns.")
  found <- frame_data(frame_cells(x, reading, arg), arg)
  values <- matrix_values(found$values, arg)
  source <- if (found$reading$layout == "long") {
    "variables of a long table"
  } else {
    paste(found$reading$variables_in, "of a data frame")
  }
  c(
    new_table(if (found$by_rows) t(values) else values, source, arg),
    Filter(length, list(
      annotation = found$annotation, numbered = found$numbered,
      reading = stored_reading(found$reading, "variables_in")
    ))
  )
}

# In a matrix of genes by samples, only a column's heading can tell that it is
# no sample.
without_gene_facts <- function(values) {
  facts <- heading_is(colnames(values), "gene_fact")
  if (!any(facts)) {
    return(values)
  }
  aside <- name_list(colnames(values)[facts], 10)
  inform("Setting aside ", aside, " as annotation.")
  id <- which(facts & heading_is(colnames(values), c("id", "feature")))
  if (is.null(rownames(values)) && length(id) > 0) {
    rownames(values) <- as_ids(as.vector(values[, id[1]]))
  }
  values[, !facts, drop = FALSE]
}

# Gives values that were read by themselves the codes of a `known` reading, for
# gaps and for answers.
with_known_codes <- function(table, known) {
  own <- table$reading
  if (is.null(own$na_strings) && is.matrix(table$values)) {
    table$values <- without_codes(table$values, known$na_strings)
  }
  for (name in intersect(names(own$codes), names(known$codes))) {
    j <- which(table$variables == name)
    codes <- own$codes[[name]]
    if (!identical(codes, known$codes[[name]])) {
      answers <- list(names(codes)[match(table$values[, j], codes)])
      table$values[, j] <- unlist(coded_answers(
        stats::setNames(answers, name), known$codes, known, table$arg
      ))
    }
  }
  table
}
