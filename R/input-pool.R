# Several cohorts as one input, for a consensus.

# As prepare_input(), from the `inputs` of read_cohorts(). They stay beside
# their pool as its `cohorts`.
pooled_input <- function(inputs, options, runtime) {
  args <- vapply(inputs, `[[`, "", "arg")
  inputs <- spelt_alike(inputs)
  variables <- check_cohort_names(inputs, args)
  measured <- match(unlist(lapply(inputs, used_variables)), variables)
  used <- tabulate(measured, length(variables)) >= quorum(length(inputs))
  check_shared(variables[used], inputs[[2]]$variables, args[2])
  if (!all(used)) {
    inform(
      "Giving label 0 to ", count_of(sum(!used), "variable"), " that ",
      if (are_many(length(inputs))) "too few cohorts measure: " else
        "not every cohort measures: ",
      name_list(variables[!used]), "."
    )
  }
  cohorts <- lapply(inputs, function(input) {
    places <- match(variables[used], used_variables(input))
    replace(input, "places", list(places))
  })
  distinct <- distinct_cohorts(cohorts, args)
  each <- function(name) lapply(unname(distinct), `[[`, name)
  recipe <- new_recipe(
    variables[used], NULL, rep(1, sum(used)), na = options$na
  )
  samples <- pool_samples(distinct, "samples", runtime)
  difficulty <- mean_over(distinct, function(input) input$answers$difficulty)
  new_input(
    variables, sum(unlist(each("n"))),
    paste("variables of", count_of(length(inputs), "cohort")),
    samples, c(recipe, cohort_reading(distinct)),
    weights = if (any(lengths(each("weights")) > 0)) {
      unlist(lapply(unname(distinct), \(x) x[["weights"]] %||% rep(1, x$n)))
    },
    cohorts = cohorts, notes = cohort_notes(cohorts),
    serial = cohort_serial(unlist(each("serial"))),
    scaled = if (is.null(inputs[[1]]$scaled)) samples else
      pool_samples(distinct, "scaled", runtime),
    depth = mean_over(distinct, function(input) input$depth),
    answers = if (!is.null(difficulty)) list(difficulty = difficulty)
  )
}

spelt_alike <- function(inputs) {
  said_once(lapply(inputs, function(input) {
    with_remarks(replace(input, "variables", list(
      respell(input$variables, inputs[[1]]$variables, input$arg)
    )))
  }))
}

# A cohort's standardised samples of one `kind`, with the pool's variables.
cohort_samples <- function(cohort, kind = "samples") {
  samples <- cohort[[kind]]
  if (!is.null(samples$packed)) {
    samples$correlation <- as.matrix(samples$packed)
  }
  placed_variables(samples, cohort$places %||% seq_along(samples$sd))
}

# The mean of what `f` gives for each cohort's variables, or NULL if it gives
# nothing for some cohort whose data were checked.
mean_over <- function(cohorts, f) {
  checked <- Filter(function(cohort) !cohort$is_reduced, cohorts)
  values <- lapply(checked, function(cohort) f(cohort)[cohort$places])
  if (length(values) > 0 && all(lengths(values) > 0)) {
    means <- rowMeans(do.call(cbind, values), na.rm = TRUE)
    unname(replace(means, is.nan(means), NA))
  }
}

# That which a quorum of the cohorts does not exceed.
cohort_serial <- function(serial) max(sort(serial)[quorum(length(serial))], 0)

# The same samples twice would make their chance correlations seem to recur.
distinct_cohorts <- function(cohorts, args) {
  again <- duplicated(lapply(cohorts, function(input) {
    samples <- cohort_samples(input)
    # Sums along both sides tell tables apart, in far less room.
    x <- samples$values %||% samples$correlation
    c(Matrix::rowSums(x), Matrix::colSums(abs(x)))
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
    weights = Filter(length, cohorts[[1]]$recipe[["weights"]]["column"]),
    units = if (length(units) > 0) {
      utils::modifyList(units[[1]], list(
        count = sum(vapply(units, `[[`, integer(1), "count")),
        compared = unique(vapply(units, `[[`, "", "compared")),
        codes = if (length(cohorts) == 1) units[[1]]$codes,
        names = if (length(cohorts) == 1) units[[1]]$names
      ))
    }
  ))
}

cohort_notes <- function(cohorts) {
  reduced <- vapply(cohorts, `[[`, NA, "is_reduced")
  notes <- c(
    merged_remarks(lapply(cohorts[!reduced], `[[`, "notes")),
    if (any(reduced)) {
      paste0(
        "The cohorts are too large to hold together. Correlations are from ",
        "all of them, but chance was measured on normal variables, and only ",
        big_number(sum(!reduced)), " were checked for odd samples."
      )
    }
  )
  if (length(notes) > 0) notes
}

# Returns the variables of all cohorts. They are matched by name, so made-up
# names serve only if the cohorts agree in all of them.
check_cohort_names <- function(inputs, args) {
  variables <- lapply(inputs, `[[`, "variables")
  for (i in if (length(unique(variables)) > 1) seq_along(inputs)) {
    given <- inputs[[i]]$recipe$given_names
    if (anyDuplicated(given)) abort_repeated(given[duplicated(given)], args[i])
    if (identical(variables[[i]], repair_names(NULL, length(variables[[i]])))) {
      abort(
        "names", "`", args[i], "` has no variable names, so it cannot be ",
        "matched with cohorts that have other variables."
      )
    }
  }
  unique(unlist(variables, use.names = FALSE))
}

# The samples are stacked if all the cohorts have them, and the correlations
# averaged if any has its own.
pool_samples <- function(cohorts, kind, runtime) {
  own <- lapply(unname(cohorts), `[[`, kind)
  each <- function(name) lapply(own, `[[`, name)
  degrees <- unlist(each("degrees"))
  p <- length(cohorts[[1]]$places)
  shares <- subject_shares(degrees)
  pooled <-
    list(sd = rep(1, p), degrees = sum(degrees) * capped_worth(degrees))
  if (all(vapply(own, has_samples, logical(1)))) {
    own <- lapply(unname(cohorts), cohort_samples, kind)
    pooled <- c(pooled, stack_samples(own, shares))
    if (all(lengths(each("orders")) > 0)) {
      pooled$orders <- Reduce(`+`, each("orders"))
    }
    if (any(lengths(each("weights")) > 0)) {
      pooled$weights <- unlist(lapply(own, sample_roots))^2
    }
    strata <- lapply(own, sample_strata)
    before <- cumsum(c(0L, vapply(strata, max, integer(1))))
    pooled$strata <- unlist(Map(`+`, strata, utils::head(before, -1)))
  }
  if (!has_samples(pooled) || any(lengths(each("correlation")) > 0)) {
    check_covariance_memory(p, 3)
    add <- function(sums, i) {
      samples <- cohort_samples(cohorts[[i]], kind)
      merge_sums(sums, standardized_sums(samples, shares[i], runtime))
    }
    sums <- Reduce(add, seq_along(cohorts), NULL)
    pooled$correlation <- summed_correlation(sums, runtime)
  }
  pooled
}
