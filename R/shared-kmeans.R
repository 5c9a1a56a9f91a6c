# K-means on the rows of `points`. The random starts are drawn here, before any
# thread runs.
run_kmeans <- function(points, k, runtime, starts = 10) {
  core_kmeans(points, matrix(stats::runif(k * starts), k), runtime)
}
