# How build-data.R makes the networks.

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

numbered <- function(labels) {
  stats::setNames(labels, paste0("n", seq_along(labels)))
}

numbered_edges <- function(graph) {
  ends <- igraph::as_edgelist(graph, names = FALSE)
  data.frame(from = paste0("n", ends[, 1]), to = paste0("n", ends[, 2]))
}

packaged_network <- function(package, name, label, weight = NULL) {
  graph <- igraph::upgrade_graph(fetch(package, name))
  edges <- numbered_edges(graph)
  if (!is.null(weight)) edges$weight <- igraph::edge_attr(graph, weight)
  network(edges, numbered(label(igraph::vertex_attr(graph))))
}

# A weight counts the kinds of tie. Members of two groups get no label.
aarhus <- function() {
  lines <- fetch_lines("multinet", "extdata/aucs.mpx")
  parts <- split(lines, cumsum(startsWith(lines, "#")))
  read <- function(part) utils::read.csv(text = part[-1], header = FALSE)
  people <- read(parts[[2]])
  ties <- read(parts[[3]])
  ends <- lapply(ties[1:2], match, people$V1)
  ties <- unique(data.frame(
    from = paste0("n", do.call(pmin, ends)),
    to = paste0("n", do.call(pmax, ends)), kind = ties$V3
  ))
  groups <- replace(people$V2, grepl("/", people$V2), NA)
  network(cbind(ties[1:2], weight = 1), numbered(groups))
}

# The living taxa come first, sorted by kind. The kinds are model-labelled.
florida_bay <- function() {
  web <- igraph::upgrade_graph(fetch("igraphdata", "foodwebs")$baydry)
  kinds <- c(
    producer = 14, microfauna = 12, invertebrate = 26, fish = 48, bird = 16,
    reptile = 4, mammal = 2
  )
  edges <- numbered_edges(igraph::induced_subgraph(web, seq_len(sum(kinds))))
  network(edges, numbered(rep(names(kinds), kinds)))
}

world_trade <- function() {
  flows <- fetch("gravity", "gravity_no_zeros")
  arcs <- data.frame(from = flows$iso_o, to = flows$iso_d, weight = flows$flow)
  codes <- fetch("countrycode", "codelist")
  countries <- sort(union(arcs$from, arcs$to))
  continents <- codes$continent[match(countries, codes$iso3c)]
  c(network(arcs, stats::setNames(continents, countries)), list(arcs = arcs))
}

graph_recipes <- list(
  "graphs/aarhus" = aarhus,
  "graphs/florida_bay" = florida_bay,
  "graphs/french_blogs" = function() {
    packaged_network("sand", "fblog", function(nodes) trimws(nodes$PolParty))
  },
  "graphs/macaque" = function() {
    packaged_network("igraphdata", "macaque", function(nodes) nodes$shape)
  },
  "graphs/us_airports" = function() {
    state <- function(nodes) sub(".*, ", "", nodes$City)
    packaged_network("igraphdata", "USairports", state, "Passengers")
  },
  world_trade = world_trade
)
