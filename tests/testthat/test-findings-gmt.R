local_findings()

test_that("no name can corrupt a GMT file", {
  path <- withr::local_tempfile()
  write_gmt(fit, path, min_size = 6)
  fields <- strsplit(readLines(path), "\t")
  expect_length(fields, 2)
  expect_equal(fields[[2]][1], "cluster_2")
  expect_setequal(fields[[2]][-(1:2)], colnames(x)[8:13])
  colnames(x)[1:3] <- c("tab\there", "line\r\nbreak", "gr\u00f6\u00dfe")
  expect_warning(
    write_gmt(covclust(x), path, prefix = "a\nb"), "control characters"
  )
  fields <- strsplit(readLines(path, encoding = "UTF-8"), "\t")
  expect_equal(lengths(fields), 9:7)
  expect_true(all(c("tab here", "gr\u00f6\u00dfe") %in% fields[[1]]))
  expect_refused(
    write_gmt(fit, file.path(path, "below")), "argument", "Cannot write"
  )
})

test_that("a GMT file may lack its descriptions", {
  sets <- list(a = c("g1", "g2", "g3"), g4 = c("g5", "g6"))
  lines <- function(...) paste(names(sets), ..., sep = "\t")
  members <- vapply(sets, paste, "", collapse = "\t")
  forms <- list(lines(members), lines("", members), lines(names(sets), members))
  for (form in forms) {
    file <- withr::local_tempfile(lines = form)
    expect_identical(quietly(read_sets(file, paste0("g", 1:9))), sets)
  }
})
