# Checks of cod_array()'s arguments that depend on the array's shape.

array_settings <- function(data, k, alpha, weights, splits, settings) {
  levels <- vapply(data$active, sum, numeric(1))
  k <- per_mode(k, names(levels), "k", function(k, mode) {
    check_k(
      k, levels[[mode]],
      paste("only so many levels of", name_list(mode), "vary")
    )
  })
  alpha <- per_mode(alpha, names(levels), "alpha", function(alpha, mode) {
    check_candidates(alpha)
  })
  if (any(lengths(k) > 0 & lengths(alpha) > 0)) {
    abort("argument", "Give a mode `alpha` or `k`, not both.")
  }
  if (settings$nested && any(lengths(k) > 0)) {
    abort("argument", "`k` cannot be set with `nested = TRUE`.")
  }
  if (settings$sample_splitting) {
    check_sample_count(nrow(data$values), "x", min_split_samples)
  }
  weights <- if (is.list(weights)) {
    "given"
  } else {
    default <- if (length(levels) == 2) "two_step" else "naive"
    check_choice(
      weights %||% default, c("naive", "one_step", "two_step"), "weights"
    )
  }
  splits <- splits %||% if (max(levels) <= 200) 20
  list(
    k = k, alpha = alpha, weights = weights,
    splits = check_splits(splits, max(levels))
  )
}

# NULL if the observations are split for tuning.
why_no_array_split <- function(settings) {
  if (settings$nested) {
    NULL
  } else if (settings$method == "refined") {
    "the refined method splits only with `nested = TRUE`"
  } else if (all(lengths(settings[["k"]]) + lengths(settings$alpha) == 1)) {
    "nothing is tuned"
  }
}

# A list with an element for each mode, which is NULL where `value` is NULL or
# NA.
per_mode <- function(value, modes, arg, check) {
  value <- if (is.null(value)) vector("list", length(modes)) else value
  if (!is.vector(value) || length(value) != length(modes)) {
    abort_argument(
      arg, paste("a vector or list of length", length(modes), "for the modes"),
      value
    )
  }
  if (!is.null(names(value))) {
    if (!setequal(names(value), modes)) {
      abort("names", "The names of `", arg, "` must be ", name_list(modes), ".")
    }
    value <- value[modes]
  }
  stats::setNames(nm = modes, Map(function(one, mode) {
    unset <- is.null(one) || (length(one) == 1 && is.atomic(one) && is.na(one))
    if (!unset) check(one, mode)
  }, value, modes))
}

check_weight_matrices <- function(weights, shape) {
  per_mode(weights, names(shape), "weights", function(weight, mode) {
    size <- prod(lengths(shape)) / length(shape[[mode]])
    weight <- unname(check_finite_matrix(weight, "weights"))
    if (any(dim(weight) != size) || !is_valid_weight(weight)) {
      abort(
        "argument", "The weight for ", name_list(mode), " must be a non-zero, ",
        "symmetric, positive semi-definite ", size, " x ", size, " matrix."
      )
    }
    weight
  })
}

is_valid_weight <- function(x) {
  is_symmetric(x) && any(x != 0) &&
    min(eigen(x, TRUE, only.values = TRUE)$values) > -1e-8 * max(x)
}
