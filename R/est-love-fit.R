# The result of love().

# `model` holds A as `loadings`, the labels of the `pure` variables, and
# `covariance` and `precision` in units of the largest variance, with `details`.
new_love_fit <- function(input, model, settings, search = NULL) {
  sd <- input$samples$sd
  unit <- max(sd)^2
  sizes <- colSums(model$loadings != 0)
  if (any(sizes < settings$min_size)) {
    model <- keep_clusters(model, which(sizes >= settings$min_size))
  }
  model <- arrange_clusters(model)
  k <- ncol(model$loadings)
  names <- cluster_names(k)
  named <- function(x) structure(x, dimnames = list(names, names))
  common <- communality(model$loadings, model$covariance)
  noise <- pmax(sd^2 / unit - common, 0)
  strength <- own_entries(model$loadings, model$labels) *
    c(0, factor_sd(model$covariance))[model$labels + 1] / (sd / max(sd))

  loadings <- rows_over_variables(model$loadings, input)
  used <- used_variables(input)
  fields <- list(
    standardized = FALSE, loadings = loadings,
    strength = over_variables(strength, input),
    pure = split_by_cluster(used, model$pure, k),
    directions = lapply(stats::setNames(nm = names), function(a) {
      inside <- which(model$loadings[, match(a, names)] != 0)
      above <- model$loadings[inside, match(a, names)] > 0
      list(positive = used[inside[above]], negative = used[inside[!above]])
    }),
    noise_group = input$variables[rowSums(abs(loadings)) == 0],
    factor_covariance = named(model$covariance * unit),
    factor_precision = named(model$precision / unit),
    noise_variance = over_variables(noise * unit, input),
    assumptions = check_assumptions(model, noise, input$n)
  )
  fields$fdr <- model[["fdr"]]
  details <- c(list(settings = settings), model$details)
  details$notes <- c(
    search_notes(search, k, length(sizes), settings, input),
    assumption_note(fields$assumptions)
  )
  new_variable_fit(
    "love", "covclust_love", input, model$labels, fields, details, k
  )
}

# Numbers the clusters by the sizes of their labels, makes each mostly positive,
# and adds the `labels`.
arrange_clusters <- function(model) {
  loadings <- model$loadings
  # Without pure variables to fix them, the columns' scales mean little.
  labels <- if (pure_share(model$pure, ncol(loadings)) == 1) {
    strongest_column(loadings)
  } else {
    core_strongest_entries(loadings, factor_sd(model$covariance))$labels
  }
  clusters <- seq_len(ncol(loadings))
  order <- order(-tabulate(labels, length(clusters)), match(clusters, labels))
  signs <- ifelse(colSums(loadings^2 * loadings) < 0, -1, 1)
  arrange <- function(x) (x * tcrossprod(signs))[order, order, drop = FALSE]
  model$loadings <- scale_columns(loadings, signs)[, order, drop = FALSE]
  model$covariance <- arrange(model$covariance)
  model$precision <- arrange(model$precision)
  model$fdr <- model$fdr[order]
  model$pure <- match(model$pure, order, 0L)
  model$labels <- match(labels, order, 0L)
  model
}

# The row sums may pass 1 by their standard error times a quantile that allows
# for all rows, and half as much again for the errors of the columns' scales.
check_assumptions <- function(model, noise, n) {
  loadings <- model$loadings
  covariance <- model$covariance
  spread <- drop((loadings != 0) %*% abs(diag(pseudo_inverse(covariance))))
  quantile <- stats::qnorm(0.01 / nrow(loadings), lower.tail = FALSE)
  allowance <- 1.5 * quantile * sqrt(noise * spread / n) + 1e-8
  gaps <- outer(diag(covariance), diag(covariance), pmin) - abs(covariance)
  c(
    row_sums = all(rowSums(abs(loadings)) <= 1 + allowance),
    pure_variables = pure_share(model$pure, ncol(loadings)) == 1,
    separation = all(gaps[upper.tri(gaps)] > 0)
  )
}

assumption_note <- function(assumptions) {
  problems <- c(
    "(i) some loadings sum to more than 1",
    "(ii) some cluster lacks two equal pure variables",
    "(iii) two factors covary more than one of them varies"
  )
  if (!all(assumptions)) {
    paste0(
      "The data break the model's assumptions: ",
      paste(problems[!assumptions], collapse = "; "), ". Other clusters may ",
      "fit them as well."
    )
  }
}

empty_love_model <- function(p, details) {
  list(
    loadings = matrix(0, p, 0), pure = integer(p), covariance = matrix(0, 0, 0),
    precision = matrix(0, 0, 0), k = 0L, details = details
  )
}
