# What the tables of sequencers, arrays and mass spectrometers imply; see
# file_formats().

# Takes a `pattern` out of the samples' names, if that leaves them distinct.
with_short_samples <- function(data, pattern) {
  short <- gsub(pattern, "", colnames(data$values), perl = TRUE)
  if (!anyDuplicated(c(short, ""))) colnames(data$values) <- short
  data
}

finish_feature_counts <- function(data, columns) {
  data$transform <- "counts"
  with_short_samples(data, ".*/|([._]?(Aligned.*|sort(ed)?))?\\.[bs]am$")
}

# `facts` has a column for each of the `samples`, and a row for each of the
# `keys`, or a key for each cell.
with_sample_facts <- function(data, facts, keys, samples) {
  keys <- rep_len(keys, length(facts))
  given <- nzchar(facts)
  columns <- lapply(stats::setNames(nm = unique(keys[given])), function(key) {
    own <- given & keys == key
    facts[own][match(match(colnames(data$values), samples), col(facts)[own])]
  })
  if (length(columns) > 0) data$annotation <- typed_columns(columns)
  if (holds_counts(data$values)) data$transform <- "counts"
  data
}

# Version 1.3 may have further columns on the genes, and rows on the samples.
gct_reading <- function(sheet, path) {
  top <- sheet$top
  sizes <- as.numeric(grep("^[0-9]+$", top[min(2, nrow(top)), ], value = TRUE))
  sizes <- c(sizes, 1, 0, 0, 0)
  facts <- seq_len(min(3 + sizes[4], nrow(top)))[-(1:3)]
  list(
    header = c(3, facts), id = 1,
    aside = which(seq_len(ncol(top)) <= 1 + sizes[3]),
    leave = function(columns) {
      filled <- !is.na(columns[[1]]) | !is.na(columns[[length(columns)]])
      found <- c(sum(filled), length(columns))
      if (any(found != c(sizes[1], 1 + sizes[2] + sizes[3]))) {
        abort_file(
          path, "has ", big_number(found[1]), " rows and ", found[2],
          " columns, which is not what its second line says. Was it cut short?"
        )
      }
    },
    finish = function(data, columns) {
      keys <- top[facts, 1]
      with_sample_facts(data, top[facts, , drop = FALSE], keys, top[3, ])
    }
  )
}

# A characteristic is "name: value", and need not keep to one row. Those of a
# second channel end in "_ch2".
geo_reading <- function(sheet, path) {
  top <- sheet$top
  header <- match("!series_matrix_table_begin", top[, 1]) + 1
  if (!isTRUE(grepl("^[^!]", top[, 1][header + 1]))) {
    abort_file(
      path, "has no values. For sequencing studies, GEO keeps them in the ",
      "series' supplementary files."
    )
  }
  rows <- grep("^!Sample_(title|source_name|charac)", top[, 1])
  facts <- top[rows, , drop = FALSE]
  keys <- gsub("^!Sample_|_ch1$", "", top[rows, 1])[row(facts)]
  named <- startsWith(keys, "charac") & grepl(": ", facts, fixed = TRUE)
  keys[named] <- paste0(
    sub(": .*", "", facts[named]), sub("^charac[a-z]*", "", keys[named])
  )
  facts[named] <- sub(".*?: ", "", facts[named], perl = TRUE)
  list(
    header = header, id = 1,
    leave = function(columns) {
      end <- grep("^!series_matrix_table_end", columns[[1]])
      if (length(end) == 0) inform("The last line is lacking. Was it cut off?")
      end
    },
    finish = function(data, columns) {
      with_sample_facts(data, facts, keys, top[header, ])
    }
  )
}

# Intensities are taken as logarithms, in which a zero is missing. A table that
# has been worked on may hold logarithms already.
with_log_values <- function(data) {
  ends <- range(data$values, 0, na.rm = TRUE)
  if (ends[1] == 0 && (ends[2] > 100 || is_whole(data$values))) {
    inform("Taking log2 of the intensities, with 0 as missing.")
    data$values <- log2(replace(data$values, which(data$values == 0), NA))
  }
  data
}

# The first of the `genes`, or the first protein where that is unknown or taken.
with_gene_names <- function(data, genes) {
  proteins <- sub(";.*", "", rownames(data$values))
  genes <- sub(";.*", "", genes %||% proteins)
  unknown <- is.na(genes) | duplicated(genes)
  rownames(data$values) <- ifelse(unknown, proteins, genes)
  data
}

maxquant_reading <- function(sheet, path) {
  headings <- chartr(".", " ", sheet$headings)
  kinds <- c("LFQ intensity ", "Reporter intensity corrected ", "Intensity ")
  kind <- Find(function(kind) sum(startsWith(headings, kind)) > 1, kinds)
  if (is.null(kind)) abort_file(path, "has no intensities for each sample.")
  own <- which(startsWith(headings, kind))
  # In labelled runs, "H" and "E1" only sum up columns such as "H E1".
  names <- substring(headings[own], nchar(kind) + 1)
  parts <- grep("^([HML]|[0-9]+) ", names, value = TRUE)
  own <- own[!names %in% c(sub(" .*", "", parts), sub("^[^ ]* ", "", parts))]
  flags <- c(
    "Reverse", "Decoy", "Potential contaminant", "Contaminant",
    "Only identified by site"
  )
  id <- match("Majority protein IDs", headings)
  list(
    id = id, aside = setdiff(seq_along(headings), own),
    leave = function(columns) {
      names(columns) <- chartr(".", " ", names(columns))
      marks <- lapply(columns[names(columns) %in% flags], `%in%`, "+")
      left <- which(Reduce(`|`, marks, FALSE))
      inform("Leaving out ", length(left), " contaminants and decoys.")
      left
    },
    finish = function(data, columns) {
      genes <- columns[chartr(".", " ", names(columns)) == "Gene names"]
      with_short_samples(data, paste0("^", chartr(" ", ".", kind))) |>
        with_gene_names(unlist(genes, use.names = FALSE)) |>
        with_log_values()
    }
  )
}

diann_facts <- c(
  "Protein.Group", "Protein.Ids", "Protein.Names", "Genes", "N.Sequences",
  "First.Protein.Description", "N.Proteotypic.Sequences", "Proteotypic",
  "Stripped.Sequence", "Modified.Sequence", "Precursor.Charge", "Precursor.Id"
)

# The samples are headed by the paths of their raw files.
raw_file_parts <- ".*[/\\\\]|(?i)\\.(raw|d|dia|wiff|mzX?ML|cdf)$"

# The matrices of precursors, protein groups and genes.
diann_reading <- function(sheet, path) {
  id <- intersect(c("Precursor.Id", "Protein.Group", "Genes"), sheet$headings)
  list(
    id = id[1], aside = intersect(diann_facts, sheet$headings),
    finish = function(data, columns) {
      if (id[1] == "Protein.Group") data <- with_gene_names(data, columns$Genes)
      with_log_values(with_short_samples(data, raw_file_parts))
    }
  )
}

# The main report repeats a protein's quantity for each of its precursors.
diann_report_reading <- function(sheet, path) {
  id <- c("Run", "Protein.Group")
  list(
    layout = "long", id = id, variables = "PG.MaxLFQ",
    leave = function(columns) {
      which(duplicated(list2DF(columns[id])) | is.na(columns$Protein.Group))
    },
    finish = function(data, columns) {
      rows <- match(rownames(data$values), columns$Protein.Group)
      with_log_values(with_gene_names(data, columns[["Genes"]][rows]))
    }
  )
}

# Areas, or else heights, in the older export or in the newer.
mzmine_reading <- function(sheet, path) {
  kinds <- sprintf(".Peak.%1$s$|^datafile.*[:.]%1$s$", c("area", "height"))
  own <- Find(any, lapply(kinds, grepl, sheet$headings)) %||%
    !grepl("^row.", sheet$headings)
  list(
    id = grep("^(row.ID|id)$", sheet$headings)[1], aside = which(!own),
    finish = function(data, columns) {
      data <- with_short_samples(data, "^datafile.|(.Peak)?.(area|height)$")
      with_log_values(with_short_samples(data, raw_file_parts))
    }
  )
}

# Rows for the panel, the assay and its IDs stand above the samples, and the
# limits of detection below a gap. Only assays have an ID.
olink_reading <- function(sheet, path) {
  top <- sheet$top
  rows <- match(c("Assay", "OlinkID"), top[, 1])
  if (anyNA(rows)) abort_file(path, "lacks Olink's row \"OlinkID\".")
  list(
    header = rows[1]:rows[2], headings = c("SampleID", top[rows[1], -1]),
    id = 1, aside = which(!startsWith(top[rows[2], ], "OID")),
    na_strings = "No Data", leave = function(columns) {
      first <- columns[[1]]
      ends <- is.na(first) | grepl("^(Max |Plate )?LOD$|^Missing Data", first)
      which(ends | cumsum(ends & cumsum(!ends) > 0) > 0)
    }
  )
}

# An assay may be on several panels. Control samples share their names.
olink_long_reading <- function(sheet, path) {
  id <- c("SampleID", "OlinkID")
  list(
    layout = "long", id = id, variables = "NPX", leave = function(columns) {
      samples <- columns$SampleID
      types <- columns[names(columns) %in% c("SampleType", "AssayType")]
      controls <- Reduce(
        `|`, lapply(types, function(x) !tolower(x) %in% c("sample", "assay")),
        samples %in% samples[duplicated(list2DF(columns[id]))]
      )
      if (any(controls)) {
        inform(
          "Leaving out ", count_of(sum(controls), "row"), " of controls and ",
          "repeated samples: ", name_list(unique(samples[controls]), 3), "."
        )
      }
      which(controls)
    },
    finish = function(data, columns) {
      rows <- match(rownames(data$values), columns$OlinkID)
      with_gene_names(data, columns[["Assay"]][rows])
    }
  )
}

as_proportions <- function(data, columns) {
  if (!any(data$values < 0, na.rm = TRUE)) data$transform <- "clr"
  data
}

# Each clade adds up those below it. Only the lowest rank above strains is kept.
metaphlan_reading <- function(sheet, path) {
  if ("relative_abundance" %in% sheet$headings) {
    abort_file(
      path, "is MetaPhlAn's profile of one sample. Join those of all samples ",
      "with its script merge_metaphlan_tables.py."
    )
  }
  list(
    id = 1, aside = grep("^(NCBI_tax_id|clade_taxid)$", sheet$headings),
    finish = as_proportions, leave = function(columns) {
      letters <- sub("^(.*\\|)?([a-z])__[^|]*$", "\\2", columns[[1]])
      ranks <- match(letters, c("t", "k", "p", "c", "o", "f", "g", "s"), 0)
      left <- which(ranks < max(ranks))
      if (length(left) > 0) {
        inform(
          "Keeping the lowest of the taxonomic ranks, and leaving out ",
          count_of(length(left), "row"), " of strains, sums or unknown reads."
        )
      }
      left
    }
  )
}
