set.seed(1)
pairs <- which(lower.tri(diag(12)) & runif(144) < 0.6, arr.ind = TRUE)
nodes <- paste0("1.", 1:12)
edges <- data.frame(
  from = nodes[pairs[, 1]], to = nodes[pairs[, 2]],
  weight = rep_len(1:2, nrow(pairs))
)

# The weights between the `nodes`, whatever their order.
graph_of <- function(x, weighted = TRUE, names = nodes) {
  network <- quietly(read_network(x, weighted))
  places <- match(names, network$variables[network$used])
  as.matrix(network$graph)[places, places]
}
expected <- graph_of(edges)

test_that("names that look like numbers stay as the file has them", {
  expect_equal(graph_of(saved(rbind(names(edges), as.matrix(edges)))), expected)
  long <- paste0(strrep("9", 17), 11:22)
  cells <- rbind(c("from", "to"), array(long[pairs], dim(pairs)))
  expect_equal(graph_of(saved(cells), names = long), sign(expected))
  noted <- saved(pairs, " ", above = c("% sym", "% 40 12 12"))
  expect_equal(graph_of(noted, names = 1:12), sign(expected))
  file <- withr::local_tempfile(fileext = ".csv")
  write.csv(`dimnames<-`(expected, list(1:12, 1:12)), file)
  expect_equal(graph_of(file, names = 1:12), expected)
})

test_that("GraphML, GML, Pajek and Matrix Market give their graph", {
  skip_if_not_installed("igraph")
  graph <- igraph::graph_from_data_frame(edges, FALSE)
  for (format in c("graphml", "gml")) {
    file <- withr::local_tempfile()
    igraph::write_graph(graph, file, format)
    expect_equal(graph_of(file), expected)
    expect_refused(covclust(file), "type", "pabm")
    writeLines(head(readLines(file), -20), file)
    expect_refused(pabm(file), "file")
  }
  writeLines(c(
    "*Vertices 12", sprintf("%d \"%s\" 0.1 0.2", 1:12, nodes), "*Edges",
    paste(pairs[, 1], pairs[, 2], edges$weight)
  ), file)
  expect_equal(graph_of(file), expected)
  Matrix::writeMM(Matrix::drop0(expected), file)
  expect_equal(graph_of(file, names = 1:12), expected)
  writeLines("*Vertices 900000000000", file)
  expect_refused(pabm(file), "memory")
})

test_that("a line of SIF may have several targets, or none", {
  targets <- split(edges$to, edges$from)
  for (sep in c(" ", "\t")) {
    lines <- vapply(targets, paste, "", collapse = sep)
    lines <- c(paste(names(targets), "pp", lines, sep = sep), "alone")
    file <- withr::local_tempfile(lines = c(lines, lines[1]), fileext = ".sif")
    expect_equal(graph_of(file), sign(expected))
    expect_message(read_network(file, TRUE), "isolated node: \"alone\"")
  }
})

test_that("a column that is taken as weights is said to mean closeness", {
  names(edges)[3] <- "distance"
  expect_message(read_network(edges, TRUE), "larger means closer")
})
