# Measures covclust against its peers. Speeds are ratios of times taken in this
# run, on two threads.
#
#   Rscript inst/bench/run.R            all cases
#   Rscript inst/bench/run.R cod pabm   only these files of cases/
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
for (part in c("measure.R", "real-data.R", "peers.R", "cells.R")) {
  source(file.path(folder, part))
}
library(covclust)

known <- sub("\\.R$", "", list.files(file.path(folder, "cases"), "\\.R$"))
cases <- if (length(commandArgs(TRUE)) > 0) commandArgs(TRUE) else known
if (!all(cases %in% known)) stop("The cases are ", toString(known), ".")

cat(R.version.string, "\nBLAS:", extSoftVersion()[["BLAS"]], "\n")
cat("OpenBLAS threads:", Sys.getenv("OPENBLAS_NUM_THREADS", "all"), "\n")
cat("Kernels:", covclust:::core_available_kernels()[1], "\n")
for (case in cases) {
  cat("\n==", case, "\n")
  set.seed(as.integer(Sys.getenv("COVCLUST_SEED", "1")))
  path <- file.path(folder, "cases", paste0(case, ".R"))
  suppressMessages(source(path, local = new.env()))
}
