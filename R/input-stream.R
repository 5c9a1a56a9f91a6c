# The pass that applies the learnt steps to each block of data on disk, and sums
# the products of all samples.

# Puts all samples of the table in place of the `part` that the steps have
# learnt from: in the recipe's means, slopes and scales, and in the correlations
# of the `standardized` samples. Adds what else was `streamed`: each sample's
# `squares`, and for a robust estimator the correlations of the `scaled`
# samples.
with_all_samples <- function(part, options, runtime) {
  table <- part$whole
  plan <- list(
    recipe = part$recipe, has_units = !is.null(repeated_units(table))
  )
  design <- streamed_design(part, plan)
  weights <- part[["weights"]]
  values <- fill_gaps(part$values, design = design, weights = weights)
  samples <- standardize(values, runtime, design = design, weights = weights)
  plan$linear <- replace(linear_part(samples), "scale", list(samples$norms))
  plan$shift <- summing_shift(samples)
  plan$known <- known <- seq_len(1 + length(part$recipe$adjustment$means))
  if (plan$has_units && are_subjects(row_units(table), length(known) - 1)) {
    plan$subjects <- learn_subjects(table, plan, filled_block, runtime)
    samples <- subject_samples(
      values, design[, known[-1] - 1, drop = FALSE], weights, row_units(part),
      runtime
    )
    samples$subjects <- max(row_units(table))
    plan$held_degrees <- max(samples$degrees, 1)
  }
  samples <-
    with_rules(samples, part$standardized$rules, part$standardized$gaps)
  samples$strata <- part$standardized$strata
  plan$prior <- length_prior(samples, runtime)
  # Among many variables there may be no room for the products of both kinds,
  # and the scaling of samples changes little.
  scaled <- isTRUE(options$robust) && is_scalable(samples)
  kind <- if (is.null(plan$subjects)) "plain" else "subjects"
  plan$products <- c(
    plain = FALSE, subjects = if (kind == "subjects") FALSE,
    scaled = if (scaled) TRUE, means = if (!is.null(part$shares)) FALSE
  )
  plan$products[kind] <- !scaled || length(samples$sd) <= max_formed_variables
  runs <- map_runs(table$values, sum_blocks, table, plan, runtime = runtime)
  each <- function(name) unlist(lapply(runs, `[[`, name))
  part[c("rows", "weights", "shares")] <-
    lapply(c("rows", "weights", "shares"), each)
  squares <- each("squares")
  sums <- Reduce(\(a, b) Map(merge_sums, a, b), lapply(runs, `[[`, "sums"))
  rm(runs)

  part$recipe <- with_summed_means(
    part$recipe, sums[["means"]] %||% sums$plain, known, plan$shift
  )
  correlations <- lapply(sums[plan$products], summed_correlation, runtime)
  samples[c("sd", "degrees")] <- regress_sums(sums[[kind]])[c("sd", "degrees")]
  samples$sd <- plan$subjects$sd %||% samples$sd
  samples$degrees <- samples$degrees * (plan$subjects$worth %||% 1)
  samples$correlation <- correlations[[1]]
  if (plan$has_units) {
    samples <- streamed_units(
      samples, sums$plain, known, part, options, runtime
    )
  }
  if (!identical(samples$compared, "between")) {
    part$streamed <- list(squares = squares, scaled = correlations[["scaled"]])
  }
  replace(part, "standardized", list(samples))
}

# The centred covariates with the depth, and then the units.
streamed_design <- function(block, plan) {
  design <- fitted_design(block, plan$recipe)
  cbind(
    if (!is.null(design)) t(t(design) - plan$recipe$adjustment$means),
    if (plan$has_units) {
      unit_design(block$units[block$rows], max(block$units, na.rm = TRUE))
    }
  )
}

# A batch is summed once it has this many values, since each sum passes over all
# pairs of variables.
batch_values <- 5e6

sum_blocks <- function(blocks, table, plan, threads) {
  runtime <- new_runtime(threads, FALSE)
  p <- length(plan$shift)
  sums <- lapply(plan$products, function(wanted) NULL)
  facts <- batches <- list()
  for (b in seq_along(blocks)) {
    block <- streamed_block(read_part(table, blocks[[b]]), plan, runtime)
    facts[[b]] <- block$facts
    more <- lapply(block$kinds[names(sums)], do.call, what = block_sums)
    sums <- Map(merge_sums, sums, more)
    for (kind in names(which(plan$products))) {
      batches[[kind]] <- c(batches[[kind]], block$kinds[[kind]]["values"])
    }
    full <- sum(vapply(batches[[1]], stored_count, 0)) > batch_values
    release_memory(p^2, full = FALSE)
    for (kind in if (full || b == length(blocks)) names(batches)) {
      sums[[kind]] <-
        with_products(sums[[kind]], join_blocks(batches[[kind]]), runtime)
      batches[[kind]] <- NULL
      release_memory(p^2)
    }
  }
  c(list(sums = sums), do.call(Map, c(c, facts)))
}

# The last step is left to the sums, which can take it exactly.
filled_block <- function(block, plan, runtime) {
  steps <- setdiff(names(pipeline_steps()), "standardizing")
  block <- suppressMessages(
    run_pipeline("apply", block, plan$recipe, runtime, steps)
  )
  design <- streamed_design(block, plan)
  standardized <- standardize_block(block$values, design, plan$linear)
  list(
    table = block, standardized = standardized,
    values = shifted(standardized$filled, plan$shift),
    design = cbind(rep(1, nrow(block$values)), design)
  )
}

streamed_block <- function(block, plan, runtime) {
  plain <- filled_block(block, plan, runtime)
  block <- plain$table
  own <- if (!is.null(plan$subjects)) scaled_subjects(plain, plan, runtime)
  squares <- own$squares %||% sample_squares(plain$standardized, runtime)
  weighted <- function(rows, weights, scales = 1) {
    weights <- weights %||% rep(1, length(squares))
    factors <- scales * sqrt(weights)
    rows <- rows[c("values", "design")]
    if (any(factors != 1)) rows <- lapply(rows, scale_rows, factors, runtime)
    c(rows, list(counts = c(length(squares), sum(weights), sum(weights^2))))
  }
  kinds <- list(
    plain = weighted(plain, block[["weights"]]),
    means = weighted(plain, given_weights(block)),
    subjects = if (!is.null(own)) weighted(own, block[["weights"]])
  )
  if ("scaled" %in% names(plan$products)) {
    kinds$scaled <- weighted(
      own %||% plain, block[["weights"]], length_scales(squares, plan$prior)
    )
  }
  list(kinds = kinds, facts = list(
    rows = block$rows, squares = squares, weights = block[["weights"]],
    shares = block$shares
  ))
}

streamed_units <- function(within, sums, known, table, options, runtime) {
  units <- setdiff(which(sums$gram[1, ] > 0), known)
  means <- function(x) x[units, , drop = FALSE] / sums$gram[1, units]
  part <- function(compared, columns = NULL) {
    samples <- if (compared == "within") {
      within
    } else {
      design <- means(sums$gram)[, known[-1], drop = FALSE]
      codes <- table$units[table$rows]
      standardize(
        means(sums$cross), runtime,
        design = design,
        weights = unit_weights(table, match(codes, sort(unique(codes))))
      )
    }
    if (is.null(columns)) samples else subset_variables(samples, columns)
  }
  compared_samples(
    part, row_units(table), length(known) - 1, table$recipe$scale, options,
    runtime
  )
}

streamed_note <- function(input) {
  if (!is.null(input$streamed)) {
    paste0(
      "The data are too large to hold. Correlations are from all samples, but ",
      "chance and drift were measured on ",
      big_number(nrow(input$samples$values)), " of them.",
      if (has_many_subjects(input$samples)) {
        " The clusters were not checked in each unit."
      }
    )
  }
}
