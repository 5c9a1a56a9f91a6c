# Draws the README's pictures, with the installed package. Run it from the root.
library(covclust)
picture <- function(name, draw) {
  path <- file.path("man", "figures", paste0("README-", name, ".png"))
  grDevices::png(path, 6, 5.5, "in", res = 100)
  on.exit(grDevices::dev.off())
  draw()
}

example <- function(name) system.file("extdata", name, package = "covclust")
counts <- read_variables(example("counts.txt.gz"))
picture("genes", function() plot(covclust(counts), counts))

fit <- covclust(psych::bfi[1:25], na = "pairwise")
picture("items", function() plot(fit, psych::bfi))
