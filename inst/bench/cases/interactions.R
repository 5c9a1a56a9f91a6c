# test_design(): how often it rejects true nulls. Two factors vary within the
# units, and a group and an age between them. Each unit has its own level, and
# its own response to each factor and to both together.

clusters <- 60
labels <- rep(seq_len(clusters), each = 3)
members <- function(factors) {
  factors[, labels] + stats::rnorm(nrow(factors) * length(labels), sd = 0.2)
}
fit <- covclust(members(matrix(stats::rnorm(500 * clusters), 500)), clusters)

# The samples of each condition in each unit, by the unit's `size`.
patterns <- list(
  "one each, a fifth lacking" = \(size) stats::rbinom(length(size), 1, 0.8),
  "about two each" = function(size) stats::rpois(length(size), 2),
  "cells, very unequal" = \(size) stats::rnbinom(size, 1, mu = 20 * size)
)
rejections <- function(m, pattern, spread) {
  sheet <- expand.grid(a = 0:1, b = 0:1, unit = seq_len(m))
  sheet$group <- sheet$unit %% 2
  sheet$age <- stats::rnorm(m)[sheet$unit]
  counts <- patterns[[pattern]](stats::rlnorm(m, 0, 0.8)[sheet$unit])
  sheet <- list2DF(lapply(sheet, rep, counts))
  own <- \() matrix(stats::rnorm(m * clusters, 0, spread), m)[sheet$unit, ]
  x <- members(with(sheet, {
    own() + own() * (a - 0.5) + own() * (b - 0.5) +
      own() * (a - 0.5) * (b - 0.5) + stats::rnorm(length(a) * clusters)
  }))
  tests <- test_design(
    fit, x, ~ a * b + a * group + age,
    unit = "unit", samples = sheet
  )
  tapply(tests$p_value < 0.05, tests$term, mean)
}
grid <- expand.grid(
  m = c(6, 12, 30, 100), pattern = names(patterns), spread = c(0.2, 1, 3),
  stringsAsFactors = FALSE
)
for (cell in split(grid, seq_len(nrow(grid)))) {
  rates <- rowMeans(replicate(60, do.call(rejections, cell)), na.rm = TRUE)
  report(
    do.call(sprintf, c("%d units, %s, spread %.1f: the worst term", cell)),
    max(rates),
    at_most = 0.07
  )
}
