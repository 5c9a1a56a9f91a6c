#' Loadings, model covariance and cluster scores
#'
#' @description
#' * `coef()` gives the *loadings*: how strongly each variable follows each
#'   cluster's *factor*, the hidden quantity that its members share. They are
#'   correlations for [covclust()], 0 or 1 for [cod()], [pecok()] and
#'   [corrected_spectral()], and the matrix \eqn{A} for [love()].
#' * `fitted()` builds the covariance matrix that the model implies.
#' * `predict()` scores samples on each cluster.
#'
#' @details
#' A [covclust()] score is the least-squares estimate of the cluster's factor
#' from its standardised members. A G-block score is the mean of the centred
#' members, standardised first if the model is one of correlations. A [love()]
#' score is Bartlett's: the least-squares estimate weighted by the noise
#' variances. Centres and scales are those of the fitted data, so a sample's
#' score does not depend on the other samples in `newdata`. Under `transform =
#' "rank"`, values are mapped to scores by interpolation between up to 33
#' quantiles of the fitted data.
#'
#' @param object A fit from an estimator of variable clusters.
#' @param newdata Data of any class in [covclust-input], or a named numeric
#'   vector for one sample. Variables are matched by name, and by position if
#'   `newdata` has no names. A cluster is scored from those of its members
#'   that are present.
#' @param data The fitted data. Only a G-block fit with over 500 clusters needs
#'   it, because it does not keep the covariances between them.
#' @param adjust For a fit that was adjusted: these samples' covariates, in the
#'   forms of [covclust-input]. By default they are looked up by name in the
#'   data's own annotation. The fitted effects are subtracted, so a new batch is
#'   an error.
#' @param na A string, as in [covclust-input]. By default the fit's own choice.
#'   `"impute"` puts in the means of the fitted data, and `"pairwise"` scores
#'   each sample from the members that it has.
#' @param assay A string or a whole number. By default the fit's own assay.
#' @param variables_in `NULL`, `"columns"` or `"rows"`: where a plain table has
#'   its variables. By default as in the fit, unless only the other side has the
#'   fit's names.
#' @inheritParams covclust-input
#' @return Numeric matrices: variables x clusters from `coef()`, variables x
#'   variables in the data's units from `fitted()`, and samples x clusters from
#'   `predict()`.
#' @family ways to read a fit
#' @examples
#' data <- simulate_blocks(n = 100, p = 12, k = 3)
#' fit <- covclust(data$x)
#' round(coef(fit), 2)
#' round(fitted(fit)[1:4, 1:4], 2)
#' head(predict(fit, data$x))
#' @export
predict.covclust_variables <- function(object, newdata, ..., adjust = NULL,
                                       na = NULL, assay = NULL,
                                       variables_in = NULL) {
  check_dots_empty(...)
  object <- reading_fit(object, newdata, variables_in, adjust, na, assay)
  score_samples(object, newdata, adjust, na, assay, "newdata")$scores
}

# The samples x clusters `scores`, with the `table` behind them.
score_samples <- function(fit, newdata, adjust, na, assay, arg, ...) {
  check_fit(fit)
  UseMethod("score_samples")
}

#' @export
score_samples.covclust_variables <- function(fit, newdata, adjust, na, assay,
                                             arg, ...) {
  runtime <- new_runtime(progress = FALSE)
  table <- read_new_table(fit, newdata, assay, arg)
  wanted <- present_variables(names(fit$labels)[fit$labels > 0], table, arg)
  if (is.null(fit$recipe$center)) {
    inform(
      "The fit comes from a covariance matrix without means, so `", arg,
      "` is taken to be centred and in that matrix's units."
    )
  }
  parts <- map_blocks(
    table, score_block, fit, wanted, adjust, new_na(fit, na), arg,
    runtime = runtime
  )
  stacked <- function(name, bind) do.call(bind, lapply(parts, `[[`, name))
  table$values <- NULL
  table$rows <- stacked("rows", c)
  table$covariates <- stacked("covariates", rbind)
  scores <- stacked("scores", rbind)
  members <- lapply(cluster_sets(fit), intersect, wanted)
  scores[, lengths(members) == 0] <- NA
  dimnames(scores) <- list(table$samples[table$rows], cluster_names(fit$k))
  list(scores = scores, table = table)
}

score_block <- function(table, fit, wanted, adjust, na, arg, runtime) {
  table <- prepare_new_table(table, fit, wanted, adjust, na, runtime, arg)
  table <- with_new_design(table, fit)
  scores <- score_table(fit, table, runtime)
  if (na == "pairwise" && anyNA(table$values)) {
    scores <- scores / observed_shares(fit, table)
  }
  list(scores = scores, rows = table$rows, covariates = table$covariates)
}

# How much of each cluster each sample has, by the members' squared strengths.
observed_shares <- function(fit, table) {
  members <- sparse_membership(
    fit$labels[table$variables], fit$strength[table$variables]^2 + 1e-12, fit$k
  )
  shares <- as.matrix((1 - is.na(table$values)) %*% members)
  shares <- scale_columns(shares, 1 / Matrix::colSums(members))
  replace(shares, shares == 0, NA)
}

#' @rdname predict.covclust_variables
#' @export
coef.covclust_variables <- function(object, ...) {
  check_dots_empty(...)
  labels <- check_fit(object)$labels
  check_memory(
    as.double(length(labels)) * object$k, "The matrix of loadings",
    "`cluster_labels()` gives the same clusters."
  )
  loadings <- membership_matrix(labels, object$loadings, object$k)
  dimnames(loadings) <- list(names(labels), cluster_names(object$k))
  loadings
}

#' @rdname predict.covclust_variables
#' @export
fitted.covclust_variables <- function(object, data = NULL, ..., adjust = NULL,
                                      na = NULL, assay = NULL) {
  check_dots_empty(...)
  variables <- names(check_fit(object)$labels)
  check_memory(
    3 * length(variables)^2, "The fitted covariance matrix",
    "`coef()` gives the model in far less."
  )
  s <- common_covariance(
    object, factor_covariance(object, data, adjust, na, assay)
  )
  s <- s * tcrossprod(model_units(object))
  diag(s) <- variable_sd(object)^2
  dimnames(s) <- list(variables, variables)
  s
}

# The standard deviations of all variables, constant ones too.
variable_sd <- function(fit) {
  sd <- fit$recipe$scale[match(names(fit$labels), fit$recipe$variables)]
  replace(sd, is.na(sd), 0)
}

# What one unit of each variable in the model is in the data.
model_units <- function(fit) {
  if (fit$standardized) variable_sd(fit) else rep(1, length(fit$labels))
}

# The weights that turn standardised variables into the model's.
model_sd <- function(fit) {
  if (fit$standardized) sign(variable_sd(fit)) else variable_sd(fit)
}

# Scores a table of some or all of the assigned variables.
score_table <- function(fit, table, runtime) UseMethod("score_table")

#' @export
score_table.covclust_variables <- function(fit, table, runtime) {
  present <- match(table$variables, names(fit$labels))
  labels <- fit$labels[present]
  loadings <- fit$loadings[present]
  weights <- loadings / stats::ave(loadings^2, labels, FUN = sum)
  weights <- weights * model_sd(fit)[present]
  group_scores(table, fit$recipe, labels, weights, fit$k)
}

# A C A', in the model's units.
common_covariance <- function(fit, factors) UseMethod("common_covariance")

#' @export
common_covariance.covclust_variables <- function(fit, factors) {
  expand_blocks(factors, fit$labels) * tcrossprod(fit$loadings)
}

# C, in the model's units. `data` is the fitted data, or NULL.
factor_covariance <- function(fit, data, adjust, na, assay) {
  UseMethod("factor_covariance")
}

#' @export
factor_covariance.covclust_variables <- function(fit, data, adjust, na, assay) {
  fit$factor_covariance
}

#' @export
factor_covariance.covclust_blocks <- function(fit, data, adjust, na, assay) {
  blocks <- fit$block_covariance
  if (is.null(blocks$between)) {
    return(recompute_block_means(fit, data, adjust, na, assay))
  }
  means <- diag(blocks$within / 2, fit$k)
  means[lower.tri(means)] <- blocks$between
  means + t(means)
}

recompute_block_means <- function(fit, data, adjust, na, assay) {
  if (is.null(data)) {
    abort(
      "argument", "With over ", max_stored_clusters, " clusters a fit does ",
      "not keep the covariances between them. Pass the fitted data as `data`."
    )
  }
  runtime <- new_runtime(progress = FALSE)
  variables <- fit$recipe$variables
  samples <- suppressMessages(
    read_new_samples(fit, data, variables, adjust, na, assay, runtime, "data")
  )
  moments <- block_scale(samples, fit$standardized)
  moments$unit^2 * block_means(moments, fit$labels[variables], runtime)
}
