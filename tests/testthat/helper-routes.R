# The routes by which one table can reach an estimator. Each gives the arguments
# that differ from those for the dense matrix.
routes <- list(
  dense = function(x) list(x = x),
  sparse = function(x) list(x = Matrix::Matrix(x, sparse = TRUE)),
  disk = function(x) list(x = DelayedArray::DelayedArray(x)),
  gap = function(x) list(x = replace(x, 2, NA), na = "pairwise"),
  twice = function(x) list(x = list(x, x))
)

# Only covclust() takes several cohorts.
routes_of <- function(estimator) {
  setdiff(names(routes), c(
    if (estimator != "covclust") "twice",
    if (!requireNamespace("DelayedArray", quietly = TRUE)) "disk"
  ))
}

# Three clusters in data that call for each of the shared settings. Each study
# is a list of arguments.
studies <- function(n = 240, sizes = c(7, 6, 5)) {
  withr::local_seed(1)
  blocks <- function(rows = n) block_data(rows, sizes)$x
  p <- sum(sizes)
  batch <- rep(c("a", "b", "c"), length.out = n)
  few <- rep(1:6, length.out = n)
  many <- rep(seq_len(n / 3), 3)
  noise <- gaussian_matrix(n, 2 * p)
  colnames(noise) <- paste0("n", seq_len(2 * p))
  counts <- count_data(cbind(blocks(), noise), 3, 0.4)
  list(
    plain = list(x = blocks()),
    rank = list(x = exp(blocks()), transform = "rank"),
    counts = list(x = counts, transform = "counts"),
    clr = list(x = counts, transform = "clr"),
    ordinal = list(x = sign(round(blocks() / 2)) + 2, transform = "ordinal"),
    adjust = list(
      x = blocks() + outer(batch == "b", rnorm(p, sd = 4)), adjust = batch
    ),
    within = list(x = blocks() + 3 * gaussian_matrix(6, p)[few, ], unit = few),
    between = list(x = blocks(n / 3)[many, ] + rnorm(n * p) / 2, unit = many),
    weights = list(x = blocks(), weights = runif(n, 0.5, 2))
  )
}

fit_by_route <- function(estimator, study, route) {
  arguments <- c(routes[[route]](study$x), study[-1])
  suppressWarnings(
    quietly(do.call(estimators[[estimator]], arguments)), "covclust_warning"
  )
}
