# The choice of the number of communities from a list of candidates.

# The criteria "bic" and "penalty" try each candidate in turn. Without `k`, they
# go up to this.
max_listed <- 10

listed_candidates <- function(network, settings) {
  least <- if (settings$criterion == "penalty") 2 else 1
  most <- min(max_listed, sum(network$used) %/% 3)
  settings[["k"]] %||% seq(least, max(least, most))
}

# `communities(k)` gives `labels`, and for the refined method their `score`.
choose_communities <- function(communities, candidates, network, settings,
                               runtime) {
  by_penalty <- settings$criterion == "penalty"
  results <- list()
  scores <- numeric()
  for (k in candidates) {
    runtime$stage(paste("Finding", count_of(k, "community", "communities")))
    found <- communities(k)
    if (length(candidates) == 1) {
      return(found)
    }
    results <- c(results, list(found))
    scores <- c(scores, if (by_penalty) {
      -penalized_error(network$graph, found$labels, runtime)
    } else {
      found$score - choose(k + 1, 2) * log(length(found$labels))
    })
    # A likelihood that has fallen twice on each side will not recover.
    fallen <- length(scores) - which.max(scores)
    if (!by_penalty && fallen >= 2 * mode_count(network)) break
  }
  tuning <- data.frame(k = candidates[seq_along(scores)])
  if (by_penalty) tuning$loss <- -scores else tuning$score <- scores
  best <- which.max(scores)
  c(results[[best]], list(
    tuning = tuning, at_limit = best == length(candidates),
    chosen_by = paste0(
      "The number of communities has the best ",
      if (by_penalty) "penalised error." else "BIC."
    )
  ))
}

# (3.27) with the penalty (3.28). The mean squared weight stands for the
# density, which it is without weights.
penalized_error <- function(graph, labels, runtime) {
  n <- length(labels)
  k <- max(labels)
  penalty <- sum(graph@x^2) / n * k * sqrt(log(n) * log(k)^3)
  squared_error(graph, labels, runtime) + penalty
}
