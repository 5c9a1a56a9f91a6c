# The sparse factor model behind the refined love() and overlapping arrays.

# A loading stays if its z-statistic passes this. Lower values let in more false
# members, and higher ones lose more weak ones; the error is least about here.
selection_z <- 2.75

selection_rule <- function(least_z, least_size) {
  list(least_statistic = least_z^2, least_size = least_size)
}

# The `count` of strong and weak factors, with as many `components`, or `least`.
count_factors <- function(moments, survey, runtime, least = 0) {
  strong <- survey$components[, seq_len(survey$count), drop = FALSE]
  count <- core_count_all_factors(moments, strong, runtime)
  if (max(count, least) > ncol(survey$components)) {
    survey <- core_strong_factors(moments, max(count, least), runtime)
  }
  list(count = count, components = survey$components)
}

# The deviance that a parameter must save. A factor fitted to noise saves up to
# about 2 for each of its own.
parameter_price <- 2.25

# A model with more clusters than counted factors is credible only if this share
# of them have two pure variables.
credible_pure_share <- 0.75

# NULL if there is no likelihood.
fit_love_model <- function(moments, start, pure, settings, runtime,
                           least_z = selection_z) {
  p <- length(moments$sd)
  pure <- pure %||% list(labels = integer(p), weights = numeric(p))
  rule <- selection_rule(least_z, settings$min_loading)
  factors <- core_sparse_factors(moments, start, pure, rule, runtime)
  if (is.null(factors)) {
    return(NULL)
  }
  k <- ncol(factors$loadings)
  model <- scale_by_pure(factors, moments$sd, pure, runtime)
  is_credible <- pure_share(model$pure, k) >= credible_pure_share
  c(model, list(
    k = k, is_credible = is_credible, converged = factors$converged,
    dense = list(
      loadings = factors$dense_loadings, links = factors$factor_correlation
    ),
    cost = factors$deviance + parameter_price * (p * k - choose(k, 2))
  ))
}

keep_clusters <- function(model, kept) {
  if (length(kept) < ncol(model$loadings)) {
    model$loadings <- model$loadings[, kept, drop = FALSE]
  }
  model$pure <- match(model$pure, kept, 0L)
  model$fdr <- model$fdr[kept]
  model$covariance <- model$covariance[kept, kept, drop = FALSE]
  model$precision <- pseudo_inverse(model$covariance)
  model
}

factor_sd <- function(covariance) sqrt(pmax(diag(covariance), 0))

standardize_loadings <- function(loadings, covariance, sd) {
  scale_columns(loadings, factor_sd(covariance)) / replace(sd, sd == 0, 1)
}

# The share of the `k` clusters that have two or more pure variables.
pure_share <- function(labels, k) {
  if (k == 0) 1 else mean(tabulate(labels, k) >= 2)
}

# The variance of each variable that factors with this `covariance` explain.
communality <- function(loadings, covariance) {
  entries <- which(loadings != 0) - 1
  rows <- entries %% nrow(loadings) + 1
  columns <- entries %/% nrow(loadings) + 1
  values <- loadings[entries + 1]
  sparse <-
    Matrix::sparseMatrix(rows, columns, x = values, dims = dim(loadings))
  products <- as.matrix(sparse %*% covariance)[entries + 1] * values
  replace(numeric(nrow(loadings)), sort(unique(rows)), rowsum(products, rows))
}
