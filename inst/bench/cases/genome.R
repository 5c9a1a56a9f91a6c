# The 12,625 probes of the ALL data.
if (installed("ALL")) {
  probes <- package_data("ALL", "ALL")
  x <- t(Biobase::exprs(probes))
  report_memory(
    "covclust(): peak memory", peak_memory(covclust(data), probes), 1
  )
  report_memory("love(): peak memory", peak_memory(love(data), probes), 1)
  report_memory("cod(), tuned: peak memory", peak_memory(cod(data), probes), 3)

  report_ratio(
    "Time of k = 300 over the default's",
    timed(suppressWarnings(covclust(probes, 300))), timed(covclust(probes)),
    at_most = 3
  )
  sex <- c("41214_at", "38355_at", "37583_at", "38446_at")
  labels <- cluster_labels(covclust(probes))
  report(
    "Size of the clusters with the sex probes", sum(labels %in% labels[sex]),
    at_most = 40
  )

  top <- probes[order(-apply(x, 2, stats::var))[1:2000], ]
  lineage <- associate_traits(covclust(top), top, substr(top$BT, 1, 1) == "T")
  report("Best correlation with lineage", max(abs(lineage$correlation)), 0.9)
}
