# Communities that are denser within than between. This special case of the
# model needs one parameter for each community and not one for each pair, so it
# can afford many or small ones.

# Small graphs have many near ties, and can afford more starts.
start_count <- function(graph) min(max(4e5 %/% length(graph@x), 1), 16)

# The best `labels` with `least` to `most` communities, their `score` over that
# of one community, and the `path` of the scores for other numbers.
planted_search <- function(graph, least, most, runtime, sides = NULL) {
  starts <- start_count(graph)
  core_fit_planted(graph, as.integer(sides), least, most, starts, runtime)
}

# In a two-mode graph a dense group gives one community on either side, unless
# it lies on one alone.
planted_communities <- function(job, k = NULL) {
  sides <- job$network$sides
  modes <- mode_count(job$network)
  range <- ceiling((k %||% c(1, most_communities(job$network))) / modes)
  repeat {
    found <-
      planted_search(job$graph, min(range), max(range), job$runtime, sides)
    found$groups <- found$labels
    found$labels <- by_side(found$labels, sides)
    if (max(found$labels) >= max(k, 0)) break
    range <- min(range + k - max(found$labels), k)
  }
  found$tuning <-
    data.frame(k = modes * seq_along(found$path), score = found$path)
  while (max(found$labels) > max(k %||% Inf)) {
    found$labels <- absorb_smallest(found$labels, job)
  }
  found
}

by_side <- function(labels, sides) order_by_size(2L * labels - (sides %||% 0L))

# The smallest community joins the one that connects most like it.
absorb_smallest <- function(labels, job) {
  profiles <- unit_rows(core_block_counts(job$graph, labels)$weights)
  k <- max(labels)
  sides <- job$network$sides[match(seq_len(k), labels)]
  from <- max(which(duplicated(sides)), if (k == 2) 2)
  likeness <- drop(profiles %*% profiles[from, ]) + (sides == sides[from])
  order_by_size(
    replace(labels, labels == from, which.max(replace(likeness, from, -1)))
  )
}
