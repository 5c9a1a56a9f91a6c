# Counts of unequal depth, and proportions. A `scaling` holds what is needed to
# treat new samples in the same way: its `transform`, each variable's `means`,
# and the `range` of the samples' log depths.

# The logarithm leaves low counts with a trace of the depth. These powers of the
# log depth are regressed out, each if there are so many samples.
depth_terms <- c(".depth", ".depth_2", ".depth_3")
least_for_terms <- c(10, 30, 300)

# With this many variables that every sample has, depth is their median ratio to
# their means (Anders and Huber 2010), which large modules hardly move. The
# steadier variables count for more.
least_references <- 50

is_scaled <- function(transform) transform %in% c("counts", "clr")

check_not_negative <- function(table, lowest, transform, arg) {
  if (any(lowest < 0, na.rm = TRUE)) {
    abort(
      "type", "`transform = \"", transform, "\"` needs raw counts or ",
      "proportions, but `", arg, "` has negative values in ",
      name_list(table$variables[lowest < 0]), "."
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
    terms = findInterval(n, least_for_terms)
  )
}

# Variables seen in fewer samples agree with others only by coincidence.
least_detected <- function(n) max(3, min(10, n / 10), n / 1000)

# Transforms a clean table, and adds its `scaling` and `depth`.
scale_table <- function(table, transform, runtime, arg) {
  check_not_negative(table, table$facts$lowest, transform, arg)
  values <- table$values
  empty <- Matrix::rowSums(values) == 0
  if (any(empty)) abort_empty_samples(table, table$rows[empty], arg)
  detected <- Matrix::colSums(values > 0)
  scaling <- new_scaling(
    transform, Matrix::colMeans(values), detected, nrow(values),
    given_sizes(table, arg)
  )
  table$rare <- table$varies & detected < least_detected(nrow(values))
  table$varies <- table$varies & !table$rare
  if (transform == "clr") {
    scaling$weights <- centring_weights(values, table$varies, arg)
    if (all(detected == nrow(values))) scaling$terms <- 0
  } else if (!is.null(scaling$references)) {
    references <- values[, scaling$references, drop = FALSE]
    scaling$weights <- replace(
      scaling$weights, scaling$references,
      centring_weights(references, TRUE, arg)
    )
  }
  table <- apply_scaling(table, scaling, seq_along(detected), arg)
  scaling$range <- range(table$depth[table$rows])
  if (diff(scaling$range) < 1e-8) scaling$terms <- 0
  table$scaling <- scaling
  table$varies <- (table$varies | detected == nrow(values)) &
    has_spread(core_scan_columns(table$values, runtime))
  table
}

abort_empty_samples <- function(table, rows, arg) {
  abort(
    "size", "`", arg, "` has ", count_of(length(rows), "sample"),
    " with no counts at all: ", name_list(sample_names(table)[rows]),
    ". Remove them."
  )
}

sample_names <- function(table) table$samples %||% seq_len(table$count)

given_sizes <- function(table, arg) {
  sizes <- table[["sizes"]][table$rows]
  if (!all(is.finite(sizes) & sizes > 0)) {
    abort("type", "The size factors of `", arg, "` must all be positive.")
  }
  sizes
}

# `places` gives each column's place among the fitted variables, or NA. `depth`
# is over all of the table's `count` samples.
apply_scaling <- function(table, scaling, places, arg) {
  values <- table$values
  if (scaling$transform == "clr") {
    logs <- filled_logs(values, arg)
    weights <- replace(scaling$weights[places], is.na(places), 0)
    table$values <- logs$values - weighted_row_means(logs$values, weights)
    depth <- logs$depth
  } else {
    sizes <- sample_sizes(values, scaling, places, given_sizes(table, arg))
    table$values <- if (is_sparse(values)) {
      with_values(values, log1p(values@x / sizes[values@i + 1L]))
    } else {
      log1p(values / sizes)
    }
    depth <- log(sizes)
  }
  table$depth <- replace(numeric(table$count), table$rows, depth)
  table
}

weighted_row_means <- function(values, weights,
                               means = rep(1, length(weights))) {
  if (!anyNA(values)) {
    return(as.vector(values %*% weights) / sum(weights * means))
  }
  gaps <- is.na(values)
  values[gaps] <- 0
  as.vector(values %*% weights) /
    (sum(weights * means) - as.vector(gaps %*% (weights * means)))
}

# Each sample's depth, where the fitted samples have about 1. Size factors that
# were scaled to another data set are brought to that scale.
sample_sizes <- function(values, scaling, places, given) {
  means <- replace(scaling$means[places], is.na(places), 0)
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
# value also tells the `depth`, whether or not the samples sum to 1.
filled_logs <- function(values, arg) {
  check_memory(
    4 * prod(dim(values)), paste0("The log ratios of `", arg, "`"),
    "`transform = \"counts\"` keeps sparse data sparse."
  )
  values <- as.matrix(values)
  least <- apply(values, 1, function(x) min(x[x > 0], Inf, na.rm = TRUE))
  least[is.infinite(least)] <- 1
  list(
    values = log(pmax(values, least / 2)),
    depth = log(pmax(rowSums(values, na.rm = TRUE) / least, 1))
  )
}

# A plain mean would hand the noise of the wildest parts to all the others, so
# parts count by their precision. The floor keeps any one from taking over.
centring_weights <- function(values, varies, arg) {
  logs <- filled_logs(values, arg)$values
  used <- rep_len(varies | !any(varies), ncol(logs))
  weights <- used + 0
  for (round in 1:3) {
    ratios <- logs - weighted_row_means(logs, weights)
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
