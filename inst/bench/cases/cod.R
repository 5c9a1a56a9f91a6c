# cod() against the cord package, on design M1.
data <- simulate_blocks(300, 1600, shuffle = TRUE)
x <- data$x
alpha <- 2 * sqrt(log(1600) / 300)

if (installed("cord")) {
  peer <- timed(cord::cord(x, tau = alpha, kendall = FALSE)$cluster)
  fixed <- function() cod(x, alpha, distance = "correlation")
  ours <- timed(fixed())
  report("ARI with cord's partition", ari(value_of(ours), value_of(peer)), 1)
  report_ratio("Speed-up at a fixed threshold, p = 1,600", peer, ours, 150)
  report_ratio("Speed-up of the tuned fit", peer, timed(cod(x)), 30)

  old <- options(covclust.kernels = "portable")
  report_ratio("Speed-up with the portable kernels", peer, timed(fixed()), 20)
  options(old)

  small <- simulate_blocks(300, 200)$x
  peer <- timed(cord::cord(small)$cluster)
  ours <- timed(suppressMessages(cod(
    covariance(small, "kendall"), 2 * sqrt(log(200) / 300),
    distance = "correlation"
  )))
  report("ARI with cord's, by Kendall", ari(value_of(ours), value_of(peer)), 1)
  report_ratio("Speed-up with Kendall correlations, p = 200", peer, ours, 300)
}

recovery <- function(n, design) {
  mean(replicate(100, {
    data <- simulate_blocks(n, design = design, shuffle = TRUE)
    ari(cod(data$x), data$labels) == 1
  }))
}
report("Exact recovery of M1, n = 300", recovery(300, "M1"), 0.8)
report("Exact recovery of M1S, n = 500", recovery(500, "M1S"), 0.8)
