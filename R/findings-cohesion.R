# The cohesion of clusters in two groups of samples, and its test.

# For each group, a side: its `cohesion`, and the `rows` that each sample or
# unit contributes to that, with the units' names and fixed `covariates`.
sample_sides <- function(groups, shared, membership) {
  members <- split(seq_along(shared), membership$labels)
  clusters <- lapply(members, function(own) {
    parts <- lapply(groups, function(group) {
      columns <- match(shared[own], used_variables(group))
      cohesion_parts(
        subset_variables(group$samples, columns), membership$weights[own]
      )
    })
    cohesion_influences(parts)
  })
  each <- function(group, name) {
    unname(do.call(cbind, lapply(clusters, function(x) x[[group]][[name]])))
  }
  lapply(c(a = "a", b = "b"), function(group) {
    new_side(
      drop(each(group, "cohesion")), each(group, "influence"),
      groups[[group]]$units, groups[[group]]$covariates
    )
  })
}

# The same for `clusters` of a subject_group() that the same subjects have.
subject_side <- function(group, clusters) {
  x <- group$cohesion[, clusters, drop = FALSE]
  known <- stats::complete.cases(x)
  x <- x[known, , drop = FALSE]
  new_side(
    colSums(x * subject_shares(group$degrees[known])), x, group$units[known],
    group$covariates[known, , drop = FALSE]
  )
}

new_side <- function(cohesion, rows, units, covariates) {
  if (!is.null(units)) {
    rows <- rowsum(rows, units) / c(rowsum(rep(1, length(units)), units))
    covariates <- covariates[match(rownames(rows), units), , drop = FALSE]
  }
  list(cohesion = cohesion, rows = rows, covariates = covariates)
}

# Each of the `tested` clusters is compared in all the subjects that have it.
compare_subjects <- function(groups, tested, times, runtime) {
  both <- rbind(groups$a$cohesion, groups$b$cohesion)[, tested, drop = FALSE]
  parts <- lapply(alike_in_gaps(both), `[[`, "columns")
  found <- with_remarks(lapply(parts, function(columns) {
    sides <- lapply(groups, subject_side, tested[columns])
    lapply(compare_cohesion(sides, times, runtime), rep_len, length(columns))
  }))
  for (text in unique(found$said)) inform(text)
  lapply(do.call(Map, c(c, found$value)), `[`, order(unlist(parts)))
}

# The columns of cluster_differences(), from the two `sides`.
compare_cohesion <- function(sides, times, runtime) {
  a <- sides$a
  b <- sides$b
  if (nrow(a$rows) == 0 || nrow(b$rows) == 0) {
    return(as.list(rep(NA_real_, 4)))
  }
  both <- sum(rownames(a$rows) %in% rownames(b$rows))
  if (both >= least_swapped_pairs && !are_paired(a$rows, b$rows)) {
    inform(
      big_number(both), " units are in both groups, but others are not, so ",
      "none is paired. `test_design(measure = \"connectivity\")` pairs them."
    )
  }
  test <- adjusted_difference(a, b) %||% list(
    a$cohesion - b$cohesion, shuffled_p_values(a$rows, b$rows, times, runtime)
  )
  c(list(a$cohesion, b$cohesion), test)
}

# The difference and its p-value given the units' covariates, or NULL if there
# are none that can be allowed for.
adjusted_difference <- function(a, b) {
  kinds <- lapply(list(a, b), \(x) lapply(x$covariates, is_categorical))
  given <- unique(names(c(kinds[[1]], kinds[[2]])))
  names <- Filter(\(x) identical(kinds[[1]][[x]], kinds[[2]][[x]]), given)
  if (length(names) < length(given)) {
    warn(
      "The test does not allow for ", name_list(setdiff(given, names)), ". A ",
      "unit's covariate needs the same name and type in both groups."
    )
  }
  y <- rbind(a$rows, b$rows)
  group <- rep(c(1, 0), c(nrow(a$rows), nrow(b$rows)))
  units <- if (are_paired(a$rows, b$rows)) sequence(rep(nrow(a$rows), 2)) else
    seq_along(group)
  effect <- function(names) {
    both <- rbind(a$covariates[names], b$covariates[names])
    design <- cbind(1, group, design_matrix(both))
    design_effects(y, design, design, units)[[2]]
  }
  usable <- Filter(function(name) !is.na(effect(name)$df), names)
  found <- if (length(usable) > 0) effect(usable)
  if (!isTRUE(found$df > 0)) usable <- found <- NULL
  if (length(usable) < length(names)) {
    inform(
      "The test cannot allow for the covariate ",
      name_list(setdiff(names, usable)), ", since these units do not tell it ",
      "apart from the groups."
    )
  }
  if (!is.null(found)) {
    t <- found$estimate / found$std_error
    list(found$estimate, 2 * stats::pt(-abs(t), found$df))
  }
}

# Samples x members: each one's `products` with the others and its own
# `squares`, scaled so that the products' mean total is the cohesion.
cohesion_parts <- function(samples, weights) {
  values <- dense_samples(samples)
  n <- nrow(values)
  seen <- if (!is.null(samples$gaps)) as.matrix(samples$gaps) == 0
  shares <- if (is.null(seen)) 1 else colMeans(seen)
  w <- weights / sqrt(shares)
  terms <- scale_columns(values, w * sqrt(n))
  squares <- n * values^2
  pairs <- sum(abs(w))^2 - sum(w^2)
  if (!is.null(seen)) {
    pairs <- max(seen_pairs(seen, abs(w), centred_together(samples)), 1e-12)
    present <- scale_columns(seen + 0, abs(weights) / shares)
    others <- scale_columns(
      rowSums(present) - present, 1 / (sum(abs(weights)) - abs(weights))
    )
    squares <- squares * others / max(mean(rowMeans(squares * others)), 1e-12)
  }
  list(
    products = terms * (rowSums(terms) - terms) / pairs, squares = squares,
    degrees = samples$degrees
  )
}

# The rows of each unit if the samples were compared within them, or else all.
centred_together <- function(samples) {
  rows <- seq_len(nrow(samples$values))
  split(rows, if (identical(samples$compared, "within")) samples$strata else 1)
}

# What the sum of w_a w_b r_ab over pairs would be if all the members agreed
# perfectly. A filled gap adds nothing to r_ab, so it is less than without gaps.
seen_pairs <- function(seen, w, blocks) {
  counts <- lapply(blocks, function(rows) colSums(seen[rows, , drop = FALSE]))
  degrees <- Reduce(`+`, lapply(counts, function(x) pmax(x - 1, 0)))
  g <- w / sqrt(pmax(degrees, 1))
  # The squared norm of the weighted sum of the members' centring matrices.
  norms <- mapply(function(rows, count) {
    o <- seen[rows, , drop = FALSE] + 0
    h <- g / pmax(count, 1)
    root <- scale_columns(o, sqrt(h))
    small <- if (nrow(o) < ncol(o)) tcrossprod(root) else crossprod(root)
    sum((o %*% g) * (o %*% (g - 2 * h))) + sum(small^2)
  }, blocks, counts)
  sum(norms) - sum(g^2 * degrees)
}

# Each group's `cohesion`, and each sample's `influence`: its products, less
# what its squares take away when the members are standardised. The mean
# influence is the group's cohesion less the pooled one.
cohesion_influences <- function(parts) {
  degrees <- vapply(parts, `[[`, numeric(1), "degrees")
  means <- do.call(cbind, lapply(parts, function(x) colMeans(x$products)))
  pooled <- drop(means %*% proportions(degrees))
  lapply(parts, function(part) {
    totals <- rowSums(part$products)
    lost <- drop(part$squares %*% pooled)
    list(
      cohesion = mean(totals),
      influence = totals - lost + mean(lost) - sum(pooled)
    )
  })
}
