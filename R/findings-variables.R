#' Relate single variables to sample traits
#'
#' Tests each variable against each trait, and sets that beside how closely the
#' variable follows its cluster. WGCNA calls these *gene significance* and
#' *module membership* (kME). Where a cluster matters for a trait, its hubs
#' follow the trait most closely, which `plot()` shows.
#'
#' The tests are those of [associate_traits()], with the variable in place of
#' the score. It is transformed and adjusted as in the fit, and tested on the
#' samples in which it was observed.
#'
#' @inheritParams associate_traits
#' @param fit A `covclust_fit` of variables.
#' @param x The data, as for `predict()`. For `plot()`, the result.
#' @return A data frame of class `covclust_variable_traits`, with a row for each
#'   `variable` and `trait`: the variable's `cluster` (0 if it has none), its
#'   `correlation` with the trait, `p_value`, `p_adjusted`, and its
#'   `membership`, the correlation with its cluster's score. Variables that are
#'   constant, or absent from `x`, have `NA`s. `contrast` names the levels that
#'   were compared, as in [associate_traits()].
#' @examples
#' fit <- covclust(mtcars[1:7])
#' result <- associate_variables(fit, mtcars, "am")
#' result
#' plot(result)
#' @concept gene significance
#' @concept findings
#' @export
associate_variables <- function(fit, x, traits, ..., covariates = NULL,
                                correction = "BH", adjust = NULL, unit = NULL,
                                na = NULL, assay = NULL, variables_in = NULL,
                                samples = NULL) {
  check_dots_empty(...)
  check_has_variables(fit, "A test of each variable")
  correction <- check_choice(correction, stats::p.adjust.methods)
  if (missing(traits)) abort("argument", "`traits` is missing.")
  later <- read_later(fit, x, "x")
  scored <- score_samples(later)
  table <- scored$table
  traits <- read_annotation(traits, table, "traits")
  controls <- cbind(1, design_matrix(read_controls(covariates, table)))
  known <- intersect(fit$recipe$variables, table$variables)
  batch <- max(values_per_batch %/% nrow(traits), 1)
  batches <- split(known, (seq_along(known) - 1) %/% batch)
  tests <- do.call(rbind, lapply(unname(batches), function(some) {
    values <- suppressMessages(variable_values(later, some, table$rows))
    test_variables(values, traits, controls, row_units(table))
  }))
  variables <- names(fit$labels)
  own <- suppressMessages(own_memberships(fit, later))
  result <- do.call(rbind, lapply(seq_along(traits), function(trait) {
    rows <- tests[tests$trait == trait, ]
    rows <- rows[match(variables, rows$variable), ]
    data.frame(
      variable = variables, cluster = unname(fit$labels),
      trait = names(traits)[trait], correlation = rows$correlation,
      p_value = rows$p_value, p_adjusted = NA_real_,
      membership = own, contrast = trait_contrasts(traits[trait])
    )
  }))
  result$p_adjusted <- stats::p.adjust(result$p_value, correction)
  caution_tests(later, scored$scores, traits, controls, table)
  with_clustering(result, fit, "covclust_variable_traits")
}

# Sparse data are made dense in batches of about so many numbers.
values_per_batch <- 2e7

# Variables that lack the same samples are tested together.
test_variables <- function(values, traits, controls, units) {
  gaps <- apply(is.na(values), 2, function(x) paste(which(x), collapse = " "))
  alike <- unname(split(seq_along(gaps), gaps))
  do.call(rbind, lapply(seq_along(traits), function(trait) {
    tests <- lapply(alike, function(columns) {
      some <- values[, columns, drop = FALSE]
      test_trait(some, traits[[trait]], controls, units)
    })
    each <- function(name) unlist(lapply(tests, `[[`, name))
    data.frame(
      variable = colnames(values)[unlist(alike)], trait = trait,
      correlation = each("correlation"), p_value = each("p_value")
    )
  }))
}
