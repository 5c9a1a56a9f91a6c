# Tests of the difference between two groups of rows, by shuffling them.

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
