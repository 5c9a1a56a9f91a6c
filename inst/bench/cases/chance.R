# How often unrelated variables of five kinds give no cluster at any level.
noise_kinds <- list(
  normal = function(n, p) list(matrix(stats::rnorm(n * p), n)),
  skewed = function(n, p) list(matrix(stats::rlnorm(n * p), n)),
  counts = function(n, p) list(noise_counts(n, p, 1), transform = "counts"),
  shares = function(n, p) list(noise_counts(n, p, 1), transform = "clr"),
  sparse = function(n, p) {
    list(Matrix::drop0(noise_counts(n, p, -1.5)), transform = "counts")
  }
)

noise_counts <- function(n, p, level) {
  means <- exp(outer(stats::rnorm(n, 0, 0.4), stats::rnorm(p, level, 1.5), "+"))
  matrix(stats::rnbinom(n * p, 10, mu = means), n)
}

for (kind in names(noise_kinds)) {
  clean <- vapply(rep(c(6, 12, 30, 100, 500), 8), function(n) {
    fit <- do.call(covclust, noise_kinds[[kind]](n, 1000))
    all(cluster_levels(fit)$k == 0)
  }, logical(1))
  report(paste("Runs with no cluster:", kind), mean(clean), 0.9)
}
