# The level and power of associate_traits() where samples come in units, beside
# a mixed model with each unit's own slope, and a t test on the units' means.
runs <- 1000
mixed_runs <- 150

# The samples of each unit, and a trait of one of four kinds.
draw_design <- function(kind, units, size, equal) {
  least <- if (kind == "paired") 2 else 1
  sizes <- if (equal) size else size * 10^seq(-1.5, 0, length.out = units)
  sizes <- rep_len(pmax(round(sizes), least), units)
  unit <- rep(seq_len(units), sizes)
  trait <- switch(kind,
    groups = unit %% 2,
    paired = sequence(sizes) %% 2,
    visits = stats::rnorm(units)[unit] + stats::rnorm(length(unit)),
    stages = sequence(sizes) %% 3
  )
  data.frame(unit, trait = if (kind == "stages") factor(trait) else trait)
}

# Each column is one study. A unit's own `response` is to one level or number.
draw_scores <- function(design, response, count) {
  own <- function(sd) {
    matrix(stats::rnorm(max(design$unit) * count, sd = sd), ncol = count)
  }
  own(0.5)[design$unit, ] + own(response)[design$unit, ] * dose(design) +
    stats::rnorm(nrow(design) * count)
}

dose <- function(design) {
  x <- if (is.factor(design$trait)) design$trait == "1" else design$trait
  x - mean(x)
}

our_test <- function(scores, design) {
  covclust:::test_trait(
    scores, design$trait, matrix(1, nrow(design)), design$unit
  )$p_value
}

t_test <- function(scores, design, kind) {
  means <- function(rows) {
    rowsum(scores[rows, ], design$unit[rows]) / tabulate(design$unit[rows])
  }
  if (kind == "paired") {
    changes <- means(design$trait == 1) - means(design$trait == 0)
    apply(changes, 2, function(x) stats::t.test(x)$p.value)
  } else if (kind == "groups") {
    apply(means(TRUE), 2, function(x) {
      stats::cor.test(x, seq_along(x) %% 2)$p.value
    })
  } else {
    NA
  }
}

mixed_test <- function(scores, design, kind) {
  design$dose <- dose(design)
  slopes <- kind != "groups" && nrow(design) > 2 * max(design$unit)
  model <- if (slopes) y ~ trait + (dose || unit) else y ~ trait + (1 | unit)
  apply(scores[, seq_len(mixed_runs)], 2, function(y) {
    fit <- suppressWarnings(lmerTest::lmer(model, cbind(design, y)))
    suppressWarnings(stats::anova(fit))[["Pr(>F)"]]
  })
}

# The effect is set to give our test a power of about 0.6.
level_and_power <- function(kind, units, size, equal, response, mixed) {
  design <- draw_design(kind, units, size, equal)
  null <- draw_scores(design, response, runs)
  rate <- function(p) mean(p < 0.05)
  effect <- exp(stats::uniroot(function(e) {
    rate(our_test(null[, 1:100] + exp(e) * dose(design), design)) - 0.6
  }, c(-5, 4), tol = 0.1)$root)
  both <- function(test, ...) {
    shifted <- null + effect * dose(design)
    c(level = rate(test(null, ...)), power = rate(test(shifted, ...)))
  }
  c(
    ours = both(our_test, design), t = both(t_test, design, kind),
    mixed = both(if (mixed) mixed_test else function(...) NA, design, kind)
  )
}

grid <- expand.grid(
  response = c(0, 0.5), equal = c(TRUE, FALSE), shape = 1:5,
  kind = c("groups", "paired", "visits", "stages"), stringsAsFactors = FALSE
)
grid$units <- c(4, 4, 8, 20, 100)[grid$shape]
grid$size <- c(12, 500, 100, 30, 3)[grid$shape]
grid <- grid[grid$kind != "groups" | grid$response == 0, -3]
mixed <- installed("lmerTest")
rates <- t(do.call(mapply, c(level_and_power, grid, list(mixed = mixed))))
print(cbind(grid, round(rates, 3)), row.names = FALSE, width = 160)

report("Highest level", max(rates[, "ours.level"]), at_most = 0.07)
for (peer in c("t", "mixed")) {
  lead <- rates[, paste0(peer, ".power")] - rates[, "ours.power"]
  lead <- lead[which(rates[, paste0(peer, ".level")] <= 0.07)]
  report(
    paste("Most power lost to the", peer, "test"), max(lead, -1),
    at_most = 0.05,
    note = paste(sum(lead > 0.05), "of", length(lead), "designs")
  )
}
