# The linear program (15)-(16) of Bing et al. (2020): minimise t over symmetric
# Omega with |Omega C - I| <= lambda t in every entry and absolute row sums <=
# t.

# The program has K^2 variables and 2 K^2 constraints.
max_lp_clusters <- 60

# A restricted program with this many constraints takes lpSolve about a second,
# in which it cannot be interrupted.
max_lp_constraints <- 700

check_lp_size <- function(k) {
  if (k > max_lp_clusters) {
    abort(
      "size", "The published method's linear program can take ",
      max_lp_clusters, " clusters, and here there are ", k,
      ". Use `method = \"refined\"`, or a larger `delta` for fewer clusters."
    )
  }
}

# Solutions are sparse and few constraints bind, so the program starts with the
# diagonal alone and takes in violated constraints, and entries that would lower
# the objective, until there are none.
solve_precision <- function(covariance, lambda) {
  k <- nrow(covariance)
  scale <- mean(diag(covariance))
  covariance <- covariance / scale
  lambda <- lambda / scale
  if (lambda == 0) {
    return(exact_precision(covariance) / scale)
  }
  entries <- diag(k) == 1
  # Where Omega C - I is bounded from below, and from above.
  constraints <- cbind(entries, entries)
  repeat {
    solution <- solve_restricted(covariance, lambda, entries, constraints)
    errors <- solution$omega %*% covariance - diag(k)
    excess <- cbind(-errors, errors) - lambda * solution$t
    violated <- worst_in_rows(excess * !constraints)
    promising <- worst_in_rows(solution$gains * !entries)
    if (!any(violated, promising)) {
      return(solution$omega / scale)
    }
    constraints <- constraints | violated
    entries <- entries | promising | t(promising)
    if (sum(constraints) > max_lp_constraints) {
      abort(
        "size", "With ", k, " correlated clusters, the published method's ",
        "linear program is too large to solve. Use a larger `lambda`, or ",
        "`method = \"refined\"`."
      )
    }
  }
}

exact_precision <- function(covariance) {
  if (rcond(covariance) < 1e-12) {
    abort(
      "argument", "With `lambda` at 0 the factors' covariance must be ",
      "invertible, and it is not. Use a positive `lambda`."
    )
  }
  solve(covariance)
}

# Marks each row's largest few entries, of those above the solver's tolerance.
worst_in_rows <- function(x, most = 3) {
  x > 1e-9 & t(apply(-x, 1, rank, ties.method = "first")) <= most
}

# The weight of the sum of absolute entries, which picks one of the optimal
# solutions. It is too small to change t.
lp_tie_break <- 1e-6

# The variables are the positive parts of the upper `entries`, their negative
# parts, and t. `gains` tells how fast each entry would lower the objective.
solve_restricted <- function(covariance, lambda, entries, constraints) {
  k <- nrow(covariance)
  free <- which(entries & upper.tri(entries, diag = TRUE), arr.ind = TRUE)
  bound <- which(constraints, arr.ind = TRUE)
  sides <- ifelse(bound[, 2] > k, 1, -1)
  bound[, 2] <- (bound[, 2] - 1) %% k + 1
  off_diagonal <- free[, 1] != free[, 2]
  # The effect of Omega_ab = Omega_ba on the rows `i` of Omega times `right`.
  effects <- function(i, right) {
    outer(i, free[, 1], "==") * right[, free[, 2], drop = FALSE] +
      scale_columns(outer(i, free[, 2], "=="), off_diagonal) *
        right[, free[, 1], drop = FALSE]
  }
  products <- sides * effects(
    bound[, 1], covariance[bound[, 2], , drop = FALSE]
  )
  sums <- effects(seq_len(k), matrix(1, k, k))
  identity <- as.numeric(bound[, 1] == bound[, 2])
  # The objective is scaled up, to keep the tie-break above the tolerances.
  result <- lpSolve::lp(
    "min", c(rep(1 + off_diagonal, 2), k / lp_tie_break) * sqrt(lp_tie_break),
    rbind(cbind(products, -products, -lambda), cbind(sums, sums, -1)),
    "<=", c(sides * identity, numeric(k)),
    compute.sens = TRUE, scale = 0
  )
  if (result$status != 0) {
    abort(
      "unsupported", "The linear program failed with status ", result$status,
      ". Try another `lambda`, or `method = \"refined\"`."
    )
  }
  parts <- matrix(result$solution[seq_len(2 * nrow(free))], ncol = 2)
  omega <- matrix(0, k, k)
  omega[free] <- omega[free[, 2:1, drop = FALSE]] <- parts[, 1] - parts[, 2]
  duals <- constraints + 0
  duals[constraints] <- result$duals[seq_along(sides)]
  row_duals <- result$duals[length(sides) + seq_len(k)]
  prices <- (duals[, seq_len(k)] - duals[, -seq_len(k)]) %*% covariance
  list(
    omega = omega, t = result$solution[2 * nrow(free) + 1],
    gains = abs(prices + t(prices)) + outer(row_duals, row_duals, "+") -
      2 * sqrt(lp_tie_break)
  )
}
