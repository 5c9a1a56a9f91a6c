# The cohesion of clusters in two groups of samples, and its test.

# For each group, a side: its `cohesion`, and the `rows` that each sample or unit
# contributes to that, with the units' names and fixed `covariates`.
group_cohesion <- function(groups, shared, membership) {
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
    units <- groups[[group]]$units
    x <- each(group, "influence")
    if (!is.null(units)) {
      sizes <- c(rowsum(row_shares(groups[[group]]$samples), units))
      x <- (rowsum(x, units) / sizes)[sizes > 1e-9, , drop = FALSE]
    }
    covariates <- groups[[group]]$covariates
    list(
      cohesion = drop(each(group, "cohesion")), rows = x,
      covariates = covariates[match(rownames(x), units), , drop = FALSE]
    )
  })
}

# What each sample counts for, on average 1. Subjects have their exact shares of
# the variance, so that each one's row is its own cohesion.
row_shares <- function(samples) {
  n <- nrow(samples$values)
  if (is.null(samples[["subjects"]])) {
    return(rep(1, n))
  }
  n * (samples$shares / tabulate(samples$strata))[samples$strata]
}

# The same for the `tested` clusters of a listed_group().
listed_cohesion <- function(group, tested) {
  x <- group$cohesion[, tested, drop = FALSE]
  known <- stats::complete.cases(x)
  if (!all(known)) {
    inform("Leaving out ", count_of(sum(!known), "unit"), " that lack a cluster.")
  }
  x <- x[known, , drop = FALSE]
  units <- group$units[known]
  cohesion <- colSums(x * proportions(group$degrees[known]))
  if (!is.null(units)) x <- rowsum(x, units) / c(rowsum(x[, 1]^0, units))
  first <- which(known)[if (is.null(units)) TRUE else match(rownames(x), units)]
  list(
    cohesion = cohesion, rows = x,
    covariates = group$covariates[first, , drop = FALSE]
  )
}

# The columns of cluster_differences(), from the two `sides`.
compare_cohesion <- function(sides, times, runtime) {
  a <- sides$a
  b <- sides$b
  test <- adjusted_difference(a, b) %||% list(
    a$cohesion - b$cohesion, shuffled_p_values(a$rows, b$rows, times, runtime)
  )
  c(list(a$cohesion, b$cohesion), test)
}

# The difference and its p-value given the units' covariates, or NULL if there
# are none that can be allowed for.
adjusted_difference <- function(a, b) {
  names <- intersect(names(a$covariates), names(b$covariates))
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
      "The test cannot allow for ", name_list(setdiff(names, usable)), ": the ",
      "units are too few to tell that apart from the groups."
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

# With fewer pairs, swapping within them cannot give a small p-value.
least_swapped_pairs <- 7

are_paired <- function(a, b) {
  length(rownames(a)) >= least_swapped_pairs &&
    identical(rownames(a), rownames(b))
}

# Two-sided, for the difference between the column means of `a` and `b`.
shuffled_p_values <- function(a, b, times, runtime) {
  test <- if (are_paired(a, b)) swapped_test(t(a - b), runtime) else
    shuffled_test(t(rbind(a, b)), nrow(a), runtime)
  observed <- drop(test$statistic(cbind(test$given)))
  slack <- 1e-9 * (abs(observed) + 1e-3)
  above <- below <- 1
  width <- max(2e6 %/% max(ncol(a), length(test$given)), 1)
  for (count in diff(unique(c(seq(0, times, by = width), times)))) {
    null <- test$statistic(replicate(count, test$draw()))
    above <- above + rowSums(null >= observed - slack)
    below <- below + rowSums(null <= observed + slack)
  }
  pmin(2 * pmin(above, below) / (times + 1), 1)
}

# A test has the `given` arrangement of the columns of `x`, a function to `draw`
# another, and the `statistic` of each row for a matrix of arrangements.
swapped_test <- function(x, runtime) {
  list(
    given = rep(1, ncol(x)), draw = function() sample(c(-1, 1), ncol(x), TRUE),
    statistic = function(signs) core_product(x, signs, runtime)
  )
}

# Welch's t, of the `first` columns against the others.
shuffled_test <- function(x, first, runtime) {
  x <- x - rowMeans(x)
  sizes <- c(first, ncol(x) - first)
  given <- rep(c(1, 0), sizes)
  statistic <- function(inside) {
    sums <- core_product(x, inside, runtime)
    squares <- core_product(x^2, inside, runtime)
    error <- function(squares, n) (squares - sums^2 / n) / (n * max(n - 1, 1))
    variance <- error(squares, sizes[1]) +
      error(rowSums(x^2) - squares, sizes[2])
    sums * sum(1 / sizes) / sqrt(pmax(variance, 1e-24))
  }
  list(given = given, draw = function() sample(given), statistic = statistic)
}
