# The last step of a fit of overlapping clusters: pure variables and the
# columns' scales.

# From standardised loadings to the allocation matrix. `published_pure` holds
# the published method's pure variables.
scale_by_pure <- function(factors, sd, published_pure, runtime) {
  loadings <- factors$loadings
  tests <- row_tests(factors, runtime)
  loadings[tests$is_noise, ] <- 0
  members <- rowSums(loadings != 0)
  own <- ifelse(members == 1, strongest_column(loadings), tests$best)
  own[members == 0 | (members > 1 & !tests$fits_one)] <- 0L
  estimates <- sd * own_entries(tests$alone, own)
  errors <-
    sd * sqrt(factors$variances / c(1, diag(factors$information))[own + 1])

  love_model(
    scale_columns_by_pure(
      loadings * sd, own, estimates, errors, published_pure$labels
    ),
    factors$factor_correlation
  )
}

# `own` is the one cluster of each candidate for being pure, or 0; `estimates`
# and `errors` are of its loading there. Returns the scaled `loadings`, the
# labels of the `pure` variables, and the columns' `scales`.
scale_columns_by_pure <- function(loadings, own, estimates, errors,
                                  published_pure) {
  scales <- vapply(
    seq_len(ncol(loadings)), function(a) max(abs(loadings[, a])), numeric(1)
  )
  pure <- integer(length(own))
  for (a in setdiff(own, 0)) {
    candidates <- which(own == a)
    top <- pool_largest(
      abs(estimates[candidates]),
      sqrt(2 * log(length(own))) * errors[candidates],
      published_pure[candidates]
    )
    pure[candidates[top$members]] <- a
    scales[a] <- top$mean
  }
  loadings <- scale_columns(loadings, 1 / pmax(scales, .Machine$double.xmin))
  loadings[pure > 0, ] <- 0
  loadings[cbind(seq_along(pure), pure)] <- sign(estimates[pure > 0])
  list(loadings = loadings, pure = pure, scales = scales)
}

# The model of the clusters with two or more members. `links` is the covariance
# of the factors before they were `scaled`.
love_model <- function(scaled, links, fdr = NULL) {
  model <- list(
    loadings = scaled$loadings, pure = scaled$pure,
    covariance = links * tcrossprod(scaled$scales), fdr = fdr
  )
  keep_clusters(model, which(colSums(model$loadings != 0) >= 2))
}

# Chi-squared tests of each variable against having one factor, and none.
#   alone     its loading on each factor, were that its only one
#   best      the factor that alone explains it best
#   fits_one  whether that suffices, at a level that allows for all variables
#   is_noise  whether neither that factor nor all together are significant
row_tests <- function(factors, runtime) {
  k <- ncol(factors$loadings)
  products <- core_product(factors$dense_loadings, factors$information, runtime)
  alone <- scale_columns(products, 1 / diag(factors$information))
  single <- alone * products / factors$variances
  total <- rowSums(products * factors$dense_loadings) / factors$variances
  best <- max.col(single, "first")
  explained <- own_entries(single, best)
  critical <- function(level, df) stats::qchisq(level, df, lower.tail = FALSE)
  list(
    alone = alone, best = best,
    fits_one = total - explained <= critical(0.1 / length(best), k - 1),
    is_noise = total < critical(0.01, k) & explained < critical(0.01 / k, 1)
  )
}

# From the largest estimate, takes in all that are within their `reach` below
# the precision-weighted mean of those taken. Where a factor has hardly more
# variables than two, only the product of their loadings is well determined; so
# one that is left alone takes in its partners in `published_pure` from
# farther away.
pool_largest <- function(estimates, reach, published_pure) {
  weights <- (min(reach) / reach)^2
  members <- estimates == max(estimates)
  repeat {
    mean <- stats::weighted.mean(estimates[members], weights[members])
    grown <- members | estimates >= mean - reach
    if (all(grown == members)) break
    members <- grown
  }
  if (sum(members) == 1 && published_pure[members] > 0) {
    members <-
      published_pure == published_pure[members] & estimates >= mean - 4 * reach
    mean <- exp(mean(log(estimates[members])))
  }
  list(members = members, mean = mean)
}
