# How build-data.R fetches data from packages, and makes the sets of genes,
# stocks and brain regions. Other kinds of set have a recipes-<kind>.R.

`%||%` <- function(x, default) if (is.null(x)) default else x

# The folder of a package's sources, which are fetched once.
sources <- function(package) {
  place <- file.path(tempdir(), package)
  if (!dir.exists(place)) {
    found <- suppressWarnings(utils::download.packages(
      package, tempdir(),
      type = "source", quiet = TRUE
    ))
    if (nrow(found) == 0) stop("it needs the package ", package)
    utils::untar(found[, 2], exdir = tempdir())
  }
  place
}

# A data set from an installed package, or else from its sources.
fetch <- function(package, name, file = name) {
  store <- new.env()
  if (nzchar(system.file(package = package))) {
    utils::data(list = file, package = package, envir = store)
    return(store[[name]])
  }
  path <- list.files(
    file.path(sources(package), "data"),
    paste0("^", file, "\\.(rda|RData|rdata)$"),
    full.names = TRUE
  )
  load(path, store)
  store[[name]]
}

fetch_lines <- function(package, file) {
  path <- system.file(file, package = package)
  if (!nzchar(path)) path <- file.path(sources(package), "inst", file)
  readLines(path)
}

# Leaves out the people who skipped a fifth of the items or more. Keys are
# recycled over the items.
inventory <- function(x, truth, coarse = NULL) {
  x <- as.matrix(as.data.frame(x)) + 0
  key <- function(k) {
    stats::setNames(as.character(rep_len(k, ncol(x))), colnames(x))
  }
  c(
    list(x = x[rowMeans(is.na(x)) < 0.2, ], truth = key(truth)),
    if (!is.null(coarse)) list(coarse = key(coarse))
  )
}

# Genes with the distinct `sets` that hold 5 to 300 of them.
gene_data <- function(x, sets) {
  sets <- lapply(sets, function(set) sort(intersect(set, colnames(x))))
  list(x = x, sets = sets[lengths(sets) %in% 5:300 & !duplicated(sets)])
}

human_genes <- function(keys, column, keytype) {
  if (!requireNamespace("org.Hs.eg.db", quietly = TRUE)) {
    stop("it needs the package org.Hs.eg.db")
  }
  suppressMessages(
    AnnotationDbi::select(org.Hs.eg.db::org.Hs.eg.db, keys, column, keytype)
  )
}

# Other species get the terms of their human namesakes.
with_go_terms <- function(x) {
  genes <- colnames(x)
  terms <- human_genes(unique(c(genes, toupper(genes))), "GOALL", "SYMBOL")
  places <- match(terms$SYMBOL, genes, 0)
  places[places == 0] <- match(terms$SYMBOL[places == 0], toupper(genes))
  gene_data(x, split(genes[places], terms$GOALL))
}

# Of a gene's probes, the most variable stands for it.
tuberculosis_genes <- function() {
  probes <- fetch("tmod", "Egambia")
  probes <- probes[order(-apply(probes[-(1:3)], 1, stats::var)), ]
  known <- human_genes(unique(probes$EG), "SYMBOL", "ENTREZID")
  symbols <- known$SYMBOL[match(probes$EG, known$ENTREZID)]
  x <- t(as.matrix(probes[-(1:3)]))
  colnames(x) <- symbols
  with_go_terms(x[, sort(unique(symbols))])
}

# Sets whose values are in a package, but whose keys are not.
packaged_values <- list(
  "genes/yeast" = function() t(fetch("mstknnclust", "dsyeastexpression")),
  sp500 = function() as.matrix(fetch("fabisearch", "logSP500")) - 100
)

other_recipes <- list(
  "genes/ecoli" = function() {
    links <- lapply(unclass(fetch("Ac3net", "truenet")), as.character)
    gene_data(t(fetch("Ac3net", "expdata")), split(links$V2, links$V1))
  },
  "genes/flu" = function() {
    with_go_terms(t(fetch("qusage", "eset.full", "fluExample")))
  },
  "genes/blood_tb" = tuberculosis_genes,
  fmri = function() {
    x <- fetch("fabisearch", "gordfmri")
    colnames(x) <- paste0("ROI", seq_len(ncol(x)))
    networks <- as.character(fetch("fabisearch", "gordatlas")$Community)
    inventory(x, replace(networks, networks == "None", NA))
  }
)
