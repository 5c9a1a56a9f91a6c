#' Loadings, model covariance and cluster scores
#'
#' @description
#' * `coef()` gives the *loadings*: how strongly each variable follows each
#'   cluster's *factor*, the hidden quantity that its members share. They are
#'   correlations for [covclust()], 0 or 1 for [cod()], [pecok()] and
#'   [corrected_spectral()], and the matrix \eqn{A} for [love()].
#' * `fitted()` builds the covariance matrix that the model implies. If the
#'   estimates imply no valid one, the common part is shrunk until they do.
#' * `predict()` scores samples on each cluster.
#'
#' @details
#' A [covclust()] score is the least-squares estimate of the cluster's factor
#' from its standardised members. A G-block score is the mean of the centred
#' members, standardised first if the model is one of correlations. A [love()]
#' score is Bartlett's: the least-squares estimate weighted by the noise
#' variances. Centres and scales are those of the fitted data, so a sample's
#' score does not depend on the other samples in `newdata`. Only a fit to a list
#' of data sets standardises `newdata` by itself. Under `transform = "rank"`,
#' values are mapped to scores by interpolation between up to 33 quantiles of
#' the fitted data.
#'
#' @param object A fit from an estimator of variable clusters.
#' @param newdata Data of any class in [covclust-input], or a named numeric
#'   vector for one sample. Variables are matched by name, and by position if
#'   `newdata` has no names. A cluster is scored from those of its members
#'   that are present.
#' @param data The fitted data. Only a G-block fit with over 500 clusters needs
#'   it, because it does not keep the covariances between them.
#' @param adjust `NULL`, or the covariates; see "Later data" in
#'   [covclust-input].
#' @param na `NULL` for the fit's rule on missing values, or a string.
#' @param unit `NULL` for the fit's units, or each sample's donor or subject.
#' @param assay `NULL` for the fit's assay, or a string or whole number.
#' @param variables_in `NULL` as in the fit, `"columns"` or `"rows"`.
#' @inheritParams covclust-input
#' @return Numeric matrices: variables x clusters from `coef()`, variables x
#'   variables in the data's units from `fitted()`, and samples x clusters from
#'   `predict()`.
#' @concept eigengene
#' @concept factor scores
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
  check_fit(object)
  score_samples(read_later(object, newdata, "newdata"))$scores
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
  dimnames(loadings) <- list(names(labels), cluster_titles(object))
  loadings
}

#' @rdname predict.covclust_variables
#' @export
fitted.covclust_variables <- function(object, data = NULL, ..., adjust = NULL,
                                      na = NULL, assay = NULL, unit = NULL) {
  check_dots_empty(...)
  variables <- names(check_fit(object)$labels)
  check_memory(
    3 * length(variables)^2, "The fitted covariance matrix",
    "`coef()` gives the model in far less."
  )
  factors <- factor_covariance(object, data, reading_arguments())
  variances <- variable_sd(object)^2
  s <- common_covariance(object, factors) * tcrossprod(model_units(object))
  surely_valid <- all(diag(s) <= (1 - 1e-8) * variances) &&
    (length(factors) == 0 || all(scaled_spectrum(factors)$values > 0))
  if (!surely_valid && !is_definite(s, variances)) {
    s <- common_covariance(object, without_negative_part(factors)) *
      tcrossprod(model_units(object))
    room <- (1 - least_noise_share) * variances / pmax(diag(s), 1e-300)
    s <- s * tcrossprod(sqrt(pmin(room, 1)))
  }
  diag(s) <- variances
  dimnames(s) <- list(variables, variables)
  s
}

# Whether `s` would have no negative eigenvalue with these `variances`.
is_definite <- function(s, variances) {
  diag(s) <- replace(variances, variances == 0, 1) * (1 + 1e-10)
  !inherits(try(chol(s), silent = TRUE), "try-error")
}

without_negative_part <- function(x) {
  spectrum <- eigen(x, symmetric = TRUE)
  spectrum$vectors %*% (pmax(spectrum$values, 0) * t(spectrum$vectors))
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

# A C A', in the model's units.
common_covariance <- function(fit, factors) UseMethod("common_covariance")

#' @export
common_covariance.covclust_variables <- function(fit, factors) {
  expand_blocks(factors, fit$labels) * tcrossprod(fit$loadings)
}

# C, in the model's units. `data` is the fitted data, or NULL.
factor_covariance <- function(fit, data = NULL, reading = NULL) {
  UseMethod("factor_covariance")
}

#' @export
factor_covariance.covclust_variables <- function(fit, data = NULL,
                                                 reading = NULL) {
  fit$factor_covariance
}

#' @export
factor_covariance.covclust_blocks <- function(fit, data = NULL,
                                              reading = NULL) {
  blocks <- fit$block_covariance
  if (is.null(blocks$between)) {
    return(recompute_block_means(fit, data, reading))
  }
  means <- diag(blocks$within / 2, fit$k)
  means[lower.tri(means)] <- blocks$between
  means + t(means)
}

recompute_block_means <- function(fit, data, reading) {
  if (is.null(data)) {
    abort(
      "argument", "With over ", max_stored_clusters, " clusters a fit does ",
      "not keep the covariances between them. Pass the fitted data as `data`."
    )
  }
  runtime <- new_runtime(progress = FALSE)
  table <- later_table(read_later(fit, data, "data", reading))
  input <- suppressMessages(
    correlated_input(table, fit$recipe$variables, runtime)
  )
  moments <- block_scale(input$samples, fit$standardized)
  labels <- fit$labels[used_variables(input)]
  signs <- fit$loadings[match(seq_len(fit$k), fit$labels)]
  moments$unit^2 * block_means(moments, labels, runtime) * tcrossprod(signs)
}
