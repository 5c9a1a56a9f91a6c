# Reads the subjects of read_subjects() in turn, each on its own scale.

# The `values` of `f(samples, members, ..., runtime)` for each subject: its
# standardised samples of those `members` of the fit that vary in it. A value is
# NULL if the subject is too small. The `table` gains the `covariates` that are
# fixed within each subject, and the subjects' `degrees` of freedom are added.
map_subjects <- function(subjects, f, ..., runtime) {
  found <- map_parts(
    subjects$parts, read_subject, subjects[c("fit", "told")], f, ...,
    runtime = runtime
  )
  fixed <- lapply(unname(found), `[[`, "fixed")
  table <- subjects$table
  columns <- as.list(table$covariates)
  for (name in Reduce(intersect, lapply(fixed, names))) {
    columns[[name]] <- do.call(c, lapply(fixed, `[[`, name))
  }
  table$covariates <- list2DF(columns, length(found))
  list(
    values = lapply(found, `[[`, "value"), table = table,
    degrees = vapply(found, function(x) x$degrees %||% 0, numeric(1))
  )
}

read_subject <- function(part, study, f, ..., runtime) {
  fit <- study$fit
  members <- names(fit$labels)[fit$labels > 0]
  table <- part$table
  if (is.null(table)) {
    x <- part$data
    if (inherits(x, "covclust_covariance")) {
      x <- unmarked_covariance(x, fit)
      fit$recipe[c("adjust", "adjustment")] <- NULL
    }
    later <- read_later(fit, x, part$arg, c(study$told, part$about))
    table <- later_table(later, afresh = TRUE)
  }
  members <- present_variables(members, table)
  is_fixed <- vapply(table$covariates, function(x) all(x == x[1]), NA)
  found <- list(fixed = lapply(table$covariates[is_fixed], `[`, 1))
  input <- if (is_square_symmetric(table$values)) {
    matrix_subject(table, attr(part$data, "n", exact = TRUE), runtime)
  } else {
    sampled_subject(table, members, runtime)
  }
  members <- intersect(members, used_variables(input))
  if (length(members) == 0) {
    return(found)
  }
  samples <-
    placed_variables(input$samples, match(members, used_variables(input)))
  c(found, list(
    value = f(samples, members, ..., runtime = runtime),
    degrees = samples$degrees
  ))
}

# Made-up names are no names, so that the variables are matched by position.
unmarked_covariance <- function(x, fit) {
  x <- as.matrix(x)
  made_up <- identical(colnames(x), repair_names(NULL, ncol(x)))
  if (made_up && !any(colnames(x) %in% names(fit$labels))) unname(x) else x
}

# Plain matrices say nothing of their samples, and all count as this many.
unknown_sample_size <- 100

matrix_subject <- function(table, n, runtime) {
  if (length(table$covariates) > 0) {
    abort("argument", "`adjust` needs samples, and `", table$arg, "` has none.")
  }
  s <- new_covariance(
    as.matrix(table$values), table$variables, n %||% unknown_sample_size, NULL
  )
  input_from_covariance(s, list(transform = "none"), NULL, runtime, table$arg)
}

# NULL if there are too few samples. Neither imputed means nor shrinkage may
# weaken the correlations, or gaps would pass for a difference between subjects.
sampled_subject <- function(table, members, runtime) {
  if (table$recipe$na == "impute") table$recipe$na <- "pairwise"
  input <- tryCatch(
    own_scale_input(table, members, runtime),
    covclust_error_size = function(error) {
      inform("Too few samples are left for correlations, so there are NAs.")
    }
  )
  if (!is.null(input)) {
    input$samples$correlation <-
      special_correlations(input$samples, runtime)$correlation %||%
      with_correlations(input$samples, runtime)$correlation
  }
  input
}
