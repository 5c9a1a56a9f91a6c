# What `code` prints in a new R process, after the shell command `before`.
in_new_process <- function(code, before = "") {
  script <- withr::local_tempfile()
  writeLines(c("library(covclust)", deparse(substitute(code))), script)
  rscript <- file.path(R.home("bin"), "Rscript")
  system(
    paste(before, shQuote(rscript), shQuote(script)),
    intern = TRUE,
    timeout = 120
  )
}
