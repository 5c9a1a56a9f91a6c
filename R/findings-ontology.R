# Gene symbols and the Gene Ontology, from Bioconductor's annotation databases.

is_annotation_db <- function(x) isS4(x) && inherits(x, c("OrgDb", "ChipDb"))

check_unused_keytype <- function(keytype) {
  if (!is.null(keytype)) {
    abort("argument", "`keytype` applies to an annotation database.")
  }
}

# The kinds of names that are tried, the commonest first.
gene_keytypes <- c(
  "PROBEID", "ENSEMBL", "SYMBOL", "ENTREZID", "ORF", "TAIR", "FLYBASE",
  "WORMBASE", "GID", "UNIPROT", "REFSEQ", "GENENAME"
)

# Of several `namings` of the same variables, the first that is mostly of one
# kind, or else the best match: its `keys`, NA where unknown, and their `type`.
database_keys <- function(db, namings, keytype) {
  types <- AnnotationDbi::keytypes(db)
  types <- if (is.null(keytype)) {
    intersect(gene_keytypes, types)
  } else {
    check_choice(keytype, types)
  }
  best <- list(count = 0)
  for (type in types) {
    known <- AnnotationDbi::keys(db, type)
    for (names in namings) {
      if (type %in% c("ENSEMBL", "REFSEQ")) names <- sub("\\.\\d+$", "", names)
      keys <- known[match(names, known)]
      count <- sum(!is.na(keys))
      if (count > best$count) {
        best <- list(keys = keys, type = type, count = count)
      }
    }
    if (best$count > length(namings[[1]]) / 2) break
  }
  report_keys(best, namings[[1]], keytype)
  best
}

# Symbols of one species match a few of another's, and numbers match by chance.
report_keys <- function(found, names, keytype) {
  text <- paste0(
    big_number(found$count), " of the ", big_number(length(names)),
    " variables (", name_list(names, 2), ") are in the database",
    if (found$count > 0) paste(" as", found$type), "."
  )
  advice <- " Check the species, or say what the names are in `keytype`."
  if (found$count == 0) abort("names", text, advice)
  if (found$count < least_matching_share * length(names)) {
    warn("Only ", text, advice)
  } else if (is.null(keytype)) {
    inform(text)
  }
}

# A `key` and a `value` for each entry of the database's `column`.
look_up <- function(db, found, column) {
  keys <- unique(found$keys[!is.na(found$keys)])
  if (!column %in% AnnotationDbi::columns(db)) {
    abort("unsupported", "The database has no column ", column, ".")
  }
  rows <- suppressMessages(AnnotationDbi::select(db, keys, column, found$type))
  known <- !is.na(rows[[column]])
  list(key = rows[[found$type]][known], value = rows[[column]][known])
}

# Yeast's database has its symbols under another heading.
gene_symbols <- function(db, found) {
  column <- c(intersect("SYMBOL", AnnotationDbi::columns(db)), "GENENAME")[1]
  entries <- look_up(db, found, column)
  entries$value[match(found$keys, entries$key)]
}

# The `terms` of these ontologies, and which genes each of them has: a matrix
# with a row for each of the `genes` that has any. A gene belongs to the terms
# above its own too. Adding those here is ten times faster than the database's
# column GOALL.
ontology_sets <- function(db, found, ontology) {
  suppressMessages(
    check_installed("GO.db", "The Gene Ontology", bioconductor = TRUE)
  )
  entries <- look_up(db, found, "GO")
  links <- do.call(rbind, lapply(ontology, function(name) {
    map <- getExportedValue("GO.db", paste0("GO", name, "ANCESTOR"))
    as.matrix(AnnotationDbi::toTable(map))
  }))
  ids <- unique(links[, 1])
  links <- rbind(links[links[, 2] %in% ids, ], cbind(ids, ids))
  inside <- entries$value %in% ids
  if (!any(inside)) abort("names", "No variable has a term of the ontology.")
  genes <- unique(entries$key[inside])
  pattern <- function(rows, columns, names) {
    Matrix::sparseMatrix(
      match(rows, names), match(columns, ids),
      dims = c(length(names), length(ids)), dimnames = list(NULL, ids)
    )
  }
  own <- pattern(entries$key[inside], entries$value[inside], genes)
  all <- Matrix::`%&%`(own, pattern(links[, 1], links[, 2], ids))
  list(genes = genes, known = matrix_values(all, "sets"))
}

# Turns the IDs in the `set` of a result into the terms' names.
with_terms <- function(result) {
  ids <- unique(c("GO:0008150", result$set))
  terms <- suppressMessages(
    AnnotationDbi::select(GO.db::GO.db, ids, c("TERM", "ONTOLOGY"))
  )
  places <- match(result$set, terms$GOID)
  result <- add_after(result, "set", "id", result$set)
  result$set <- terms$TERM[places]
  add_after(result, "id", "ontology", terms$ONTOLOGY[places])
}
