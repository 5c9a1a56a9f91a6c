# Many subjects: real scans in three forms, each subject's own networks, the
# level of the tests, and a thousand subjects that are loaded by functions.

if (has_real_data("fmri_adhd")) {
  study <- stored("fmri_adhd")
  id <- study$samples$subject
  scans <- split.data.frame(study$x, factor(id, unique(id)))
  matrices <- lapply(scans, function(x) as_covariance(stats::cor(x), nrow(x)))
  fits <- list(
    list = covclust(scans), matrices = covclust(matrices),
    stacked = covclust(study$x, unit = id)
  )
  known <- !is.na(study$truth)
  agreement <- function(fit) ari(study$truth[known], fit$labels[known])
  for (form in names(fits)) {
    fit <- fits[[form]]
    report(paste(form, "ARI"), agreement(fit), at_least = 0.42)
    report(paste(form, "assigned"), mean(fit$labels > 0), at_least = 0.9)
    report(
      paste(form, "ARI with the list"), ari(fits$list$labels, fit$labels),
      at_least = 0.9
    )
  }
  parts <- replicate(20, agreement(covclust(sample(matrices, 64))))
  report(
    "64 of the subjects, mean ARI", mean(parts),
    note = sprintf("standard deviation %.3f", stats::sd(parts))
  )

  # The share of a region's variance that the rest of its network explains.
  explained <- function(x, labels) {
    x <- scale(x)
    rest <- (x %*% outer(labels, seq_len(max(labels)), "=="))[, labels] - x
    r <- colSums(x * rest) / sqrt(colSums(x^2) * colSums(rest^2))
    mean(replace(r, !is.finite(r), 0)^2)
  }
  first <- lapply(scans, function(x) utils::head(x, nrow(x) %/% 2))
  second <- lapply(scans, function(x) utils::tail(x, -(nrow(x) %/% 2)))
  group <- covclust(first)
  kept <- group$labels > 0
  own <- individual_clusters(group, first)
  shares <- vapply(names(scans), function(name) {
    x <- second[[name]][, kept]
    c(explained(x, group$labels[kept]), explained(x, own[name, kept]))
  }, numeric(2))
  report(
    "own networks explain the second half better",
    mean(shares[2, ] > shares[1, ]),
    at_least = 0.9, note = toString(round(rowMeans(shares), 3))
  )

  rejected <- function(x, design, sheet) {
    tests <- test_design(
      fits$list, unname(x), design,
      samples = sheet, measure = "connectivity"
    )
    mean(tests$p_value[tests$term == "patientTRUE"] < 0.05)
  }
  patient <- study$samples$diagnosis[!duplicated(id)] == "ADHD"
  report("diagnoses shuffled, rejected", at_most = 0.07, mean(replicate(
    300, rejected(matrices, ~patient, data.frame(patient = sample(patient)))
  )))
  # Motion adds one signal to all the regions, and patients move more.
  rates <- rowMeans(replicate(300, {
    sheet <- data.frame(patient = sample(patient))
    sheet$motion <- stats::rnorm(length(patient), 3 + sheet$patient, 0.7)
    moved <- Map(function(r, motion) {
      as.matrix(r) + max(motion, 0) / 5
    }, matrices, sheet$motion)
    c(
      rejected(moved, ~patient, sheet),
      rejected(moved, ~ patient + motion, sheet)
    )
  }))
  report("a confounder ignored, rejected", rates[1])
  report("a confounder adjusted for, rejected", rates[2], at_most = 0.07)
}

# Each of 50 files serves for 20 subjects, who differ in one time point.
files <- replicate(50, tempfile())
for (file in files) {
  saveRDS(clustered_data(1000, 400, 8)$x, file, compress = FALSE)
}
loaders <- lapply(rep(files, 20), function(file) {
  as.function(list(bquote({
    x <- readRDS(.(file))
    x[1, ] <- .(stats::rnorm(1))
    x
  })), baseenv())
})
plain <- timed(for (load in loaders) stats::cor(load()), 1)
fitting <- timed(covclust(loaders), 1)
fit <- value_of(fitting)
jobs <- list(
  "covclust()" = fitting,
  "cluster_connectivity()" = timed(cluster_connectivity(fit, loaders), 1),
  "individual_clusters()" = timed(individual_clusters(fit, loaders), 1)
)
for (name in names(jobs)) {
  report(paste("1,000 subjects,", name, "(s)"), jobs[[name]], at_most = 60)
  report_ratio("  speed-up over a loop of cor()", plain, jobs[[name]])
}
report_memory("1,000 subjects, all three calls", at_most = 2, peak_memory(
  {
    fit <- covclust(data)
    list(cluster_connectivity(fit, data), individual_clusters(fit, data))
  },
  loaders
))
unlink(files)
