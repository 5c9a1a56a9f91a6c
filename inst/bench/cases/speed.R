# covclust() and love() on every real data set, and over a sweep of sizes. All
# levels are included.
quiet_love <- function(x) suppressMessages(love(x))
quiet_covclust <- function(...) {
  suppressWarnings(suppressMessages(covclust(...)))
}

# What no method of this kind can beat: one product and its eigenvalues.
floor_time <- function(x) {
  timed(eigen(if (nrow(x) < ncol(x)) tcrossprod(x) else crossprod(x), TRUE), 1)
}

race_on <- function(name) {
  x <- real_set(name)$x
  bulk <- name %in% c(regulon_sets, bulk_go_sets) && installed("WGCNA")
  seconds <- c(
    floor = floor_time(x), covclust = timed(quiet_covclust(x), 2),
    love = timed(quiet_love(x), 1),
    wgcna = if (bulk) with_wgcna(
      timed(blockwiseModules(x, power = 6), 1)
    ) else NA
  )
  c(seconds, over = seconds[["wgcna"]] / seconds[c("covclust", "love")])
}

if (has_real_data()) {
  genes <- c(regulon_sets, bulk_go_sets)
  names <- c(genes, "genes/pbmc", sets_in("items"), "sp500", "fmri")
  table <- t(sapply(names, race_on))
  print_scores("Seconds, and WGCNA's over ours", table)
  if (!anyNA(table[genes, ])) {
    report("Least speed-up: covclust()", min(table[genes, "over.covclust"]), 20)
    report("Least speed-up: love()", min(table[genes, "over.love"]), 10)
  }
}

# A cliff is a tenfold step in one size that costs over 12 times the time.
steps <- list(
  n = list(c(100, 2000, 10), c(1000, 2000, 10), c(10000, 2000, 10)),
  p = list(c(200, 1000, 10), c(200, 10000, 10), c(200, 100000, 10)),
  k = list(c(500, 3000, 3), c(500, 3000, 30), c(500, 3000, 300))
)
for (size in names(steps)) {
  seconds <- lapply(steps[[size]], function(shape) {
    x <- clustered_data(shape[1], shape[2], shape[3])$x
    timed(quiet_covclust(x), 1)
  })
  for (i in 2:3) {
    label <- paste("Ten times", size, "up to", toString(steps[[size]][[i]]))
    report_ratio(label, seconds[[i]], seconds[[i - 1]], at_most = 12)
  }
}
