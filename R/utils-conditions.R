# Conditions are pasted together, never interpolated, so that braces or percent
# signs in a user's names stay text.
new_condition <- function(classes, ...) {
  structure(
    list(message = paste0(...), call = NULL),
    class = c(classes, "condition")
  )
}

abort <- function(kind, ...) {
  subclass <- paste0("covclust_error_", kind)
  stop(new_condition(c(subclass, "covclust_error", "error"), ...))
}

warn <- function(...) {
  warning(new_condition(c("covclust_warning", "warning"), ...))
}

inform <- function(...) {
  message(new_condition(c("covclust_message", "message"), ..., "\n"))
}

warn_unconverged <- function(what) {
  warn(what, " did not converge, so the result is approximate.")
}

# The result of one of the core's iterative solvers, with a warning if it ran
# out of steps.
solved <- function(result, what) {
  if (!attr(result, "converged")) warn_unconverged(what)
  structure(result, converged = NULL)
}
