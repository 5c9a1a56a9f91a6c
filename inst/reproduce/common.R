# What the scripts in this folder share. Each takes the number of runs a cell as
# its argument.
library(covclust)
options(width = 150)
set.seed(as.integer(Sys.getenv("COVCLUST_SEED", "1")))
runs <- as.integer(c(commandArgs(TRUE), 20)[1])

ari <- function(a, b) compare_clusters(a, unname(b))[["ari"]]

# One row for each row of `cells`, with the mean and standard error of all that
# `measure` gives, and the share of runs that drew a warning.
reproduce <- function(title, cells, measure) {
  rows <- lapply(seq_len(nrow(cells)), function(i) {
    message("Cell ", i, " of ", nrow(cells))
    values <- do.call(rbind, lapply(seq_len(runs), function(run) {
      warned <- FALSE
      result <- withCallingHandlers(
        suppressMessages(measure(cells[i, , drop = FALSE])),
        warning = function(condition) {
          warned <<- TRUE
          invokeRestart("muffleWarning")
        }
      )
      c(result, warned = warned)
    }))
    apply(values, 2, function(x) {
      sprintf("%.3g (%.1g)", mean(x), stats::sd(x) / sqrt(runs))
    })
  })
  cat(
    "\n", title, "\nMeans of ", runs, " runs, with standard errors.\n",
    sep = ""
  )
  print(cbind(cells, do.call(rbind, rows)), row.names = FALSE)
}

methods <- c(published = "published", refined = "refined")

# The sensitivity and specificity for pairs that share a cluster in `loadings`.
pair_rates <- function(found, loadings) {
  stats::setNames(compare_clusters(found, loadings)[3:4], c("sn", "sp"))
}
