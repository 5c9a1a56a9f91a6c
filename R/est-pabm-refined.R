# The refined method of pabm(). A `job` holds the network, its `graph` of
# counts and the runtime. A result has `labels` and their `score`: the
# penalised log-likelihood over that of a graph with no communities.

new_network_job <- function(network, runtime) {
  job <- list(
    network = network, graph = network$counts, runtime = runtime, origin = 0
  )
  none <- by_side(rep(1L, ncol(job$graph)), network$sides)
  job$origin <-
    penalized(best_search(job$graph, cbind(none), 0L, runtime), job)$score
  job
}

# The BIC's price for the blocks that can have edges. A community that spans
# both sides of a two-mode graph is ruled out.
penalized <- function(result, job) {
  k <- max(result$labels)
  sides <- job$network$sides
  blocks <- choose(k + 1, 2)
  if (!is.null(sides) && k > 1) {
    counts <- lengths(tapply(result$labels, sides, unique, simplify = FALSE))
    blocks <- if (sum(counts) == k) prod(counts) else Inf
  }
  result$score <-
    result$score - blocks * log(length(result$labels)) - job$origin
  result
}

# Two partitions are much the same if less than this share of the nodes differ.
most_moved <- 0.2

is_close <- function(a, b) {
  compare_clusters(a, b)[["misclassification"]] < most_moved
}

# On real networks the full model always gains something, by dividing
# communities into cores and fringes. It must raise the score by this share for
# each further community, and by the second to overrule dense communities.
clear_gain <- 0.05
far_gain <- 1 / 3

is_better <- function(result, other, share = 0) {
  result$score - other$score > share * abs(other$score)
}

# A sweep under the full model takes time of order n K^2. It is allowed about as
# long as the planted search takes.
affords_full_model <- function(k, job) {
  ncol(job$graph) * k^2 <= max(2e6, 5 * length(job$graph@x))
}

# The planted communities, or those that the full model makes of them. The
# result is `in_doubt` if many nodes moved, or there are no `dense` communities.
first_communities <- function(job, k = NULL) {
  job$runtime$stage("Finding dense communities")
  result <- planted_communities(job, k)
  result$dense <- max(result$groups) > 1 && result$score > 0
  if (result$dense && is.null(k) && avoids_itself(result$labels, job)) {
    result[c("dense", "score")] <- list(FALSE, 0)
  }
  result$in_doubt <- !result$dense
  if (result$in_doubt || !affords_full_model(max(result$labels), job)) {
    return(result)
  }
  job$runtime$stage("Fitting the popularities")
  with_popularities(result, job)
}

# The moves are kept if the popularities prove free, as the paper has them, or
# if they gain far more than is usual.
with_popularities <- function(result, job) {
  after <- function(sweeps) {
    start <- cbind(result$labels)
    penalized(best_search(job$graph, start, sweeps, job$runtime), job)
  }
  result$score <- max(result$score, after(0L)$score)
  moved <- after(max_sweeps)
  free <- !moved$shared && moved$score >= result$score
  if (free || is_better(moved, result, far_gain)) {
    result$in_doubt <- !is_close(result$labels, moved$labels)
    result[names(moved)] <- moved
  }
  result
}

searched <- function(k, job, start = NULL) {
  job$runtime$stage(paste("Trying", count_of(k, "community", "communities")))
  penalized(full_search(k, job, start), job)
}

# The full search is run for any small `k`, since that may ask for
# communities that are not dense. The `default` may have that many already.
fixed_communities <- function(k, job, default = NULL) {
  if (k == 1) {
    return(full_search(1, job))
  }
  if (is_thorough(job$graph)) default <- default %||% automatic_communities(job)
  if (max(default$labels, 0) == k) {
    return(default[!names(default) %in% c("tuning", "chosen_by")])
  }
  given_communities(k, job)
}

given_communities <- function(k, job) {
  result <- first <- other <- first_communities(job, k)
  few <- k <= max_listed && affords_full_model(k, job)
  if (few || (result$in_doubt && k <= max_searched)) {
    other <- searched(k, job, if (max(result$labels) == k) result$labels)
    if (overrules(other, result, job)) result <- other
  }
  if (result$score <= 0) result <- merged_modular(k, job) %||% result
  result <- similarity_result(first, k, job, other) %||% result
  result[names(result) != "tuning"]
}

# Where no division pays for its labels, the cheapest sets single nodes apart.
# Those of the highest modularity serve better, if they can be merged into `k`.
merged_modular <- function(k, job) {
  if (!is.null(job$network$sides)) {
    return(NULL)
  }
  labels <- modular_levels(job, "middle")[[1]]$labels
  if (max(labels) %in% k:max(k, max_searched)) {
    list(labels = merged_to(k, labels, job))
  }
}

# Whether the full search has found something better than the `first` result.
overrules <- function(other, first, job) {
  open <- first$in_doubt || avoids_itself(other$labels, job)
  is_better(other, first, if (open) 0 else far_gain)
}

# The most communities for the full search.
max_searched <- 100

automatic_communities <- function(job) {
  result <- first_communities(job)
  result$chosen_by <-
    "The number of communities has the best penalised likelihood."
  k <- max(result$labels)
  similar <- similarity_result(result, seq(max(k - 1, 2), k + 1), job)
  if (!is.null(similar)) {
    return(similar)
  }
  # Light edges weigh too little to pay for their communities, but still show
  # that there are some.
  if (!result$dense && isTRUE(job$network$dense_edges)) {
    return(modular_levels(job, "middle")[[1]])
  }
  # The two sides of a two-mode graph may have different numbers.
  two_mode <- !is.null(job$network$sides) &&
    affords_full_model(k + 2, job)
  # In a large graph, dense communities are a safe guide to the number.
  doubt <- result$in_doubt && (is_thorough(job$graph) || !result$dense)
  if (doubt || two_mode) result <- climb(result, job)
  with_opposed_groups(result, job)
}

# Tries the numbers of communities near the best so far, until that is a peak.
climb <- function(first, job) {
  best <- first
  scores <- numeric()
  least <- mode_count(job$network)
  most <- min(max_searched, max(ncol(job$graph) %/% 3, least))
  repeat {
    k <- max(best$labels)
    # A first split can lose where the next one wins.
    near <- seq(k - 1, k + 1 + (k <= least))
    untried <- setdiff(near[near >= least & near <= most], names(scores))
    if (length(untried) == 0) break
    for (count in as.integer(untried)) {
      start <- if (count == max(first$labels)) first$labels
      other <- searched(count, job, start)
      scores[[as.character(count)]] <- other$score
      needed <- if (count > max(best$labels)) clear_gain else 0
      if (is_better(other, best, needed)) best <- other
    }
  }
  if (identical(best, first)) {
    return(first)
  }
  tuning <- data.frame(k = as.integer(names(scores)), score = unname(scores))
  c(best, first["chosen_by"], list(tuning = tuning[order(tuning$k), ]))
}

refined_communities <- function(job, settings) {
  k <- settings[["k"]]
  result <- if (length(k) == 1) {
    fixed_communities(k, job)
  } else if (settings$criterion == "auto") {
    automatic_communities(job)
  } else {
    choose_communities(
      function(count) full_search(count, job),
      listed_candidates(job$network, settings), job$network, settings,
      job$runtime
    )
  }
  if (length(k) > 1 && !max(result$labels) %in% k) {
    taken <- nearest(k, max(result$labels))
    result <- c(fixed_communities(taken, job, result), list(
      tuning = result$tuning,
      chosen_by = "The candidate nearest the automatic choice was taken."
    ))
  }
  if (suits_sampler(job, result)) {
    job$runtime$stage("Settling the nodes in doubt")
    result$labels <- settle_doubts(job$graph, result$labels, job$runtime)
  }
  result
}
