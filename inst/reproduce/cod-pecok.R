# Figure 1 of the supplement to Bunea et al. (2020). It gives curves and no
# numbers, and no PECOK at p = 1,600. It tunes on a second data set of size n;
# here all tuning is within the one. A second argument, "large", sets p = 1,600.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

cells <- expand.grid(
  n = c(100, 300, 500, 900), design = c("M1", "M2", "M1S", "M1P"),
  p = if ("large" %in% commandArgs(TRUE)) 1600 else 200,
  stringsAsFactors = FALSE
)
title <- paste(
  "Share of exact recoveries. In the paper's plots COD nears 1 from n = 300 to",
  "500, PECOK leads at n = 100, and PECOK stays near 0.4 on M1S."
)
reproduce(title, cells, function(cell) {
  data <- simulate_blocks(
    cell$n, cell$p,
    design = cell$design, shuffle = TRUE, redraw = "equal"
  )
  fits <- list(
    cod = cod(data$x), cod_cc = cod(data$x, linkage = "components"),
    cod_average = cod(data$x, linkage = "average"), pecok = pecok(data$x),
    spectral = corrected_spectral(data$x),
    weighted = corrected_spectral(data$x, weighted = TRUE),
    covclust = covclust(data$x)
  )
  vapply(fits, ari, numeric(1), data$labels) == 1
})
