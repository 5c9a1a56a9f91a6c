# Runs the tests with the newest libraries, and fails if any that they are here
# for was skipped.
needed <- c(
  SeuratObject = "5.0", igraph = "2.0", lavaan = "0.6", psych = "2.0",
  haven = "2.0", readxl = "1.0", ggplot2 = "3.5"
)
source("tools/setup.R")
if (length(unmet(needed)) > 0) stop("Lacking ", toString(unmet(needed)))
scratch <- tempfile("library")
dir.create(scratch)
.libPaths(c(scratch, .libPaths()))
install_covclust(".", scratch)

Sys.setenv(NOT_CRAN = "true")
results <- testthat::test_dir(
  file.path("tests", "testthat"),
  package = "covclust", load_package = "installed", reporter = "summary"
)
outcomes <- unlist(lapply(results, `[[`, "results"), recursive = FALSE)
skips <- Filter(function(x) inherits(x, "expectation_skip"), outcomes)
reasons <- vapply(skips, conditionMessage, "")
wrongly <- grep(paste(names(needed), collapse = "|"), reasons, value = TRUE)
if (length(wrongly) > 0) stop("Skipped: ", toString(unique(wrongly)))
