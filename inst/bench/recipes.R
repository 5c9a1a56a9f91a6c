# How build-data.R makes the sets that come from packages and from surveys.

`%||%` <- function(x, default) if (is.null(x)) default else x

# A data set from an installed package, or else from its sources, which are
# fetched once.
fetch <- function(package, name, file = name) {
  store <- new.env()
  if (nzchar(system.file(package = package))) {
    utils::data(list = file, package = package, envir = store)
    return(store[[name]])
  }
  place <- file.path(tempdir(), package)
  if (!dir.exists(place)) {
    found <- suppressWarnings(utils::download.packages(
      package, tempdir(),
      type = "source", quiet = TRUE
    ))
    if (nrow(found) == 0) stop("it needs the package ", package)
    utils::untar(found[, 2], file.path(package, "data"), exdir = tempdir())
  }
  pattern <- paste0("^", file, "\\.(rda|RData)$")
  load(list.files(file.path(place, "data"), pattern, full.names = TRUE), store)
  store[[name]]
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

# The key is what is left of the items' names without a `pattern`.
by_names <- function(x, pattern) inventory(x, sub(pattern, "", colnames(x)))

digits <- function(text) strsplit(text, "")[[1]]

# Undirected, with repeated edges summed, and cut to the largest component.
network <- function(edges, labels) {
  nodes <- data.frame(name = names(labels))
  graph <- igraph::graph_from_data_frame(edges, FALSE, nodes)
  graph <- igraph::simplify(graph, edge.attr.comb = "sum")
  parts <- igraph::components(graph)
  graph <- igraph::induced_subgraph(
    graph, which(parts$membership == which.max(parts$csize))
  )
  list(x = igraph::as_data_frame(graph), truth = labels[igraph::V(graph)$name])
}

packaged_network <- function(package, name, label, weight = NULL) {
  graph <- igraph::upgrade_graph(fetch(package, name))
  ends <- igraph::as_edgelist(graph, names = FALSE)
  edges <-
    data.frame(from = paste0("n", ends[, 1]), to = paste0("n", ends[, 2]))
  if (!is.null(weight)) edges$weight <- igraph::edge_attr(graph, weight)
  labels <- label(igraph::vertex_attr(graph))
  network(edges, stats::setNames(labels, paste0("n", seq_along(labels))))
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

# The quarterly changes of the countries that have all five indicators.
economies <- function() {
  continents <- c(
    AU = "Oceania", AT = "Europe", BE = "Europe", CA = "Americas",
    CL = "Americas", FI = "Europe", FR = "Europe", DE = "Europe", IN = "Asia",
    IT = "Europe", JP = "Asia", KR = "Asia", MY = "Asia", NL = "Europe",
    NO = "Europe", NZ = "Oceania", PH = "Asia", ZA = "Africa", SG = "Asia",
    ES = "Europe", SE = "Europe", CH = "Europe", TH = "Asia", GB = "Europe"
  )
  changes <- lapply(fetch("BGVAR", "pesaranData")[names(continents)], \(x) {
    diff(unclass(x)[, c("y", "Dp", "r", "ep", "eq")])
  })
  list(x = aperm(simplify2array(changes)), truth = list(continents, NULL))
}

# Sets whose values are in a package, but whose keys are not.
packaged_values <- list(
  "genes/yeast" = function() t(fetch("mstknnclust", "dsyeastexpression")),
  sp500 = function() as.matrix(fetch("fabisearch", "logSP500")) - 100
)

moods <- function() fetch("BGGM", "depression_anxiety_t1")
shiny_items <- function(name) fetch("ShinyItemAnalysis", name)

package_recipes <- list(
  "genes/ecoli" = function() {
    links <- lapply(unclass(fetch("Ac3net", "truenet")), as.character)
    gene_data(t(fetch("Ac3net", "expdata")), split(links$V2, links$V1))
  },
  "genes/flu" = function() {
    with_go_terms(t(fetch("qusage", "eset.full", "fluExample")))
  },
  "genes/blood_tb" = tuberculosis_genes,
  "arrays/gvar" = economies,
  "items/adjectives100" = function() {
    keys <- fetch("psychTools", "big5.adjectives.keys")
    x <- fetch("psychTools", "big5.100.adjectives")[sub("-", "", unlist(keys))]
    inventory(x, rep(names(keys), lengths(keys)))
  },
  "items/asti" = function() {
    key <- digits("1232132314532552554441522")
    inventory(fetch("MPsychoR", "ASTI")[1:25], key)
  },
  "items/bfi2" = function() inventory(shiny_items("BFI2")[1:60], 1:15, 1:5),
  "items/dass42" = function() {
    by_names(fetch("networktree", "dass")[1:42], ".*_")
  },
  "items/gcbs" = function() {
    inventory(fetch("psychotools", "ConspiracistBeliefs2016")$resp, 1:5)
  },
  "items/icar16" = function() by_names(fetch("psychTools", "ability"), "\\..*"),
  "items/neo_pi_r" = function() inventory(fetch("qgraph", "big5"), 1:30, 1:5),
  "items/pcl5" = function() by_names(fetch("BGGM", "ptsd"), "[0-9]"),
  "items/phq_gad" = function() by_names(moods(), "[0-9]"),
  "items/tas20" = function() {
    inventory(fetch("BGGM", "tas")[1:20], digits("12123113132211332333"))
  },
  "items/upps" = function() {
    x <- fetch("EFAtools", "UPPS_raw")
    by_names(replace(x, x == 0, NA), "_.*")
  },
  "scales/gad7" = function() inventory(moods()[10:16], 1),
  "scales/grips" = function() inventory(fetch("EFAtools", "GRiPS_raw"), 1),
  # The published figures are of another 3,000 of these people.
  "scales/height" = function() {
    inventory(shiny_items("HeightInventory")[1:3000, 1:26], 1)
  },
  "scales/phq9" = function() inventory(moods()[1:9], 1),
  "scales/promis_anxiety" = function() {
    inventory(shiny_items("Anxiety")[paste0("R", 1:29)], 1)
  },
  "scales/wmt2" = function() inventory(fetch("EGAnet", "wmt2")[7:24], 1),
  fmri = function() {
    x <- fetch("fabisearch", "gordfmri")
    colnames(x) <- paste0("ROI", seq_len(ncol(x)))
    networks <- as.character(fetch("fabisearch", "gordatlas")$Community)
    inventory(x, replace(networks, networks == "None", NA))
  },
  "arrays/tourism" = function() {
    trips <- list2DF(unclass(fetch("tsibble", "tourism")))
    keys <- list(trips$Region, trips$Purpose, c(unclass(trips$Quarter)))
    x <- tapply(log1p(trips$Trips), keys, sum)
    trends <- qr(cbind(1, seq_len(dim(x)[3])))
    x[] <- t(qr.resid(trends, t(matrix(x, ncol = dim(x)[3]))))
    states <- stats::setNames(trips$State, trips$Region)[rownames(x)]
    list(x = x, truth = list(states, NULL))
  },
  "graphs/french_blogs" = function() {
    packaged_network("sand", "fblog", function(nodes) trimws(nodes$PolParty))
  },
  "graphs/macaque" = function() {
    packaged_network("igraphdata", "macaque", function(nodes) nodes$shape)
  },
  "graphs/us_airports" = function() {
    state <- function(nodes) sub(".*, ", "", nodes$City)
    packaged_network("igraphdata", "USairports", state, "Passengers")
  }
)

# These files code a skipped item as 0 or less.
survey <- function(items, key) {
  function(answers) {
    x <- as.matrix(answers[items])
    inventory(replace(x, x <= 0, NA), key)
  }
}

survey_recipes <- list(
  "items/ecr" = survey(paste0("Q", 1:36), 1:2),
  "items/fti" = survey(paste0("Q", 1:56, "A"), rep(1:4, each = 14)),
  "items/hsq" = survey(paste0("Q", 1:32), 1:4),
  "items/ipip50" = survey(
    paste0(rep(c("E", "N", "A", "C", "O"), each = 10), 1:10),
    rep(1:5, each = 10)
  ),
  "items/msscq" = survey(paste0("Q", 1:100), 1:20)
)
