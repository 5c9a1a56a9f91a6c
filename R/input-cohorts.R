# Several cohorts as one input, for a consensus.

# As prepare_input(), with the inputs of the `cohorts` beside their pool.
# `prepare(x, arg, about)` reads one of them.
pooled_input <- function(x, options, about, prepare, runtime) {
  if (length(x) < 2) {
    abort("size", "A consensus needs two or more cohorts, not ", length(x), ".")
  }
  args <- sprintf("x[[%d]]", seq_along(x))
  about <- Map(per_cohort, about, list(x), names(about))
  inputs <- lapply(seq_along(x), function(i) {
    prepare(x[[i]], args[i], lapply(about, `[[`, i))
  })
  for (i in seq_along(inputs)[-1]) {
    inputs[[i]]$variables <-
      respell(inputs[[i]]$variables, inputs[[1]]$variables, args[i])
  }
  variables <- check_cohort_names(inputs, args)
  shared <- Reduce(intersect, lapply(inputs, used_variables))
  used <- variables %in% shared
  check_shared(shared, inputs[[2]]$variables, args[2])
  if (!all(used)) {
    inform(
      "Giving label 0 to ", count_of(sum(!used), "variable"), " that not ",
      "every cohort measures: ", name_list(variables[!used]), "."
    )
  }
  names <- names(x) %||% character(length(x))
  names[!nzchar(names)] <- paste0("cohort_", seq_along(x))[!nzchar(names)]
  names(inputs) <- make.unique(names)
  cohorts <- lapply(inputs, function(input) {
    places <- match(variables[used], used_variables(input))
    parts <- c("samples", "scaled")
    input[parts] <- lapply(input[parts], subset_variables, places)
    replace(input, "depth", list(input$depth[places]))
  })
  distinct <- distinct_cohorts(cohorts, args)
  each <- function(name) lapply(distinct, `[[`, name)
  recipe <- new_recipe(
    variables[used], NULL, rep(1, sum(used)), na = options$na
  )
  new_input(
    variables, sum(unlist(each("n"))),
    paste("variables of", length(x), "cohorts"),
    pool_samples(each("samples"), runtime), c(recipe, cohort_reading(distinct)),
    weights = if (any(lengths(each("weights")) > 0)) {
      unlist(lapply(unname(distinct), \(x) x[["weights"]] %||% rep(1, x$n)))
    },
    cohorts = cohorts, notes = cohort_notes(cohorts),
    serial = max(unlist(each("serial")), 0),
    scaled = pool_samples(each("scaled"), runtime),
    depth = if (all(lengths(each("depth")) > 0)) {
      Reduce(`+`, each("depth")) / length(distinct)
    }
  )
}

# The same samples twice would make their chance correlations seem to recur.
distinct_cohorts <- function(cohorts, args) {
  again <- duplicated(lapply(cohorts, function(input) {
    input$samples$values %||% input$samples$correlation
  }))
  if (any(again)) {
    inform(
      name_list(args[again], quote = "`"),
      " repeats a cohort, which counts once."
    )
  }
  cohorts[!again]
}

# What later data are read by. They are then standardised by themselves.
cohort_reading <- function(cohorts) {
  units <- Filter(
    length, lapply(unname(cohorts), function(x) x$recipe[["units"]])
  )
  Filter(length, list(
    assay = cohorts[[1]]$recipe$assay, reading = cohorts[[1]]$recipe$reading,
    adjust = updated_recipe(cohorts[[1]])[["adjust"]],
    measured = cohorts[[1]]$recipe[["measured"]],
    units = if (length(units) > 0) {
      utils::modifyList(units[[1]], list(
        count = sum(vapply(units, `[[`, integer(1), "count")),
        compared = unique(vapply(units, `[[`, "", "compared")),
        codes = if (length(cohorts) == 1) units[[1]]$codes
      ))
    }
  ))
}

# A note names its cohort, unless all of them have it.
cohort_notes <- function(cohorts) {
  notes <- lapply(cohorts, `[[`, "notes")
  common <- Reduce(intersect, notes)
  own <- Map(function(notes, name) {
    sprintf("%s: %s", display_names(name), setdiff(notes, common))
  }, notes, names(cohorts))
  all <- c(common, unlist(own, use.names = FALSE))
  if (length(all) > 0) all
}

# Names of columns serve every cohort; values come in a list.
per_cohort <- function(spec, x, arg) {
  if (!is_chunk_list(spec)) {
    return(rep(list(spec), length(x)))
  }
  by_name <- !is.null(names(spec)) && !is.null(names(x))
  if (length(spec) != length(x) ||
    (by_name && !setequal(names(spec), names(x)))) {
    abort("size", "`", arg, "` must have one element for each cohort.")
  }
  unname(if (by_name) spec[names(x)] else spec)
}

# Returns the variables of all cohorts. They are matched by name, so made-up
# names serve only if the cohorts agree in all of them.
check_cohort_names <- function(inputs, args) {
  variables <- lapply(inputs, `[[`, "variables")
  for (i in seq_along(inputs)) {
    if (all(vapply(variables, identical, logical(1), variables[[i]]))) break
    given <- inputs[[i]]$recipe$given_names
    if (anyDuplicated(given)) abort_repeated(given[duplicated(given)], args[i])
    if (identical(variables[[i]], repair_names(NULL, length(variables[[i]])))) {
      abort(
        "names", "`", args[i], "` has no variable names, so it cannot be ",
        "matched with cohorts that have other variables."
      )
    }
  }
  unique(unlist(variables))
}

# Each cohort counts by its degrees of freedom. The samples are stacked if all
# have them, and the correlations averaged if any has its own.
pool_samples <- function(cohorts, runtime) {
  degrees <- vapply(cohorts, `[[`, numeric(1), "degrees")
  shares <- degrees / sum(degrees)
  p <- length(cohorts[[1]]$sd)
  each <- function(name) lapply(unname(cohorts), `[[`, name)
  pooled <- list(sd = rep(1, p), degrees = sum(degrees))
  if (all(vapply(cohorts, has_samples, logical(1)))) {
    sparse <- all(vapply(each("values"), is_sparse, logical(1)))
    values <- if (sparse) each("values") else lapply(cohorts, dense_samples)
    pooled$values <- join_blocks(Map(`*`, values, sqrt(shares)))
    pooled$basis <- as.matrix(Matrix::bdiag(each("basis")))
    pooled$offset <- if (sparse) {
      do.call(cbind, Map(`*`, each("offset"), sqrt(shares)))
    }
    if (all(lengths(each("orders")) > 0)) {
      pooled$orders <- Reduce(`+`, each("orders"))
    }
    if (any(lengths(each("weights")) > 0)) {
      pooled$weights <- unlist(lapply(unname(cohorts), sample_roots))^2
    }
    strata <- lapply(cohorts, sample_strata)
    before <- cumsum(c(0L, vapply(strata, max, integer(1))))
    pooled$strata <- unlist(Map(`+`, strata, utils::head(before, -1)))
  }
  if (any(lengths(each("correlation")) > 0)) {
    check_covariance_memory(p, 3)
    add <- function(sums, x) merge_sums(sums, standardized_sums(x, runtime))
    sums <- Reduce(add, cohorts, NULL)
    pooled$correlation <- summed_correlation(sums, runtime)
  }
  pooled
}
