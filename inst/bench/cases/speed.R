# Bulk gene sets against WGCNA. All levels are included.

# The products that the method cannot do without: the smaller Gram matrix with
# its eigenvectors, by OpenBLAS, and one comparison of all pairs of variables.
floor_time <- function(x) {
  unit <- scale(x) / sqrt(nrow(x) - 1)
  runtime <- covclust:::new_runtime()
  c(timed({
    eigen(if (nrow(x) < ncol(x)) tcrossprod(x) else crossprod(x), TRUE)
    covclust:::core_exact_neighbours(unit, 8L, TRUE, runtime)
  }))
}

race_on <- function(x) {
  seconds <- c(
    floor = floor_time(x), covclust = timed(quietly(covclust(x))),
    fine = timed(quietly(covclust(x, level = "fine"))),
    love = timed(quietly(love(x))), wgcna = NA
  )
  if (installed("WGCNA")) {
    seconds[["wgcna"]] <- with_wgcna(timed(blockwiseModules(x, power = 6), 1))
  }
  c(seconds, over = seconds[["wgcna"]] / seconds[c("covclust", "fine", "love")])
}

if (has_real_data()) {
  genes <- present(c(regulon_sets, bulk_go_sets))
  table <- t(sapply(genes, function(name) race_on(real_set(name)$x)))
  print_scores("Seconds, and WGCNA's over ours", table)
  if (!anyNA(table)) {
    report("Least speed-up: covclust()", min(table[, "over.covclust"]), 25)
    report("Least speed-up: love()", min(table[, "over.love"]), 12)
  }
}

if (installed("ALL")) {
  race <- race_on(t(Biobase::exprs(package_data("ALL", "ALL"))))
  print(round(rbind(ALL = race), 3), width = 160)
  if (!anyNA(race)) {
    report("Speed-up on ALL", race[["over.covclust"]], 70)
    report("  of the fine level alone", race[["over.fine"]], 100)
  }
}
