# Saves what the installed package makes of some files: the result of
# read_variables(), a fit, an outcome model, and their predictions. Run it from
# the root, once for each format version that changes how files are read.
library(covclust)
set.seed(1)
x <- simulate_blocks(60, 12, 3)$x
codes <- replace(x, TRUE, findInterval(scale(x), c(-Inf, -1, 0, 1)))
codes[codes[, 1] == 2, 1] <- 3
answers <- function(words) rbind(colnames(x), array(words[codes], dim(x)))
tables <- list(
  worded = answers(c("Never", "Rarely", "Often", "Always")),
  numbered = answers(c("1 - no", "2 - a bit", "3 - much", "5 - yes")),
  proteins = rbind(
    c("Protein.Group", "Protein.Names", "Genes", paste0("s", 1:60, ".raw")),
    cbind(paste0("P", 1:12), "a", colnames(x), round(t(100 + 10 * x)))
  )
)
fixtures <- lapply(tables, function(cells) {
  file <- tempfile(fileext = ".txt")
  lines <- apply(cells, 1, paste, collapse = "\t")
  writeLines(lines, file)
  data <- read_variables(file)
  fit <- covclust(data)
  model <- regress_outcome(fit, data, x[, 1] + stats::rnorm(60))
  list(
    lines = lines, data = data, fit = fit, model = model,
    scores = predict(fit, file), outcome = predict(model, file)
  )
})
version <- fixtures[[1]]$fit$format_version
path <- sprintf("tests/testthat/fixtures/readings-%d.rds", version)
if (file.exists(path)) stop(path, " exists, and must never change.")
saveRDS(fixtures, path, compress = "xz")
