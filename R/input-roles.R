# What each column of a table is: a "variable" or a "sample", the "name" of the
# rows, "annotation", or a "summary" of other columns. `options` may hold the
# columns that are known to be variables, to `keep`, and those to put `aside`.
# In a table that `is_file`, other text is annotation; in a data frame it is
# left to be refused.

column_roles <- function(columns, variables_in, options = list()) {
  names <- names(columns)
  is_numbers <- vapply(columns, function(x) is.numeric(x) || is.logical(x), NA)
  kept <- names %in% options$keep
  roles <- if (variables_in == "rows") {
    misread <- c(FALSE, vapply(columns[-1], is_misread, NA))[seq_along(names)]
    empty <- vapply(columns, is_empty, NA)
    described <- describes_genes(names) | is_row_label(columns) |
      !(is_numbers | misread) | empty
    ifelse(described, "annotation", "sample")
  } else {
    text <- !is_numbers & !names %in% names(options$levels) &
      !vapply(columns, is_misread, NA)
    aside <- names %in% options$aside | (text & isTRUE(options$is_file))
    ifelse(aside & !kept, "annotation", "variable")
  }
  name <- if (variables_in == "rows") {
    variable_name_column(columns, roles == "annotation")
  } else {
    sample_id_column(columns, c(options$keep, options$aside))
  }
  unname(replace(roles, name, "name"))
}

# Text that is mostly numbers is no ID if it has fractions, repeats or a slip.
is_misread <- function(x) {
  share <- if (is_text(x)) share_matching(x, number_pattern) else 0
  isTRUE(share >= 0.5) &&
    (is_decimal(x) || (share >= 0.75 && (share < 1 || anyDuplicated(x) > 0)))
}

# The names of numeric columns that describe genes, in the files of
# featureCounts, salmon, kallisto, BioMart, Entrez and array makers.
describes_genes <- function(names) {
  words <- gsub("[^a-z0-9]", "", tolower(as_utf8(names)))
  grepl(paste0(
    "^(entrez.*|chr(om(osome)?)?(name|scaffoldname)?|strand|cytogeneticloc|",
    "(gene)?gc(content|percent)?|(ncbi|hgnc)?",
    "(gene|locus(link)?|probe(set)?|transcript|feature|tax)?",
    "(formerlyentrezgene)?id|(gene|tx|transcript|exon|eff(ective)?)?",
    "(length|start|end|stop|width)(pos(ition)?|bp)?)$"
  ), words)
}

# Whether each column is the first, of whole numbers, and had no heading. R's
# readers then make one up.
is_row_label <- function(columns) {
  names <- names(columns)
  made_up <- names[1] %in% c(
    "", "...1", "Unnamed: 0", if (!any(c("Y", "Z") %in% names)) "X",
    if (!any(grepl("^V[0-9]+$", names[-1], useBytes = TRUE))) "V1"
  )
  seq_along(columns) == 1 & (made_up && is_unique_whole(columns[[1]]))
}

# The place of the column that names the samples, if there is one.
sample_id_column <- function(columns, others) {
  ids <- looks_like_ids(columns) | is_row_label(columns)
  ids <- which(ids & !names(columns) %in% others)
  if (length(columns) > 1) utils::head(ids, 1)
}

# Among the `described` columns: the first unique text; or unique numbers under
# an ID's name; or the first text, repeats and all.
variable_name_column <- function(columns, described) {
  is <- function(test) {
    replace(described, described, vapply(columns[described], test, NA))
  }
  called <- grepl("id$|^entrez", tolower(as_utf8(names(columns)))) |
    is_row_label(columns)
  text <- is(is_text)
  numbers <- is(is_unique_whole) & called
  if (any(text) && has_row_numbers(columns)) numbers[1] <- FALSE
  utils::head(c(which(is(is_id_column)), which(numbers), which(text)), 1)
}

id_name_pattern <- paste0(
  "(?i:(^|[._ ])id$|^(sample|subject|participant|patient|respondent|person)",
  "[._ ]?(id|no)?$)|[a-z]I[Dd]$"
)

# Unique text does, and unique whole numbers under a name such as "id".
looks_like_ids <- function(columns) {
  called_ids <-
    grepl(id_name_pattern, names(columns), perl = TRUE, useBytes = TRUE)
  vapply(seq_along(columns), function(j) {
    x <- columns[[j]]
    is_id_column(x) || (called_ids[j] && is_unique_whole(x))
  }, logical(1))
}

is_unique_whole <- function(x) {
  is.numeric(x) && is.null(dim(x)) && !anyNA(x) && !anyDuplicated(x) &&
    isTRUE(all(x == round(x) & is.finite(x)))
}

is_text <- function(x) is.character(x) || is.factor(x)

is_id_column <- function(x) {
  is_id <- is_date(x) || (is_text(x) && !is.ordered(x))
  is_id && !anyNA(x) && !anyDuplicated(x) && !is_decimal(x)
}

has_row_numbers <- function(columns) {
  length(columns) > 1 && is.numeric(columns[[1]]) &&
    length(columns[[1]]) >= min_samples &&
    identical(as.double(columns[[1]]), as.double(seq_along(columns[[1]])))
}

are_gene_ids <- function(names) {
  pattern <- "^(ENS[A-Z]*[GT][0-9]{9,}|FBgn[0-9]+|ILMN_[0-9]+|.+_at)([.|_].*)?$"
  isTRUE(share_matching(utils::head(names, 200), pattern) > 0.5)
}

# HTSeq and STAR count the reads that belong to no gene in rows of these names.
counting_summaries <- c(
  paste0("__", c(
    "no_feature", "ambiguous", "too_low_aQual", "not_aligned",
    "alignment_not_unique"
  )),
  paste0("N_", c("unmapped", "multimapping", "noFeature", "ambiguous"))
)

# Takes the summaries out of a table's variables. Later data `keep` a fit's.
without_summaries <- function(table, keep) {
  summaries <- table$variables %in% counting_summaries
  if (is.null(keep) && !is.null(table$given_names)) {
    summaries[scale_scores(table$values)] <- TRUE
  }
  summaries <- summaries & !table$variables %in% keep
  if (any(summaries)) {
    inform(
      "Leaving out ", name_list(table$variables[summaries]), ", which only ",
      "sum up other variables or reads."
    )
    table <- take_variables(table, !summaries)
    table$given_names <- table$given_names[!summaries]
  }
  table
}

# A column is a scale's mean or total if the ratings explain this much of it.
# Rounding leaves the rest.
least_summary_fit <- 0.99

# The places of those, in a table that is mostly ratings.
scale_scores <- function(values) {
  if (!is.matrix(values) || ncol(values) > min(nrow(values) / 2, 500)) {
    return(NULL)
  }
  values <- values[spread_places(nrow(values), 2000), , drop = FALSE]
  rated <- colSums(array(!values %in% c(-3:most_rating, NA), dim(values))) == 0
  known <- is.finite(rowSums(values))
  if (all(rated) || mean(rated) < 0.5 || sum(known) < 1.5 * ncol(values) + 10) {
    return(NULL)
  }
  others <- center_columns(values[known, !rated, drop = FALSE])
  left <- qr.resid(qr(cbind(1, values[known, rated])), others)
  which(!rated)[colSums(left^2) < (1 - least_summary_fit) * colSums(others^2)]
}
