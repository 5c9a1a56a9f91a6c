# pecok() against cord, a plain ADMM in R and a plain loop in C++.
if (installed("cord")) {
  x <- simulate_blocks(300, 1600, shuffle = TRUE)$x
  ours <- timed(pecok(x, 10))
  report("Certified at p = 1,600", as.numeric(value_of(ours)$sdp$certified), 1)
  peer <- timed(cord::cord(x, kendall = FALSE))
  report_ratio("Speed-up over cord", peer, ours, 20)
}

# The same splitting with full eigendecompositions, run until its bound is
# within 0.1% of the optimum.
plain_admm <- function(w, k, optimum) {
  p <- nrow(w)
  centre <- function(m) m - outer(rowMeans(m), colMeans(m), "+") + mean(m)
  rho <- norm(centre(w), "F") / sqrt(k)
  z <- u <- 0 * w
  for (iteration in 1:1000) {
    e <- eigen(centre(z - u + w / rho), symmetric = TRUE)
    kept <- e$values - max((cumsum(e$values) - (k - 1)) / seq_len(p))
    b <- crossprod(t(e$vectors[, kept > 0]) * sqrt(kept[kept > 0])) + 1 / p
    state <- 1.6 * b - 0.6 * z + u
    residuals <- c(norm(b - pmax(state, 0), "F"), norm(pmax(state, 0) - z, "F"))
    z <- pmax(state, 0)
    u <- state - z
    if (iteration %% 10 == 0) {
      m <- w - rho * u
      values <- eigen(centre(m), symmetric = TRUE, only.values = TRUE)$values
      if (sum(m) / p + sum(values[seq_len(k - 1)]) < 1.001 * optimum) break
      change <- 1.5^diff(rev(residuals > 3 * rev(residuals)))
      rho <- rho * change
      u <- u / change
    }
  }
  iteration
}

if (installed("huge")) {
  z <- scale(stock_returns()$x)
  tight <- pecok(z, 10, tolerance = 1e-6)
  optimum <- tight$sdp$upper_bound
  ours <- timed(pecok(z, 10))
  report(
    "Stocks: bound above the optimum (%)",
    100 * (value_of(ours)$sdp$upper_bound / optimum - 1),
    at_most = 0.1, note = sprintf("optimum %.2f", optimum)
  )
  peer <- timed(plain_admm(cor(z) - diag(tight$gamma), 10, optimum))
  report_ratio("Stocks: speed-up over ADMM in R", peer, ours, 5)
}

Rcpp::cppFunction(env = environment(), "
NumericMatrix four_loops(NumericMatrix s) {
  const int p = s.nrow();
  NumericMatrix v(p, p);
  for (int a = 0; a < p; ++a) for (int b = 0; b < a; ++b) {
    double best = 0;
    for (int c = 0; c < p; ++c) for (int d = 0; d < c; ++d) {
      if (c == a || c == b || d == a || d == b) continue;
      best = std::max(best, std::abs(s(c, a) - s(d, a) - s(c, b) + s(d, b)) /
                                std::sqrt(s(c, c) + s(d, d) - 2 * s(d, c)));
    }
    v(a, b) = v(b, a) = best;
  }
  return v;
}")
x <- simulate_blocks(300, 400, shuffle = TRUE)$x
report_ratio(
  "Exact Gamma, p = 400: speed-up over four loops",
  timed(four_loops(cov(x))), timed(pecok(x, 10, "exact")), 20
)

recovery <- function(n, design = "M1") {
  mean(replicate(100, {
    data <- simulate_blocks(n, design = design, shuffle = TRUE)
    ari(pecok(data$x), data$labels) == 1
  }))
}
report("Exact recovery of M1, n = 100", recovery(100), 0.85)
report("Exact recovery of M1, n = 300", recovery(300), 0.98)
report("Exact recovery of M1S, n = 900", recovery(900, "M1S"))

# Real genes are far from the model, so the SDP's solution has high rank.
if (has_real_data("genes/ecoli")) {
  x <- real_set("genes/ecoli")$x
  ours <- timed(suppressMessages(pecok(x, 30)), 1)
  sdp <- value_of(ours)$sdp
  report(
    "E. coli, k = 30: seconds", ours,
    note = sprintf("bound %.3f, %d iterations", sdp$upper_bound, sdp$iterations)
  )
}

misfits <- function(fit) any(grepl("do not follow", fit$notes))
false_notes <- sapply(c("M1", "M2", "M1S", "M1P"), function(design) {
  mean(replicate(50, {
    misfits(pecok(simulate_blocks(sample(100:900, 1), design = design)$x))
  }))
})
report("Notes of misfit on the paper's designs", max(false_notes), NULL, 0.05)
if (has_real_data()) {
  sets <- c(paste0("items/", c("dass42", "fti", "hsq")), "fmri", "sp500")
  scores <- t(sapply(present(sets), function(name) {
    data <- real_set(name)
    fit <- pecok(data$x)
    told <- pecok(data$x, length(table(data$truth)))
    c(
      default = key_agreement(fit$labels, data),
      told = key_agreement(told$labels, data), noted = misfits(fit)
    )
  }))
  means <- print_scores("ARI of pecok()", scores)
  report("Real data, default", means[["default"]], 0.45)
  report("Share with a note of misfit", means[["noted"]], 1)
}
