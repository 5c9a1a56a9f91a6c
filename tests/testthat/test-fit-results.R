test_that("results of one level are not shown under another's clusters", {
  set.seed(1)
  x <- layered_data()$x
  broad <- at_level(covclust(x), "broad")
  fine <- at_level(broad, "fine")
  file <- withr::local_tempfile()
  traits <- associate_traits(broad, x, x[, 1])
  sets <- enrich_clusters(broad, cluster_sets(fine))
  for (part in list(traits, subset(traits, cluster < 3))) {
    expect_refused(
      write_report(fine, file = file, traits = part), "argument",
      "at_level\\(fit, 1\\)"
    )
  }
  expect_refused(write_report(fine, file = file, enrichment = sets), "argument")
  expect_refused(
    write_report(covclust(x, 4), file = file, traits = traits), "argument",
    "another fit"
  )
  write_report(broad, file = file, traits = traits, enrichment = sets)
  expect_match(readLines(file), "Enrichment", all = FALSE)
})
