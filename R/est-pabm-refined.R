# The refined method of pabm(). A `job` holds the network, its `graph` of
# counts, the runtime and a cache. A result has `labels` and their `score`: the
# penalised log-likelihood over that of a graph with no communities.

new_network_job <- function(network, runtime) {
  job <- list(
    network = network, graph = network$counts, runtime = runtime,
    cache = new.env(), origin = 0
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

# On real networks the full model always gains a little by dividing communities
# into cores and fringes. Where it holds, a true community gains more than this
# share of the score.
clear_gain <- 0.05

is_better <- function(result, other, clearly) {
  result$score - other$score > clearly * clear_gain * abs(other$score)
}

# A sweep under the full model takes time of order n K^2. It is allowed about as
# long as the planted search takes.
affords_full_model <- function(k, job) {
  ncol(job$graph) * k^2 <= max(2e6, 5 * length(job$graph@x))
}

# The planted communities, improved under the full model if that describes them
# better. They are `in_doubt` if that moves many nodes, or if there are none.
first_communities <- function(job, k = NULL) {
  job$runtime$stage("Finding dense communities")
  result <- planted_communities(job, k)
  result$in_doubt <- max(result$groups) == 1 || result$score <= 0
  if (result$in_doubt || !affords_full_model(max(result$labels), job)) {
    return(result)
  }
  start <- result$labels
  unmoved <- best_search(job$graph, cbind(start), 0L, job$runtime)
  if (penalized(unmoved, job)$score < result$score) {
    return(result)
  }
  job$runtime$stage("Fitting the popularities")
  with_popularities(result, job)
}

# Independent popularities can turn dense communities into cores and fringes, so
# they may move many nodes only if the shared ones did too.
with_popularities <- function(result, job) {
  shared <- c(TRUE, FALSE)
  start <- result$labels
  found <- core_move_nodes(
    job$graph, cbind(start, start), shared, max_sweeps, job$runtime
  )
  for (j in 1:2) {
    moved <- penalized(list(
      labels = found$labels[, j], score = found$scores[j], shared = shared[j]
    ), job)
    close <- is_close(start, moved$labels)
    if (moved$score > result$score && any(close, shared[j], result$in_doubt)) {
      result[names(moved)] <- moved
      result$in_doubt <- result$in_doubt | !close
    }
  }
  result
}

searched <- function(k, job, start = NULL) {
  job$runtime$stage(paste("Trying", count_of(k, "community", "communities")))
  penalized(full_search(k, job, start), job)
}

# The full search is run for any small `k`, since that may ask for
# communities that are not dense.
fixed_communities <- function(k, job) {
  if (k == 1) {
    return(full_search(1, job))
  }
  result <- first <- first_communities(job, k)
  few <- k <= max_listed && affords_full_model(k, job)
  if (few || (result$in_doubt && k <= max_searched)) {
    result <- searched_if_better(k, result, job)
  }
  similarity_result(result$labels, first$groups, job) %||%
    result[setdiff(names(result), "tuning")]
}

searched_if_better <- function(k, result, job) {
  other <- searched(k, job, if (max(result$labels) == k) result$labels)
  similar <- result$in_doubt || is_close(result$labels, other$labels)
  opposed <- k == 2 && result$score <= 0 && has_opposed_groups(job$graph)
  if (opposed || is_better(other, result, clearly = !similar)) other else result
}

# The most communities for the full search.
max_searched <- 100

automatic_communities <- function(job) {
  result <- first_communities(job)
  result$chosen_by <-
    "The number of communities has the best penalised likelihood."
  similar <- similarity_result(result$labels, result$groups, job)
  if (suits_published(similar, result$labels, job)) {
    return(similarity_communities(max(result$labels), job))
  }
  if (!is.null(similar)) {
    return(c(similar, result[c("groups", "in_doubt", "tuning", "chosen_by")]))
  }
  # The two sides of a two-mode graph may have different numbers.
  two_mode <- !is.null(job$network$sides) &&
    affords_full_model(max(result$labels) + 2, job)
  # In a large graph, dense communities are a safe guide to the number.
  doubt <- result$in_doubt &&
    (is_thorough(job$graph) || max(result$groups) == 1)
  if (doubt || two_mode) result <- climb(result, job)
  if (max(result$labels) == 1 && has_opposed_groups(job$graph)) {
    result <- c(searched(2, job), list(chosen_by = paste(
      "The graph's spectrum shows two groups that link mostly to each other."
    )))
  }
  result
}

# Whether this is a similarity graph on which the published method agrees with
# the dense communities, or with those of the full search.
suits_published <- function(similar, labels, job) {
  if (isFALSE(similar$published) && max(labels) <= max_listed) {
    labels <- searched(max(labels), job, labels)$labels
    similar <- similarity_result(labels, labels, job)
  }
  isTRUE(similar$published)
}

# Random graphs stay within a radius of 1; a little more allows for small ones.
opposed_radius <- 1.05

# Two groups that avoid themselves can be too faint to pay for their labels, and
# yet give the Bethe Hessian a negative eigenvalue (Saade, Krzakala and
# Zdeborova 2014). In larger graphs the likelihood finds them too.
has_opposed_groups <- function(graph) {
  if (ncol(graph) > max_pursuit_nodes) {
    return(FALSE)
  }
  degrees <- diff(graph@p)
  r <- opposed_radius * sqrt(max(sum(degrees^2) / sum(degrees) - 1, 1))
  hessian <- r * as.matrix(graph != 0) + diag(r^2 - 1 + degrees, ncol(graph))
  inherits(tryCatch(chol(hessian), error = identity), "error")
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
      if (is_better(other, best, count > max(best$labels))) best <- other
    }
  }
  if (identical(best, first)) {
    return(first)
  }
  tuning <- data.frame(k = as.integer(names(scores)), score = unname(scores))
  c(best, first["chosen_by"], list(tuning = tuning[order(tuning$k), ]))
}

# The published method with its own choice, of `k` communities to twice as many.
similarity_communities <- function(k, job) {
  settings <- list(clustering = "subspace", criterion = "penalty")
  network <- replace(job$network, "graph", list(similarities(job)))
  communities <- published_communities(network$graph, settings, job$runtime)
  c(
    choose_communities(
      communities, seq(k, 2 * k), network, settings, job$runtime
    ),
    published = TRUE
  )
}

# Returns results for the `levels`, broad to fine, and which is the `default`.
refined_levels <- function(network, settings, runtime) {
  job <- new_network_job(network, runtime)
  k <- settings[["k"]]
  result <- if (length(k) == 1) {
    fixed_communities(k, job)
  } else if (settings$criterion == "auto") {
    automatic_communities(job)
  } else {
    choose_communities(
      function(count) full_search(count, job),
      listed_candidates(network, settings), network, settings, runtime
    )
  }
  if (length(k) > 1 && !max(result$labels) %in% k) {
    result <- c(fixed_communities(nearest(k, max(result$labels)), job), list(
      tuning = result$tuning,
      chosen_by = "The candidate nearest the automatic choice was taken."
    ))
  }
  if (suits_sampler(job, result)) {
    runtime$stage("Settling the nodes in doubt")
    result$labels <- settle_doubts(job$graph, result$labels, runtime)
  }
  broader <- if (is.null(k) && isFALSE(result$in_doubt)) {
    broader_communities(result$groups, job)
  }
  levels <- c(lapply(broader, function(labels) {
    list(
      labels = by_side(labels, network$sides), tuning = result$tuning,
      chosen_by = "This level joins communities that are closely linked."
    )
  }), list(result))
  list(levels = lapply(levels, function(level) {
    level$labels <- within_components(level$labels, network, k, runtime)
    level
  }), default = best_level(levels, job))
}

# A broader level can be the default only if it has this share of the finest's
# modularity.
least_modularity_share <- 0.8

# Of those, the level that the full model describes best. That pays for every
# pair of communities, so many faint ones lose to the few that they fall into.
best_level <- function(levels, job) {
  if (length(levels) == 1) {
    return(1L)
  }
  labels <- lapply(levels, `[[`, "labels")
  modularity <- vapply(labels, graph_modularity, 0, graph = job$graph)
  finest <- modularity[length(labels)]
  near <- which(modularity >= min(least_modularity_share * finest, finest))
  near[which.max(vapply(labels[near], function(x) {
    penalized(best_search(job$graph, cbind(x), 0L, job$runtime), job)$score
  }, numeric(1)))]
}
