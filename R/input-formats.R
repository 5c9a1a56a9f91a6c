# The kinds of file that say what their contents mean. Any other is a plain
# table.

# A table's `signature` matches the rows down to the second below the headings,
# with tabs between their cells. It `implies` a part of a reading, which may
# also hold other `headings`, the variables' `descriptions`, a function of the
# columns for the rows to `leave` out, and one to `finish` the result. Fits of a
# format version before `since` read such a file as a plain table.
table_format <- function(name, signature, variables_in, implies, since = 0) {
  list(
    name = name, signature = signature, variables_in = variables_in,
    implies = implies, since = since
  )
}

# The `start` of another file matches its extension, a line break, and its first
# bytes. It has a function to `read` its variables or one for its `graph`, or
# else only `advice`, in which %s stands for its path.
other_format <- function(name, start, read = NULL, graph = NULL,
                         advice = NULL) {
  list(name = name, start = start, read = read, graph = graph, advice = advice)
}

file_formats <- function() {
  list(
    table_format(
      "the output of featureCounts", "^Geneid\tChr\tStart\t", "rows",
      function(sheet, path) list(id = 1, finish = finish_feature_counts)
    ),
    table_format("a GCT file", "\\A#1\\.[23]", "rows", gct_reading),
    table_format("a GEO series matrix", "^!series_matrix", "rows", geo_reading),
    table_format(
      "MaxQuant's protein groups", "(^|\t)Majority.protein.IDs\t", "rows",
      maxquant_reading
    ),
    table_format(
      "DIA-NN's report", with_headings_of("Run", "Protein.Group", "PG.MaxLFQ"),
      "rows", diann_report_reading, 4
    ),
    table_format(
      "DIA-NN's matrix", "^Protein\\.Group\t.*\tGenes\t|^Genes\tN\\.Sequences",
      "rows", diann_reading, 4
    ),
    table_format(
      "MZmine's feature list", "\\brow.ID\trow.m.z\t|^id\t.*\tdatafile[:.]",
      "rows", mzmine_reading, 4
    ),
    table_format(
      "Olink's export", "^Assay\t.*\nUniprot ID\t", "columns", olink_reading, 4
    ),
    table_format(
      "Olink's export", with_headings_of("SampleID", "OlinkID", "NPX"), "rows",
      olink_long_reading, 4
    ),
    table_format(
      "MetaPhlAn's table", "^#?clade_name\t|\nk__(Bacteria|Archaea)\t", "rows",
      metaphlan_reading, 4
    ),
    table_format(
      "a BIOM table", "^#OTU ID\t", "rows",
      function(sheet, path) list(id = 1, finish = as_proportions), 4
    ),
    table_format(
      "a Qualtrics export",
      paste0("\\{\"ImportId\"|", with_headings_of("StartDate", "Finished")),
      "columns", qualtrics_reading
    ),
    table_format(
      "a SurveyMonkey export", "(?i)\\ARespondent.?ID\t(Collector|.*\n\t)",
      "columns", monkey_reading, 4
    ),
    table_format(
      "a Google Forms export",
      "\\A(Timestamp|Zeitstempel|Horodateur|Marca temporal)\t", "columns",
      google_reading
    ),
    table_format(
      "the abundances of one sample",
      with_headings_of("(NumReads|est_counts|expected_count)"), "rows",
      function(sheet, path) {
        abort_file(
          path, "has the abundances of one sample. Read those of all samples ",
          "with `tximport::tximport()`, and pass its result."
        )
      }
    ),
    other_format("a 10x folder", "\\A/", read_10x),
    other_format(
      "a Matrix Market file", "\\Amtx\n|^%%MatrixMarket", read_10x,
      read_market_graph
    ),
    other_format("an HDF5 file", "\\A.*\n\\?HDF", read_hdf5),
    other_format("a BIOM file", "\\Abiom\n\\s*\\{", read_biom_json),
    other_format("a GraphML file", "<graphml\\b", graph = by_igraph("graphml")),
    other_format("a GML file", "^\\s*graph\\s*\\[", graph = by_igraph("gml")),
    other_format("a Pajek file", "(?i)^\\*vertic", graph = by_igraph("pajek")),
    other_format("a SIF file", "\\Asif\n", graph = read_sif),
    other_format("an R object", "\\Ards\n", advice = "Pass `readRDS(%s)`."),
    other_format(
      "an R workspace", "\\Ard(a|ata)\n", advice = "Open it with `load(%s)`."
    ),
    other_format(
      "a Parquet file", "\\A.*\nPAR1\\?",
      advice = "Pass `read_variables(arrow::read_parquet(%s))`."
    ),
    other_format(
      "a SAS file", "\\Asas7bdat\n",
      advice = "Pass `read_variables(haven::read_sas(%s))`."
    ),
    other_format(
      "a zip archive", "\\A(zip|qza)\n", advice = "Unpack it with `unzip(%s)`."
    ),
    other_format(
      "a PDF, JSON, HTML or XML file",
      "\\Ajson\n|\\A.*\n\\?*\\s*(%PDF|<\\?xml|<!DOCTYPE|<html)",
      advice = "Save the table in %s as CSV."
    )
  )
}

# A pattern for a row that has all of these cells.
with_headings_of <- function(...) {
  paste0("^", paste0("(?=(.*\t)?", c(...), "(\t|$))", collapse = ""))
}

find_format <- function(text, field, version = NULL) {
  Find(function(format) {
    !is.null(format[[field]]) && all(format$since <= version) &&
      grepl(paste0("(?m)", format[[field]]), text, perl = TRUE)
  }, file_formats())
}

# NULL for a plain table.
implied_reading <- function(sheet, path, version) {
  rows <- utils::head(sheet$top, sheet$row + 2)
  text <- paste(apply(rows, 1, paste, collapse = "\t"), collapse = "\n")
  format <- find_format(text, "signature", version)
  if (!is.null(format)) {
    side <- format$variables_in
    own <- list(source = format$name, variables_in = side, own_side = side)
    fill_reading(format$implies(sheet, path), own)
  }
}

# The function that reads the file for a `use`, "read" or "graph". NULL if it is
# a table.
other_reader <- function(path, use) {
  format <- find_format(file_start(path), "start")
  if (is.null(format) || !is.null(format[[use]])) {
    return(format[[use]])
  }
  advice <- format$advice %||%
    c(read = "Cluster it with `pabm(%s)`.", graph = "Pass %s to `covclust()`.")
  abort_file(
    path, "is ", format$name, ". ",
    sprintf(if (length(advice) > 1) advice[[use]] else advice, deparse(path)),
    kind = "type"
  )
}
