# Tables 1 and 2 and Figure 1 of Lee, Deng and Ning. Columns that start with
# "paper" are its figures.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

mode_ari <- function(data, ...) {
  fit <- cod_array(data$x, ...)
  vapply(seq_along(data$labels), function(mode) {
    ari(cluster_labels(fit, mode), data$labels[[mode]])
  }, numeric(1))
}
both_methods <- function(data) {
  unlist(lapply(methods, function(method) mode_ari(data, method = method)))
}

table_1 <- data.frame(
  n = 20 * 1:5, paper1 = c(0.498, 0.994, 1, 1, 1),
  paper2 = c(0.272, 0.956, 0.998, 0.993, 0.996),
  paper_split1 = c(0, 0.064, 0.564, 0.969, 0.985),
  paper_split2 = c(0, 0.071, 0.165, 0.683, 0.953)
)
reproduce("Table 1: ARI of rows (1) and columns (2)", table_1, function(cell) {
  data <- simulate_array(cell$n, "small", shuffle = TRUE)
  c(
    both_methods(data),
    split = mode_ari(data, method = "published", sample_splitting = TRUE)
  )
})

table_2 <- data.frame(
  n = 10 * 1:5, paper1 = c(0.086, 0.664, 0.759, 0.786, 0.811),
  paper2 = c(0, 0.31, 0.794, 0.868, 0.875),
  paper3 = c(0.445, 0.89, 0.933, 0.903, 0.989)
)
reproduce("Table 2: ARI of a tensor's modes", table_2, function(cell) {
  both_methods(simulate_array(cell$n, "tensor", shuffle = TRUE))
})

# The paper gives no sizes for the five clusters of its 15 columns.
designs <- list(
  main = NULL,
  unbalanced = list(c(3, 6, 6, 8, 10, 10, 12, 12, 14, 19), c(2, 3, 3, 3, 4))
)
cells <- expand.grid(
  n = c(12, 18, 30), noise = c("homogeneous", "proportional", "random"),
  design = names(designs), stringsAsFactors = FALSE
)
title <- "Figures 8 to 13: ARI by weight (main design: near 1 at n = 18)"
reproduce(title, cells, function(cell) {
  data <- simulate_array(
    cell$n, "main", cell$noise, designs[[cell$design]],
    shuffle = TRUE
  )
  weights <- stats::setNames(nm = c("naive", "one_step", "two_step"))
  c(unlist(lapply(weights, function(weight) {
    mode_ari(data, method = "published", weights = weight)
  })), refined = mode_ari(data))
})

title <- "Not in the paper: overlap in 60 x 60 matrices, by pairs of levels"
reproduce(title, data.frame(overlap = c(0, 1 / 3)), function(cell) {
  data <-
    simulate_array(50, sizes = rep(list(rep(10, 6)), 2), overlap = cell$overlap)
  fit <- cod_array(data$x, overlap = TRUE)
  unlist(lapply(c(rows = 1, columns = 2), function(mode) {
    found <- coef(fit, mode) != 0
    truth <- data$loadings[[mode]] != 0
    if (cell$overlap == 0) truth <- outer(data$labels[[mode]], 1:6, "==")
    c(pair_rates(unname(found), truth), several = sum(rowSums(found) > 1))
  }))
})
