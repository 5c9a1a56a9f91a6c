# Conditions are pasted together, never interpolated, so that braces or percent
# signs in a user's names stay text.
new_condition <- function(classes, ...) {
  structure(
    list(message = paste0(...), call = users_call()),
    class = c(classes, "condition")
  )
}

# The call by which the user entered the package. Following each frame's caller
# passes over a function that is only evaluating its argument.
users_call <- function() {
  package <- topenv()
  parents <- sys.parents()
  entry <- frame <- sys.nframe()
  while (frame > 0) {
    if (identical(environment(sys.function(frame)), package)) entry <- frame
    frame <- if (parents[frame] < frame) parents[frame] else 0
  }
  call <- sys.call(entry)
  name <- get0(".Generic", sys.frame(entry), inherits = FALSE)
  if (is.function(call[[1]])) {
    is_called <- function(name) identical(package[[name]], call[[1]])
    name <- name %||% Find(is_called, getNamespaceExports(package))
  }
  if (!is.null(name)) call[[1]] <- as.name(name)
  # do.call() puts whole data sets into the call.
  as.call(lapply(call, function(part) {
    if (is.language(part) || length(part) < 2) part else quote(...)
  }))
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

check_installed <- function(package, what, bioconductor = FALSE) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(
      "unsupported", what, " needs the package ", package, ". Run `",
      if (bioconductor) "BiocManager::install" else "install.packages",
      "(\"", package, "\")`."
    )
  }
}
