# The choice of the number of communities.

# `communities(k)` gives `labels`, and for the refined method their `score`.
choose_communities <- function(
  communities, candidates, network, settings,
  runtime
) {
  by_penalty <- settings$criterion == "penalty"
  results <- list()
  scores <- numeric()
  for (k in candidates) {
    runtime$stage(paste("Finding", count_of(k, "community", "communities")))
    found <- communities(k)
    if (length(candidates) == 1) {
      return(found)
    }
    n <- length(found$labels)
    results <- c(results, list(found))
    scores <- c(scores, if (by_penalty) {
      -penalized_error(network$graph, found$labels, runtime)
    } else {
      found$score - choose(k + 1, 2) * log(n)
    })
    tried <- candidates[seq_along(scores)]
    priced <- settings$criterion == "auto"
    net <- scores - priced * tried * community_price(tried, scores, n)
    # A likelihood that has fallen twice running will not recover.
    if (!by_penalty && length(net) >= which.max(net) + 2) break
  }
  best <- which.max(net)
  tuning <- if (by_penalty) {
    data.frame(k = tried, loss = -net)
  } else {
    data.frame(k = tried, score = net)
  }
  tuning$chosen <- seq_along(net) == best
  criterion <- c(
    auto = "penalised likelihood", bic = "BIC", penalty = "penalised error"
  )
  c(results[[best]], list(
    tuning = tuning,
    chosen_by = paste0(
      "The number of communities has the best ",
      criterion[[settings$criterion]], "."
    )
  ))
}

# On real networks the score keeps rising, by ever less, as communities divide.
# Where all rises are small, as in a sparse graph, the price falls with them.
community_price <- function(k, scores, n) {
  min(0.8 * n, 0.15 * max(diff(scores) / diff(k), 0))
}

# (3.27) with the penalty (3.28). The mean squared weight stands for the
# density, which it is without weights.
penalized_error <- function(graph, labels, runtime) {
  n <- length(labels)
  k <- max(labels)
  penalty <- sum(graph@x^2) / n * k * sqrt(log(n) * log(k)^3)
  squared_error(graph, labels, runtime) + penalty
}
