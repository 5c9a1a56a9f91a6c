# Clusters of the given sizes with signed, unequal loadings, then `noise`
# unrelated variables with label 0.
factor_data <- function(n = 200, sizes = c(8, 6, 4), noise = 0, rho = 0.2,
                        loadings = c(0.65, 0.9)) {
  labels <- c(rep(seq_along(sizes), sizes), integer(noise))
  p <- length(labels)
  z <- sqrt(1 - rho) * gaussian_matrix(n, length(sizes)) + sqrt(rho) * rnorm(n)
  l <- runif(p, loadings[1], loadings[2]) * sample(c(-1, 1), p, TRUE)
  l[labels == 0] <- 0
  x <- t(t(z[, pmax(labels, 1), drop = FALSE]) * l) +
    t(t(gaussian_matrix(n, p)) * sqrt(1 - l^2))
  colnames(x) <- paste0("g", seq_len(p))
  list(x = x, labels = labels, loadings = l)
}

# Well separated G-blocks, which every estimator should recover.
block_data <- function(n = 300, sizes = c(7, 6, 5)) {
  labels <- rep(seq_along(sizes), sizes)
  x <- 1.5 * gaussian_matrix(n, length(sizes))[, labels] +
    gaussian_matrix(n, length(labels))
  colnames(x) <- paste0("g", seq_along(labels))
  list(x = x, labels = labels)
}

# The same blocks with about half of the values zero.
sparse_block_data <- function(n = 300, sizes = c(7, 6, 5)) {
  data <- block_data(n, sizes)
  data$x[data$x < 0] <- 0
  data$sparse <- Matrix::Matrix(data$x, sparse = TRUE)
  data
}

ari <- function(a, b) compare_clusters(a, b)[["ari"]]

quietly <- suppressMessages

notes_of <- function(...) paste(quietly(covclust(...))$notes, collapse = " ")

expect_same_partition <- function(a, b) expect_identical(ari(a, b), 1)

expect_refused <- function(code, kind, pattern = NULL) {
  expect_error(code, pattern, class = paste0("covclust_error_", kind))
}

with_each_kernel <- function(check) {
  for (kernels in core_available_kernels()) {
    withr::with_options(list(covclust.kernels = kernels), check(new_runtime()))
  }
}

# The estimators of variable clusters, each with a fixed seed.
estimators <- lapply(
  list(
    covclust = covclust, cod = cod, pecok = pecok,
    corrected_spectral = corrected_spectral, love = love,
    published_love = function(...) love(..., method = "published")
  ),
  function(estimator) function(...) withr::with_seed(1, estimator(...))
)

# Facets within domains. Each of the `modules` adds a factor of its own to five
# variables from anywhere.
layered_data <- function(n = 400, domains = 3, facets = 3, size = 8,
                         modules = 0) {
  domain_of <- rep(seq_len(domains), each = facets)
  z <- 0.7 * gaussian_matrix(n, domains)[, domain_of] +
    0.7 * gaussian_matrix(n, length(domain_of))
  facet <- rep(seq_along(domain_of), each = size)
  module <-
    sample(c(rep(seq_len(modules), 5), integer(length(facet) - 5 * modules)))
  x <- z[, facet] + gaussian_matrix(n, length(facet)) +
    cbind(0, 1.8 * gaussian_matrix(n, modules))[, module + 1]
  colnames(x) <- paste0("g", seq_along(facet))
  list(x = x, domain = domain_of[facet], facet = facet, module = module)
}

# As in expression data: every variable follows several broad factors, and some
# also form tight modules of five.
module_data <- function(n = 120, p = 600, modules = 30) {
  module <- c(rep(seq_len(modules), each = 5), integer(p - 5 * modules))
  loadings <- gaussian_matrix(6, p) * 0.8^(0:5) * 0.6
  x <- gaussian_matrix(n, 6) %*% loadings + gaussian_matrix(n, p) +
    cbind(0, 1.8 * gaussian_matrix(n, modules))[, module + 1]
  colnames(x) <- paste0("g", seq_len(p))
  list(x = x, module = module)
}

all_levels <- function(fit) {
  lapply(cluster_levels(fit)$level, at_level, fit = fit)
}

fit_graph <- function(x, ...) {
  force(x)
  withr::with_seed(1, pabm(x, ...))
}
error_rate <- function(a, b) compare_clusters(a, b)[["misclassification"]]
block_graph <- function(labels, within, between, popularity = 1) {
  own <- outer(labels, seq_len(max(labels)), "==")
  draw_graph(sqrt(ifelse(own, within, between)) * popularity, labels)
}

# Poisson counts of unequal depth, whose log rates vary by `spread` times `z`.
count_data <- function(z, level = 4, spread = 0.7) {
  means <- rep(rnorm(ncol(z), level), each = nrow(z))
  z[] <- rpois(length(z), exp(spread * z + means + rnorm(nrow(z), sd = 0.5)))
  rownames(z) <- paste0("s", seq_len(nrow(z)))
  z
}

most_assigned <- function(fit) max(cluster_levels(fit)$assigned)
