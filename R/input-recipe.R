# The recipe: how a fit's data were read, and what the steps learnt from them.

# The recipe of variables whose means are `center`, or unknown if that is NULL.
new_recipe <- function(variables, center, scale, knots = NULL, na = "fail") {
  recipe <- list(na = na, variables = variables)
  recipe$knots <- knots
  c(recipe, list(center = center, scale = scale))
}

# The recipe of some of its variables.
recipe_of <- function(recipe, which) {
  columns <- function(x) x[, which, drop = FALSE]
  for (name in c("variables", "center", "scale")) {
    recipe[name] <- list(recipe[[name]][which])
  }
  if (!is.null(recipe$knots)) recipe$knots <- lapply(recipe$knots, columns)
  if (!is.null(recipe$adjustment)) {
    recipe$adjustment$slopes <- columns(recipe$adjustment$slopes)
  }
  recipe
}

# A fit's recipe with all that later data are read by. Older fits, and those of
# a covariance matrix, hold some of that elsewhere or not at all.
updated_recipe <- function(fit) {
  recipe <- fit$recipe
  covariates <- setdiff(names(recipe[["adjustment"]]$levels), depth_terms)
  implied <- list(
    transform = c(
      recipe$scaling$transform, if (!is.null(recipe$knots)) "rank",
      if (isTRUE(recipe$latent)) "ordinal", fit$settings$transform
    )[1],
    adjust = if (length(covariates) > 0) covariates,
    assay = fit$settings$assay, reading = updated_reading(recipe),
    measured = names(fit$labels), given_names = names(fit$labels)
  )
  c(recipe, Filter(length, implied[!names(implied) %in% names(recipe)]))
}

# That of a recipe or of read_variables()' result. Up to version 0.3.0 they had
# only `levels`, which count by their order.
updated_reading <- function(x) {
  codes <- lapply(x[["levels"]], in_order)
  x[["reading"]] %||% if (length(codes) > 0) list(codes = codes)
}
