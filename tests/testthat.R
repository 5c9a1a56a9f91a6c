library(testthat)
library(covclust)

# CRAN allows little time, so it runs only these files. NOT_CRAN=true runs all.
quick <- c(
  "compare-clusters", "core-(cod|data|factors|linalg)",
  "est-(cod|covclust|love|pecok|array-overlap|pabm-components|pabm-levels)",
  "findings-(enrichment|hubs|items|membership|names|scales)",
  "fit(-saved|-tidy)?", "input-(cells|formats|frame|matching|worded)",
  "interface", "plot", "utils-runtime"
)
test_check("covclust", filter = if (Sys.getenv("NOT_CRAN") != "true") {
  paste0("^(", paste(quick, collapse = "|"), ")$")
})
