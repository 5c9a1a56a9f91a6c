# Saves a fit of every class, with its data and what its methods give, for the
# installed package's format version. Run it from the root, once for each new
# version.
library(covclust)
set.seed(1)
x <- round(simulate_blocks(60, 12, 3)$x, 3)
batch <- rep(c("a", "b"), 30)
cells <- round(
  simulate_array(24, "nested", sizes = list(3:7, 4:5), signal = 3)$x, 1
)
graph <- as.matrix(simulate_pabm(40, 2, omega = 0.2)$x)
traits <- matrix(stats::rnorm(300), 150)[, c(1, 1, 2, 2)] + stats::rnorm(600)
layered <- round(traits[, rep(1:4, each = 4)] + stats::rnorm(2400), 1)
counts <- replace(x, TRUE, stats::rpois(length(x), exp(3 + x / 3)))
mixed <- round(
  simulate_array(60, sizes = list(c(6, 6), c(5, 5)), overlap = 0.1)$x
)
signed <- round(simulate_array(30, "signed", sizes = list(4:5, 3:4))$x, 1)
broad <- outer(stats::rnorm(150), stats::runif(36, -1, 1))
modules <- round(cbind(layered, matrix(stats::rnorm(3000), 150)) + broad, 1)

# Small data are searched as if they had many variables.
among_many <- function(code) {
  old <- options(covclust.search = c(many_variables = 20))
  on.exit(options(old))
  code
}

entry <- function(fit, data, ...) {
  predicted <- if (inherits(fit, "covclust_pabm")) cbind(1:3, 4:6) else data
  list(
    fit = fit, data = data, newdata = predicted, arguments = list(...),
    labels = cluster_labels(fit), coef = coef(fit), fitted = fitted(fit),
    predict = predict(fit, predicted, ...)
  )
}
fixtures <- list(
  covclust = entry(covclust(x), x),
  adjusted = entry(
    covclust(x, adjust = batch, transform = "rank"), x,
    adjust = batch
  ),
  levels = entry(covclust(layered), layered),
  named = entry(name_clusters(covclust(layered)), layered),
  signed_array = entry(cod_array(signed), signed),
  love_levels = entry(at_level(love(layered), "broad"), layered),
  counts = entry(covclust(counts, transform = "counts"), counts),
  features = entry(covclust(counts, transform = "clr", features = 8), counts),
  weighted_pabm = entry(pabm(graph * outer(1:40, 1:40), min_size = 3), graph),
  weights = entry(covclust(x, weights = rep(1:3, 20)), x),
  units = entry(covclust(x, unit = rep(1:20, 3)), x),
  aliases = entry(name_variables(covclust(x), c(V1 = "first")), x),
  modules = entry(among_many(covclust(modules)), modules),
  only_fine = entry(among_many(covclust(modules, level = "fine")), modules),
  nested_love = entry(among_many(love(modules)), modules),
  overlapping_array = entry(cod_array(mixed, overlap = TRUE), mixed),
  cod = entry(cod(x, linkage = "complete"), x),
  pecok = entry(pecok(x), x),
  corrected_spectral = entry(corrected_spectral(x), x),
  love = entry(love(x), x),
  published_love = entry(love(x, method = "published"), x),
  cod_array = entry(cod_array(cells, nested = TRUE), cells),
  published_cod_array = entry(cod_array(cells, method = "published"), cells),
  pabm = entry(pabm(graph), graph),
  published_pabm = entry(pabm(graph, method = "published"), graph)
)
version <- fixtures$covclust$fit$format_version
path <- file.path(
  "tests", "testthat", "fixtures", sprintf("fits-%d.rds", version)
)
if (file.exists(path)) stop(path, " exists, and must never change.")
saveRDS(fixtures, path, compress = "xz")
