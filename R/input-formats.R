# Files whose format says what their cells mean.

# Each takes the cells, and returns NULL if they are not of its format. Else it
# gives the `cells` of names and values, the `format`, and what it knows of
# `variables_in`, the `transform`, the samples' `annotation`, the columns that
# are `aside`, and the variables' `descriptions`.
file_formats <- function() {
  list(
    as_feature_counts, as_gct, as_geo_series, as_protein_groups, as_qualtrics,
    as_google_form, refuse_single_sample
  )
}

recognise_format <- function(cells) {
  for (format in file_formats()) {
    found <- format(cells)
    if (!is.null(found)) {
      return(found)
    }
  }
  list(cells = cells, format = attr(cells, "format"))
}

# As `[`, which would make repeated names unique.
some_cells <- function(cells, columns = TRUE, rows = NULL) {
  part <- as.list(cells)[columns]
  if (is.null(rows)) {
    return(list2DF(part))
  }
  typed_cells(lapply(part, `[`, rows), list(decimal = attr(cells, "decimal")))
}

as_feature_counts <- function(cells) {
  if (!identical(names(cells)[1:3], c("Geneid", "Chr", "Start"))) {
    return(NULL)
  }
  short <- sub(
    "([._]?(Aligned.*|sort(ed)?))?\\.[bs]am$", "", sub(".*/", "", names(cells))
  )
  if (!anyDuplicated(short) && all(nzchar(short))) names(cells) <- short
  list(
    cells = cells, format = "the output of featureCounts",
    variables_in = "rows", transform = "counts"
  )
}

# Version 1.3 may have further columns on the genes, and rows on the samples.
as_gct <- function(cells) {
  above <- attr(cells, "above")
  if (length(above) < 2 || !grepl("^#1\\.[23]", above[1])) {
    return(NULL)
  }
  sizes <- as.numeric(regmatches(above[2], gregexpr("[0-9]+", above[2]))[[1]])
  sizes <- c(sizes, if (length(sizes) == 2) c(1, 0))
  stated <- c(sizes[1] + sizes[4], 1 + sizes[2] + sizes[3])
  if (!isTRUE(all(dim(cells) == stated))) {
    abort(
      "file", "This GCT file has ", big_number(nrow(cells)), " rows and ",
      big_number(ncol(cells)), " columns, which is not what its second line ",
      "says. Was it cut short?"
    )
  }
  samples <- seq_along(cells) > 1 + sizes[3]
  facts <- seq_len(sizes[4])
  list(
    cells = some_cells(
      cells, samples | seq_along(cells) == 1, if (sizes[4] > 0) -facts
    ),
    annotation = if (sizes[4] > 0) {
      rows <- lapply(facts, function(i) unname(sapply(cells[samples], `[`, i)))
      typed_cells(stats::setNames(rows, cells[[1]][facts]), list())
    },
    format = "a GCT file", variables_in = "rows", transform = "if whole"
  )
}

as_geo_series <- function(cells) {
  above <- attr(cells, "above")
  if (!any(grepl("^\"?!series_matrix_table_begin", above))) {
    return(NULL)
  }
  lines <- grep("^\"?!Sample_(title|source_name|charac)", above, value = TRUE)
  rows <- lapply(lines, split_fields, "\t")
  rows <- rows[lengths(rows) == ncol(cells)]
  list(
    cells = cells, annotation = if (length(rows) > 0) geo_annotation(rows),
    format = "a GEO series matrix", variables_in = "rows",
    transform = "if whole"
  )
}

# A characteristic is "name: value", and need not keep to one of the `rows`.
geo_annotation <- function(rows) {
  cells <- do.call(rbind, rows)
  text <- cells[, -1, drop = FALSE]
  keys <- sub("^!Sample_(.*?)(_ch1)?$", "\\1", cells[, 1], perl = TRUE)
  keys <- keys[row(text)]
  named <- startsWith(keys, "charac") & grepl(": ", text, fixed = TRUE)
  keys[named] <- sub(": .*", "", text[named])
  text[named] <- sub(".*?: ", "", text[named], perl = TRUE)
  given <- nzchar(text)
  columns <- lapply(stats::setNames(nm = unique(keys[given])), function(key) {
    own <- given & keys == key
    text[own][match(seq_len(ncol(text)), col(text)[own])]
  })
  typed_cells(columns, list())
}

as_protein_groups <- function(cells) {
  if (!"Majority protein IDs" %in% names(cells)) {
    return(NULL)
  }
  kinds <- c("LFQ intensity", "Reporter intensity corrected", "Intensity")
  has <- function(kind) startsWith(names(cells), paste0(kind, " "))
  kind <- Find(function(kind) sum(has(kind)) > 1, kinds)
  if (is.null(kind)) {
    abort("file", "These protein groups have no intensities for each sample.")
  }
  flags <- c(
    "Reverse", "Potential contaminant", "Contaminant", "Only identified by site"
  )
  flagged <- lapply(cells[intersect(flags, names(cells))], `%in%`, "+")
  kept <- !Reduce(`|`, flagged, logical(nrow(cells)))
  values <- some_cells(cells, has(kind), kept)
  check_numeric_columns(values, "file")
  names(values) <- substring(names(values), nchar(kind) + 2)
  inform(
    "Taking log2 of the columns \"", kind, "\", with 0 as missing. Leaving ",
    "out ", count_of(sum(!kept), "protein"), " marked as contaminant or decoy."
  )
  logs <- lapply(values, function(x) log2(replace(x, x <= 0, NA)))
  list(
    cells = list2DF(c(list(protein = protein_names(cells)[kept]), logs)),
    format = "MaxQuant's protein groups", variables_in = "rows"
  )
}

# The first gene, or the first protein where that gene is unknown or repeated.
protein_names <- function(cells) {
  proteins <- sub(";.*", "", cells[["Majority protein IDs"]])
  genes <- sub(";.*", "", cells[["Gene names"]] %||% proteins)
  ifelse(is.na(genes) | duplicated(genes), proteins, genes)
}

qualtrics_columns <- paste0(
  "^((Start|End|Recorded)Date|Status|IPAddress|Progress|Duration.*|Finished|",
  "ResponseI[dD]|Recipient.*|External(Data)?Reference|Location.*itude|",
  "DistributionChannel|UserLanguage|Q_.*|SC[0-9]+)$|_TEXT$|_DO(_|$)|",
  "_(First Click|Last Click|Page Submit|Click Count)$"
)

# Under the names come the questions, and then Qualtrics' own IDs.
as_qualtrics <- function(cells) {
  first <- as.character(utils::head(cells[[1]], 2))
  has_ids <- grepl("ImportId", first[2], fixed = TRUE)
  if (!has_ids && !all(c("StartDate", "Finished") %in% names(cells))) {
    return(NULL)
  }
  extra <- if (has_ids) 2 else sum(cells$StartDate[1] %in% "Start Date")
  row <- function(i) vapply(cells, function(x) as.character(x[i]), "")
  aside <- grepl(qualtrics_columns, names(cells)) |
    (has_ids & !grepl("QID", row(2), fixed = TRUE))
  id <- grepl("^ResponseI[dD]$", names(cells))
  list(
    cells = some_cells(cells, order(!id), seq_len(nrow(cells)) > extra),
    aside = names(cells)[aside & !id], descriptions = if (extra > 0) row(1),
    format = "a Qualtrics export", variables_in = "columns"
  )
}

as_google_form <- function(cells) {
  stamps <- c("Timestamp", "Zeitstempel", "Horodateur", "Marca temporal")
  if (names(cells)[1] %in% stamps) {
    list(
      cells = cells, format = "a Google Forms export", variables_in = "columns",
      aside = c(stamps, "Score", "Email Address")
    )
  }
}

refuse_single_sample <- function(cells) {
  if (any(c("NumReads", "est_counts", "expected_count") %in% names(cells))) {
    abort(
      "file", "This file has the abundances of one sample. Read those of all ",
      "samples with `tximport::tximport()`, and pass its result."
    )
  }
}
