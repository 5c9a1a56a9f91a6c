# The result of pabm().

new_network_fit <- function(network, result, settings, runtime) {
  labels <- order_by_size(result$labels)
  found <- max(labels)
  most <- max(most_communities(network), settings[["k"]])
  k <- as.integer(min(sum(tabulate(labels) >= settings$min_size), most))
  # The communities that are left out count as one in the popularities.
  labels <- pmin(labels, k + 1L)
  present <- without_weights(network)
  estimate <- if (settings$method == "refined") {
    core_shrunken_popularity(present, labels)
  } else if (settings$popularity == "rank_one") {
    solved(core_rank_one_blocks(present, labels, runtime), "The popularities")
  } else {
    average_popularity(present, labels)
  }
  modularity <- graph_modularity(network$graph, labels)
  strength <- own_entries(estimate, partners(present, labels)) * (labels <= k)
  if (ncol(estimate) > k) {
    labels[labels > k] <- 0L
    estimate <- estimate[, seq_len(k), drop = FALSE] * (labels > 0)
  }
  popularity <- rows_over_variables(estimate, network)
  fields <- list(
    k = k, n = length(network$used), source = network$source,
    labels = over_variables(labels, network), popularity = popularity,
    strength = over_variables(strength, network),
    edges = length(present@x) / 2, weighted = network$weighted,
    modularity = modularity
  )
  fields$weights_as <- network$weights
  if (!is.null(network$sides)) {
    fields$side <- over_variables(network$sides + 1L, network)
  }
  tuning <- result$tuning
  if (!is.null(tuning)) {
    tuning <- with_choice(tuning[is.finite(tuning[[2]]), ], k)
  }
  details <- list(
    settings = settings, tuning = tuning, chosen_by = result$chosen_by,
    published_labels = isTRUE(result$published),
    notes = if (k == 0) {
      paste0("No community has `min_size` = ", settings$min_size, " nodes.")
    } else {
      network_notes(min(found, most), result, network, settings)
    }
  )
  new_fit("pabm", "covclust_pabm", fields, details)
}

# For each node the community to which its own links most densely. That is its
# own, unless the groups avoid themselves, as those of a two-mode graph must.
partners <- function(graph, labels) {
  between <- as.matrix(community_graph(graph, labels))
  max.col(t(between / rowSums(between)), "first")[labels]
}

network_notes <- function(k, result, network, settings) {
  chosen <- is.null(settings[["k"]])
  modes <- mode_count(network)
  at_limit <- result$at_limit %||% (k > most_communities(network) - modes)
  c(
    if (chosen && k <= modes && !isTRUE(result$at_limit)) {
      paste0(
        "No communities were found", if (k == 2) " within the two sides",
        ": the degrees alone explain the graph."
      )
    } else if (chosen && at_limit) {
      paste0(
        "The search stopped at its limit of ", k, " communities. There may be ",
        "more: give larger candidates as `k`."
      )
    },
    if (isTRUE(result$published)) {
      paste(
        "Near neighbours predict edges better than a block model here, so",
        "the communities are those of subspace clustering."
      )
    }
  )
}

#' @export
headline.covclust_pabm <- function(fit) {
  paste0(
    "pabm(): ", count_of(fit$k, "community", "communities"), " among ",
    count_of(fit$n, "node"), if (!is.null(fit[["side"]])) " of two kinds",
    " with ",
    count_of(fit$edges, if (fit$weighted) "weighted edge" else "edge"),
    " (from ", fit$source, ")."
  )
}

#' @export
describe_model.covclust_pabm <- function(fit) {
  paste0(
    "Popularity adjusted block model, by ",
    if (isTRUE(fit$published_labels)) {
      "the published subspace clustering, which the refined method preferred."
    } else if (fit$settings$method == "refined") {
      "the refined method (this package's own)."
    } else {
      paste("the published", fit$settings$clustering, "clustering.")
    },
    describe_weights(fit[["weights_as"]])
  )
}
