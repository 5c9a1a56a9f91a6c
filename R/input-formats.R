# Tables whose format says what their cells mean.

# Each format has a `signature`: patterns that all match the rows down to the
# second below the headings, with tabs between their cells. What it `implies` is
# a part of a reading, or a function of the sheet that gives one. That may also
# hold other `headings`, the variables' `descriptions`, a function of the
# columns for the rows to `leave` out, and one to `finish` the result.
table_formats <- function() {
  format <- function(name, signature, variables_in, implies) {
    list(
      name = name, signature = signature, variables_in = variables_in,
      implies = implies
    )
  }
  list(
    format(
      "the output of featureCounts", "^Geneid\tChr\tStart\t", "rows",
      list(id = 1, finish = finish_feature_counts)
    ),
    format("a GCT file", "\\A#1\\.[23]", "rows", gct_reading),
    format("a GEO series matrix", "^!series_matrix_t", "rows", geo_reading),
    format(
      "MaxQuant's protein groups", "(^|\t)Majority.protein.IDs\t", "rows",
      maxquant_reading
    ),
    format(
      "a Qualtrics export",
      "\\{\"ImportId\"|(^|\t)StartDate\t.*\\bFinished(\t|$)", "columns",
      qualtrics_reading
    ),
    format(
      "a Google Forms export",
      "\\A(Timestamp|Zeitstempel|Horodateur|Marca temporal)\t", "columns",
      function(sheet, path) {
        list(aside = c(1, grep("^(Score|Email Address)$", sheet$headings)))
      }
    ),
    format(
      "the abundances of one sample",
      "\t(NumReads|est_counts|expected_count)(\t|$)", "rows",
      function(sheet, path) {
        abort_file(
          path, "has the abundances of one sample. Read those of all samples ",
          "with `tximport::tximport()`, and pass its result."
        )
      }
    )
  )
}

# NULL for a plain table.
implied_reading <- function(sheet, path) {
  rows <- utils::head(sheet$top, sheet$row + 2)
  text <- paste(apply(rows, 1, paste, collapse = "\t"), collapse = "\n")
  has <- function(pattern) grepl(paste0("(?m)", pattern), text, perl = TRUE)
  format <- Find(function(x) all(vapply(x$signature, has, NA)), table_formats())
  if (!is.null(format)) {
    implied <- format$implies
    if (is.function(implied)) implied <- implied(sheet, path)
    side <- format$variables_in
    utils::modifyList(list(
      source = format$name, layout = "wide", variables_in = side,
      own_side = side
    ), implied)
  }
}

# Whole numbers are counts.
with_count_transform <- function(data) {
  if (holds_counts(data$values)) data$transform <- "counts"
  data
}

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
  with_count_transform(data)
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
      found <- c(sum(!is.na(columns[[1]])), length(columns))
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

# Intensities are taken as logarithms, in which a zero is missing.
with_log_values <- function(data) {
  inform("Taking log2 of the intensities, with 0 as missing.")
  data$values <- log2(replace(data$values, which(data$values <= 0), NA))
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

qualtrics_records <- paste0(
  "^((Start|End|Recorded)Date|Status|IPAddress|Progress|Duration.*|Finished|",
  "Recipient.*|External(Data)?Reference|Location.*itude|DistributionChannel|",
  "UserLanguage|Q_[A-Za-z]+.*|SC[0-9]+)$"
)

qualtrics_extras <-
  "_TEXT$|_DO(_|$)|_(First.Click|Last.Click|Page.Submit|Click.Count)$"

# Under the names come the questions, and then Qualtrics' own IDs, in which only
# questions have "QID".
qualtrics_reading <- function(sheet, path) {
  top <- sheet$top
  ids <- grep("{\"ImportId\"", top[, 1], fixed = TRUE)[1]
  row <- if (is.na(ids)) sheet$row else max(ids - 2, 1)
  headings <- top[row, seq_along(sheet$headings)]
  last <- max(row + "Start Date" %in% top[-row, ], ids, na.rm = TRUE)
  records <- if (is.na(ids)) {
    grepl(qualtrics_records, headings)
  } else {
    !grepl("QID", top[ids, seq_along(headings)], fixed = TRUE)
  }
  id <- grep("^ResponseI[dD]$", headings)
  list(
    header = row:last, id = if (length(id) > 0) id[1], decimal = ".",
    aside = which(records | grepl(qualtrics_extras, headings)),
    descriptions = if (last > row) {
      stats::setNames(top[row + 1, seq_along(headings)], headings)
    }
  )
}
