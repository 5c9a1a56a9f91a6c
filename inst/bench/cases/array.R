# The time and memory of cod_array(), and the accuracy of its refined method.
# The paper's tables are in inst/reproduce.
genes <- list(rep(100, 20), rep(10, 5))
data <- simulate_array(100, sizes = genes, shuffle = TRUE)
x <- data$x
peer <- timed(tcrossprod(matrix(x, 2000)), 1)
for (method in c("refined", "published")) {
  ours <- timed(cod_array(x, method = method), 1)
  report_ratio(
    paste("2,000 x 50 x 100 in tcrossprod calls:", method), ours, peer,
    at_most = 10
  )
  report(
    "  ARI of the rows", ari(cluster_labels(value_of(ours)), data$labels[[1]])
  )
}
memory <- peak_memory(cod_array(data), x)
if (!anyNA(memory)) {
  copies <- (memory[["peak"]] - memory[["own"]]) / (8 * length(x))
  report("Peak memory in arrays, the input included", copies, at_most = 4)
}

few <- simulate_array(100)$x
many <- simulate_array(1000)$x
report_ratio(
  "Cost of ten times the observations", timed(cod_array(many)),
  timed(cod_array(few)),
  at_most = 15
)

lowest_ari <- function(n, design, noise = NULL, nested = FALSE) {
  min(rowMeans(replicate(20, {
    data <- simulate_array(n, design, noise, shuffle = TRUE)
    fit <- suppressMessages(cod_array(data$x, nested = nested))
    found <- c(
      lapply(fit$modes, `[[`, "labels"), if (nested) {
        lapply(fit$modes, `[[`, "mean_labels")
      }
    )
    mapply(ari, found, c(data$labels, data$mean_labels))
  })))
}
report("Worst mode's ARI: main design, n = 8", lowest_ari(8, "main"), 0.9)
report("  n = 12", lowest_ari(12, "main"), 0.98)
report(
  "  proportional noise, n = 300", lowest_ari(300, "main", "proportional"), 0.98
)
report("  random noise, n = 300", lowest_ari(300, "main", "random"), 0.98)
report("  Table 1's design, n = 20", lowest_ari(20, "small"), 0.95)
report("  tensor design, n = 10", lowest_ari(10, "tensor"), 0.9)
report(
  "  both nested layers, n = 45", lowest_ari(45, "nested", nested = TRUE), 0.9
)
noise <- function() array(stats::rnorm(3e4), c(50, 30, 20))
report("Share of noise arrays with one cluster a mode", at_least = 0.9, {
  mean(replicate(40, {
    all(suppressMessages(cod_array(noise()))$k == 1)
  }))
})
report("Share without mean signal that get one mean cluster", at_least = 0.9, {
  mean(replicate(20, {
    x <- simulate_array(45, "nested", signal = 0)$x
    length(cod_array(x, nested = TRUE)$mean_blocks) == 1
  }))
})
report("Worst mode's ARI: signed design", lowest_ari(30, "signed"), 0.95)

if (has_real_data()) {
  scores <- t(sapply(sets_in("arrays"), function(name) {
    data <- readRDS(file.path(data_folder, paste0(name, ".rds")))
    key <- data$truth[[1]]
    k <- length(unique(key))
    score <- function(fit) key_agreement(cluster_labels(fit), list(truth = key))
    fit <- cod_array(data$x)
    cells <- scale(t(matrix(data$x, prod(dim(data$x)[1:2]))))
    r <- stats::cor(t(matrix(t(cells), length(key))))
    c(
      default = score(fit), nearest = max(sapply(every_level(fit), score)),
      told = score(cod_array(data$x, c(k, NA))),
      ward_told = ari(cutree(hclust(as.dist(1 - r), "ward.D"), k), key)
    )
  }))
  means <- print_scores("ARI of the first mode", scores)
  report("Real arrays, told k", means[["told"]], means[["ward_told"]] - 0.02)
  report("Real arrays, nearest level", means[["nearest"]], 0.32)
}
