# The other real data sets, and a sweep of sizes.

time_each <- function(title, inputs, fit) {
  seconds <- vapply(inputs, function(x) c(timed(quietly(fit(x)), 1)), 0)
  cat("Seconds:", title, "\n")
  print(round(seconds, 2), width = 160)
}

if (has_real_data()) {
  names <- c(sets_in("items"), present(c("genes/pbmc", "sp500", "fmri")))
  tables <- sapply(names, function(name) real_set(name)$x)
  time_each("covclust()", tables, covclust)
  edges <- Sys.glob(file.path(data_folder, "*", "edges.csv"))
  time_each("pabm()", c(
    sapply(sets_in("graphs"), function(name) stored(name)$x, simplify = FALSE),
    stats::setNames(lapply(edges, utils::read.csv), basename(dirname(edges)))
  ), pabm)
  arrays <- present(c("eeg", "fama_french", "vegf_mouse"))
  time_each("cod_array()", sapply(arrays, stored, simplify = FALSE), cod_array)
}

raw <- paste0("genes/", c("mouse_liver_cohorts", "human_liver_counts.txt.gz"))
if (has_real_data(raw)) {
  time_each("covclust() on raw files", list(
    cohorts = list(stored(raw[1])[1:2], na = "impute"),
    counts = list(
      utils::read.delim(file.path(data_folder, raw[2])),
      variables_in = "rows", transform = "counts"
    )
  ), function(arguments) do.call(covclust, arguments))
}

# A cliff is a tenfold step in one size that costs over 15 times the time.
steps <- list(
  n = list(c(100, 2000, 10), c(1000, 2000, 10), c(10000, 2000, 10)),
  p = list(c(200, 1000, 10), c(200, 10000, 10), c(200, 100000, 10)),
  k = list(c(500, 3000, 3), c(500, 3000, 30), c(500, 3000, 300))
)
for (size in names(steps)) {
  seconds <- lapply(steps[[size]], function(shape) {
    x <- clustered_data(shape[1], shape[2], shape[3])$x
    timed(quietly(covclust(x)), 2)
  })
  for (i in 2:3) {
    shape <- format(steps[[size]][[i]], scientific = FALSE, trim = TRUE)
    label <- paste("Ten times", size, "up to", toString(shape))
    report_ratio(label, seconds[[i]], seconds[[i - 1]], at_most = 15)
  }
}
