# Covariance matrices given in place of data.

input_from_covariance <- function(x, options, about, runtime, arg) {
  given <- names(Filter(length, c(about, options["assay"])))
  given <- c(if (options$transform != "none") "transform", given)
  if (length(given) > 0) {
    abort(
      "argument", "`", given[1], "` applies to data, but `", arg,
      "` is a covariance matrix. For ranks, use ",
      "`covariance(data, method = \"kendall\")`."
    )
  }
  n <- check_sample_size(attr(x, "n"))
  given <- read_covariance(x, runtime, arg)
  check_sample_count(n, arg)
  sd <- sqrt(diag(given$values, names = FALSE))
  used <- sd > 0
  sd <- sd[used]
  correlation <- core_symmetric_part(given$values, which(used), sd, runtime)
  correlation[diagonal_places(length(sd))] <- 1
  new_input(
    given$variables, n, "rows and columns of a covariance matrix",
    list(correlation = correlation, sd = sd, degrees = n - 1),
    current_recipe(attr(x, "recipe"), given$variables[used], sd)
  )
}

# A matrix may have been renamed or rescaled since its `recipe` was made. The
# recipe follows the names, and is dropped if the scales have changed.
current_recipe <- function(recipe, variables, sd) {
  correlations <- !is.null(recipe$knots) || isTRUE(recipe$latent)
  current <- length(recipe$scale) == length(sd) &&
    (all(abs(sd / recipe$scale - 1) < 1e-8) ||
      (correlations && all(abs(sd - 1) < 1e-8)))
  if (!current) {
    return(new_recipe(variables, NULL, sd))
  }
  if (!identical(recipe$variables, variables)) {
    codes <- updated_reading(recipe)$codes
    if (length(codes) > 0) {
      names(codes) <- variables[match(names(codes), recipe$variables)]
      recipe$reading$codes <- codes
    }
    recipe$given_names <- NULL
    recipe$variables <- variables
  }
  recipe
}

# Published matrices are rounded, so checks allow this much in a correlation.
covariance_tolerance <- 1e-6

# The kind of error and its cause, in the order of the core's `Flaw`.
covariance_flaws <- list(
  missing = "has missing values",
  infinite = "has infinite values",
  type = "has negative variances",
  type = "is not symmetric",
  type = "is no covariance matrix: it implies correlations beyond 1"
)

# The checked `values`, copied only if they must be, and the `variables`.
read_covariance <- function(s, runtime, arg) {
  if (is.data.frame(s)) {
    reading <- list(variables_in = "columns", layout = "wide")
    s <- suppressMessages(frame_table(s, reading, arg))$values
  }
  if (length(dim(s)) != 2) abort_argument(arg, "a square matrix", s)
  if (!is.matrix(s) || !is.double(s)) s <- as.matrix(matrix_values(s, arg))
  if (nrow(s) != ncol(s) || nrow(s) == 0) {
    abort(
      "size", "`", arg, "` must be square, not ", nrow(s), " x ", ncol(s),
      ". For data, use `covariance()`."
    )
  }
  if (inherits(s, "covclust_covariance") &&
    !identical(rownames(s), colnames(s))) {
    abort("names", "The row and column names of `", arg, "` differ. Set both.")
  }
  variables <- repair_names(colnames(s) %||% rownames(s), ncol(s))
  s <- with_variances(s, arg)
  flaws <- core_find_flaws(s, covariance_tolerance, runtime)
  gravest <- min(flaws)
  if (gravest <= length(covariance_flaws)) {
    abort(
      names(covariance_flaws)[gravest], "`", arg, "` ",
      covariance_flaws[[gravest]], ", for ",
      name_list(variables[flaws == gravest]), "."
    )
  }
  list(values = s, variables = variables)
}

with_variances <- function(s, arg) {
  if (all(diag(s) %in% 0) && any(s != 0, na.rm = TRUE)) {
    abort(
      "type", "`", arg, "` has zeros on its diagonal. For correlations, set ",
      "that to 1. Values on Fisher's scale need `tanh()` first."
    )
  }
  if (anyNA(s)) {
    # This is what cor() gives for a constant variable.
    constant <- colSums(is.na(s)) - is.na(diag(s)) == ncol(s) - 1
    if (sum(!constant) >= 2) s[constant, ] <- s[, constant] <- 0
  }
  s
}

new_covariance <- function(s, variables, n, recipe) {
  structure(
    s,
    dimnames = list(variables, variables), n = n, recipe = recipe,
    class = c("covclust_covariance", "matrix", "array")
  )
}
