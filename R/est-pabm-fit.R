# The result of pabm().

new_network_fit <- function(network, result, settings, runtime) {
  labels <- order_by_size(result$labels)
  k <- max(labels)
  present <- network$graph
  if (network$weighted) present@x <- rep(1, length(present@x))
  estimate <- if (settings$method == "refined") {
    shrunken_popularity(present, labels)
  } else if (settings$popularity == "rank_one") {
    solved(core_rank_one_blocks(present, labels, runtime), "The popularities")
  } else {
    average_popularity(present, labels)
  }
  popularity <- matrix(
    0, length(network$used), k,
    dimnames = list(network$variables, cluster_names(k))
  )
  popularity[network$used, ] <- estimate
  shares <- core_block_counts(network$graph, labels)$weights /
    sum(network$graph@x)
  fields <- list(
    k = k, n = length(network$used), source = network$source,
    labels = over_variables(labels, network), popularity = popularity,
    strength = over_variables(own_entries(estimate, labels), network),
    edges = length(present@x) / 2, weighted = network$weighted,
    modularity = sum(diag(shares) - rowSums(shares)^2)
  )
  details <- list(
    settings = settings, tuning = result$tuning, chosen_by = result$chosen_by,
    notes = c(
      if (k == 1 && !is.null(result$tuning)) {
        "No communities were found: the degrees alone explain the graph."
      },
      if (isTRUE(result$local)) {
        paste(
          "Near neighbours predict edges better than a block model here, so",
          "the communities are those of subspace clustering."
        )
      }
    )
  )
  new_fit("pabm", "covclust_pabm", fields, details)
}

#' @export
headline.covclust_pabm <- function(fit) {
  paste0(
    "pabm(): ", count_of(fit$k, "community", "communities"), " among ",
    count_of(fit$n, "node"), " with ",
    count_of(fit$edges, if (fit$weighted) "weighted edge" else "edge"),
    " (from ", fit$source, ")."
  )
}

#' @export
describe_model.covclust_pabm <- function(fit) {
  paste0(
    "Popularity adjusted block model, by ",
    if (fit$settings$method == "refined") {
      "the refined method (this package's own)."
    } else {
      paste("the published", fit$settings$clustering, "clustering.")
    }
  )
}
