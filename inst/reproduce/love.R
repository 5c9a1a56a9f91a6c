# Tables 1 and 2 and Figure 2 of Bing et al. (2020). Columns that start with
# "paper" are its figures.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

table_1 <- expand.grid(n = c(300, 500, 700, 1000), p = 200 * 1:5)
table_1$paper_l1 <- c(
  18, 15, 13, 12, 26, 23, 21, 18, 29, 25, 23, 20, 31, 26, 24, 22, 32, 27, 25, 22
) / 1000
table_1$paper_l2 <- c(
  62, 53, 48, 41, 75, 64, 59, 51, 79, 67, 63, 55, 83, 68, 64, 57, 83, 69, 65, 57
) / 1000
reproduce("Table 1: errors in A", table_1, function(cell) {
  data <- simulate_overlap(cell$n, cell$p, shuffle = TRUE)
  fits <- lapply(methods, function(method) love(data$x, method = method))
  fits$hard <- love(data$x, method = "published", threshold = "hard")
  errors <- lapply(fits, compare_loadings, data$loadings)
  c(
    unlist(lapply(errors, `[`, c("l1", "l2"))),
    refined = c(errors$refined["tfpp"], right_k = fits$refined$k == 20)
  )
})

both_methods <- function(data) {
  unlist(lapply(methods, function(method) {
    pair_rates(love(data$x, method = method), data$loadings)
  }))
}

table_2 <- expand.grid(p = c(100, 500, 1000), n = c(300, 500))
table_2$paper_sn <- c(0.87, 0.86, 0.84, 0.93, 0.87, 0.87)
table_2$paper_sp <- c(0.90, 0.98, 0.97, 0.97, 0.99, 1)
reproduce("Table 2: clusters without overlap", table_2, function(cell) {
  both_methods(simulate_overlap(cell$n, cell$p, design = "5.4", shuffle = TRUE))
})

# Fuzzy K-means from the package e1071, told K, at the exponent and the cut-off
# that suit it best. In this many dimensions the usual exponent of 2 gives every
# variable equal memberships.
fuzzy_kmeans <- function(data, k) {
  rates <- do.call(cbind, lapply(c(1.1, 1.2, 1.3, 1.5), function(exponent) {
    fits <- replicate(5, e1071::cmeans(t(data$x), k, m = exponent), FALSE)
    best <- fits[[which.min(vapply(fits, `[[`, 0, "withinerror"))]]
    vapply(c(0.01, 0.03, seq(0.06, 0.4, 0.02)), function(cut) {
      pair_rates(best$membership > cut, data$loadings)
    }, numeric(2))
  }))
  rates[, which.max(colSums(rates))]
}
reproduce(
  "Figure 2: against fuzzy K-means, p = 500. The paper plots LOVE near 1.",
  data.frame(n = c(300, 500, 1000)), function(cell) {
    data <- simulate_overlap(cell$n, 500, design = "5.3", shuffle = TRUE)
    c(both_methods(data), fuzzy = fuzzy_kmeans(data, 10))
  }
)
