# The step for counts of unequal depth, and proportions. It learns a `scaling`:
# its `transform`, each variable's `means`, the `range` of the log depths, and
# whether it `weighs` the samples by them.

# The logarithm leaves low counts with a trace of the depth. These powers of the
# log depth are regressed out, each if there are so many samples.
depth_terms <- c(".depth", ".depth_2", ".depth_3")
least_for_terms <- c(10, 30, 300)

# With this many variables that every sample has, depth is their median ratio to
# their means (Anders and Huber 2010), which large modules hardly move. The
# steadier variables count for more.
least_references <- 50

is_scaled <- function(transform) transform %in% c("counts", "clr")

check_not_negative <- function(table, transform) {
  negative <- table$facts$lowest < 0
  if (any(negative)) {
    abort(
      "type", "`transform = \"", transform, "\"` needs raw counts or ",
      "proportions, but `", table$arg, "` has negative values in ",
      name_list(table$variables[negative]), "."
    )
  }
}

# `detected` counts each variable's positive values among the `n` samples.
new_scaling <- function(transform, means, detected, n, sizes) {
  everywhere <- detected == n
  enough <- sum(everywhere) >= min(least_references, length(means) / 2)
  list(
    transform = transform, means = unname(means),
    weights = rep(1, length(means)),
    references = if (enough) unname(which(everywhere)),
    mean_size = if (!is.null(sizes)) mean(sizes),
    terms = findInterval(n, least_for_terms), weighs = TRUE
  )
}

# Variables seen in fewer samples agree with others only by coincidence.
least_detected <- function(n) max(3, min(10, n / 10), n / 1000)

# Later data on their own scale still take the fit's `options$scaling`.
learn_depth <- function(table, options, runtime) {
  if (!is_scaled(options$transform)) {
    return(table)
  }
  check_not_negative(table, options$transform)
  facts <- table$facts
  scaling <- options$scaling
  if (is.null(scaling)) {
    empty <- table$rows[Matrix::rowSums(table$values, na.rm = TRUE) == 0]
    if (length(empty) > 0) abort_empty_samples(table, empty)
    detected <- facts$positive + facts$missing * (facts$positive > 0)
    rare <- table$varies & facts$positive < least_detected(facts$n)
    table$rare <- table$variables[rare]
    scaling <- learn_scaling(table, options$transform, detected, rare)
    table$varies <- (table$varies | detected == facts$n) & !rare
  }
  table <- apply_depth(table, list(scaling = scaling), runtime)
  scaling$range <- range(table$depth[table$rows])
  if (diff(scaling$range) < 1e-8) scaling$terms <- 0
  table$recipe$scaling <- scaling
  table$varies <- table$varies &
    (table$partial | has_spread(core_scan_columns(table$values, runtime)))
  table
}

learn_scaling <- function(table, transform, detected, rare) {
  facts <- table$facts
  means <- facts$sums / pmax(facts$n - facts$missing, 1)
  scaling <- new_scaling(
    transform, means, detected, facts$n, given_sizes(table)
  )
  references <- scaling$references
  if (transform == "clr") {
    scaling$weights <- centring_weights(table$values, table$varies & !rare)
    scaling$by_centre <- TRUE
    # Without zeros, log ratios do not show the depth.
    scaling$weighs <- !all(detected == facts$n)
    if (!scaling$weighs) scaling$terms <- 0
  } else if (!is.null(references)) {
    scaling$weights[references] <-
      centring_weights(table$values[, references, drop = FALSE], TRUE)
  }
  scaling
}

abort_empty_samples <- function(table, rows) {
  abort(
    "size", "`", table$arg, "` has ", count_of(length(rows), "sample"),
    " with no counts at all: ", name_list(sample_names(table)[rows]),
    ". Remove them."
  )
}

given_sizes <- function(table) {
  sizes <- table[["sizes"]][table$rows]
  if (!all(is.finite(sizes) & sizes > 0)) {
    abort("type", "The size factors of `", table$arg, "` must be positive.")
  }
  sizes
}

# Each column's place among the variables that the scaling was learnt from.
scaled_places <- function(table) {
  match(table$variables, table[["fitted"]] %||% table$variables)
}

# Adds the `depth`, over all of the table's `count` samples.
apply_depth <- function(table, recipe, runtime) {
  scaling <- recipe$scaling
  if (is.null(scaling)) {
    return(table)
  }
  check_not_negative(table, scaling$transform)
  places <- scaled_places(table)
  if (scaling$transform == "clr") {
    logs <- filled_logs(table$values)
    centre <- weighted_row_means(logs$values, scaling$weights[places])
    table$values <- logs$values - centre
    # A zero becomes minus this depth. Older fits took the total for it.
    depth <- if (isTRUE(scaling$by_centre)) centre - logs$least else logs$total
  } else {
    sizes <- sample_sizes(table$values, scaling, places, given_sizes(table))
    table$values <- scale_rows(table$values, 1 / sizes, runtime, logged = TRUE)
    depth <- log(sizes)
  }
  table$depth <- replace(numeric(table$count), table$rows, depth)
  table
}

# A panel of some variables has a depth of its own, which moves with their
# clusters. That starts to show once it lacks this share of the variables.
most_absent_share <- 0.05

report_panel <- function(table, scaling) {
  seen <- scaling$means > 0
  absent <- sum(seen) - sum(seen[scaled_places(table)])
  given <- !is.null(table[["sizes"]]) && !is.null(scaling$mean_size)
  if (absent > most_absent_share * sum(seen) && !given) {
    inform(
      "`", table$arg, "` lacks ", big_number(absent), " of the ",
      count_of(sum(seen), "variable"), " that the fit read each sample's ",
      "depth from. Depth is read from the rest, which distorts the results if ",
      "those were picked from the clusters. Pass all variables if you can."
    )
  }
}

weighted_row_means <- function(values, weights,
                               means = rep(1, length(weights))) {
  gaps <- gap_matrix(values)
  totals <- sum(weights * means)
  if (!is.null(gaps)) {
    values <- with_fills(values, 0)
    totals <- totals - as.vector(gaps %*% (weights * means))
  }
  as.vector(values %*% weights) / totals
}

# Each sample's depth, where the fitted samples have about 1. Size factors that
# were scaled to another data set are brought to that scale.
sample_sizes <- function(values, scaling, places, given) {
  means <- scaling$means[places]
  # The weights keep a few abundant variables from ruling the total.
  sizes <- weighted_row_means(values, (means > 0) / (means + 1), means)
  references <- which(places %in% scaling$references)
  if (length(references) > length(scaling$references) / 2) {
    ratios <-
      t(as.matrix(values[, references, drop = FALSE])) / means[references]
    medians <-
      apply(ratios, 2, weighted_median, scaling$weights[places[references]])
    sizes <- ifelse((medians > 0) %in% TRUE, medians, sizes)
  }
  sizes <- pmax(sizes, 1e-8, na.rm = TRUE)
  if (is.null(given) || is.null(scaling$mean_size)) {
    return(unname(sizes))
  }
  given <- given / scaling$mean_size
  off <- stats::median(sizes / given)
  unname(if (abs(log(off)) > log(1.5)) given * off else given)
}

weighted_median <- function(x, weights) {
  ranked <- order(x, na.last = NA)
  x[ranked][which.max(cumsum(weights[ranked]) >= sum(weights[ranked]) / 2)][1]
}

# Logarithms, in which a zero counts as half of its sample's least value. That
# value is the unit of depth, whether or not the samples sum to 1.
filled_logs <- function(values) {
  check_memory(
    4 * prod(dim(values)), "Taking log ratios",
    "`transform = \"counts\"` keeps sparse data sparse."
  )
  values <- as.matrix(values)
  least <- apply(values, 1, function(x) min(x[x > 0], Inf, na.rm = TRUE))
  least[is.infinite(least)] <- 1
  list(
    values = log(pmax(values, least / 2)),
    least = log(least),
    total = log(pmax(rowSums(values, na.rm = TRUE) / least, 1))
  )
}

# A plain mean would hand the noise of the wildest parts to all the others, so
# parts count by their precision. The floor keeps any one from taking over.
centring_weights <- function(values, varies) {
  logs <- filled_logs(values)$values
  used <- rep_len(varies | !any(varies), ncol(logs))
  weights <- used + 0
  for (round in 1:3) {
    ratios <- logs - weighted_row_means(logs, weights)
    ratios <- fill_gaps(ratios)
    spread <- colSums(ratios^2) - colSums(ratios)^2 / nrow(ratios)
    weights <- used / pmax(spread, stats::quantile(spread[used], 0.1), 1e-12)
  }
  unname(weights / sum(weights))
}

# The table's covariates with the powers of the depth, which is kept within the
# range that was fitted.
with_depth_terms <- function(table, scaling) {
  if (is.null(scaling) || scaling$terms == 0) {
    return(table$covariates)
  }
  depth <-
    pmin(pmax(table$depth[table$rows], scaling$range[1]), scaling$range[2])
  terms <- seq_len(scaling$terms)
  powers <- lapply(terms, function(k) depth^k)
  list2DF(c(table$covariates, stats::setNames(powers, depth_terms[terms])))
}
