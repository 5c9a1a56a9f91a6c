# Arguments that the rest of a call leaves without effect. `frame` is that of
# the exported function.

is_given <- function(arg, frame) {
  !eval(call("missing", as.name(arg)), frame) && !is.null(frame[[arg]])
}

# The arguments that only one method of an estimator reads.
method_arguments <- list(
  love = list(
    refined = c("min_loading", "fdr", "core"),
    published = c("delta", "criterion", "lambda", "mu", "threshold")
  ),
  cod_array = list(
    published = c("weights", "alpha", "sample_splitting", "standardize")
  ),
  pabm = list(refined = "criterion", published = c("clustering", "popularity"))
)

# Another method's argument is refused, since that method was probably meant.
check_method_arguments <- function(estimator, method, frame = parent.frame()) {
  owners <- method_arguments[[estimator]]
  for (other in setdiff(names(owners), method)) {
    for (arg in owners[[other]]) {
      if (is_given(arg, frame)) {
        abort(
          "argument", "`", arg, "` applies to `method = \"", other,
          "\"`, but the method is \"", method, "\"."
        )
      }
    }
  }
}

# Other idle arguments only draw a warning, so that a grid of settings runs.
# `why` is NULL if they do have an effect.
warn_unused <- function(args, why, frame = parent.frame()) {
  for (arg in args) {
    if (!is.null(why) && is_given(arg, frame)) {
      warn("`", arg, "` has no effect: ", why, ".")
    }
  }
}
