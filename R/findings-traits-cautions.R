# Signs that the p-values of a test cannot be trusted.

# Gives the cautions of every test of `scores` against `traits`, and returns
# their text. `table` has the samples that were scored, and `result` any
# p-values of single clusters.
caution_tests <- function(...) {
  said <- NULL
  keep <- function(condition) said <<- c(said, conditionMessage(condition))
  withCallingHandlers(
    give_cautions(...),
    covclust_warning = keep, covclust_message = keep
  )
  said
}

give_cautions <- function(later, scores, traits, controls, table,
                          result = NULL) {
  units <- repeated_units(table)
  if (is.null(units)) {
    caution_drifting(scores, traits, controls)
  } else {
    caution_centred(scores, traits, units)
  }
  if (!inherits(later$fit, "covclust_array")) {
    caution_members(traits, later$fit)
    suspects <- Filter(is_plain_trait, traits)
    if (!is.null(result[["trait"]])) {
      followed <- widely_followed(result, later$fit)
      suspects <- suspects[names(suspects) %in% followed]
    }
    caution_chosen(suspects, later, table, controls)
  }
}

caution_members <- function(traits, fit) {
  members <- intersect(names(traits), names(fit$labels)[fit$labels > 0])
  if (length(members) > 0) {
    inform(
      "Some traits are themselves in a cluster, and so follow it by design: ",
      name_list(members, 3), ". Name the traits that you mean."
    )
  }
}

# Scores are centred within units if the units' means vary under this share of
# what chance gives, and that is itself less likely than `p`.
centred_means <- c(share = 0.1, p = 1e-3)

caution_centred <- function(scores, traits, units) {
  scores <- scores[, colSums(!is.na(scores)) > 0, drop = FALSE]
  rows <- is.finite(rowSums(scores))
  units <- match(units[rows], unique(units[rows]))
  is_fixed <- function(x) {
    x <- x[rows]
    is_plain_trait(x) && all(x == x[match(units, units)], na.rm = TRUE)
  }
  fixed <- names(Filter(is_fixed, traits))
  df <- c(max(units, 1) - 1, length(units) - max(units, 1))
  if (length(fixed) == 0 || ncol(scores) == 0 || min(df) < 1) {
    return(invisible())
  }
  scores <- center_columns(scores[rows, , drop = FALSE])
  within <- within_units(scores, units)
  ratio <- max(colSums((scores - within)^2) / colSums(within^2)) * df[2] / df[1]
  if (isTRUE(ratio < centred_means[["share"]] &&
    stats::pf(ratio, df[1], df[2]) < centred_means[["p"]])) {
    warn(
      "The scores are centred within each unit, so there is nothing to test ",
      "between units: the results for ", name_list(fixed), " mean nothing. To ",
      "compare the units' correlations, use ",
      "`test_design(measure = \"connectivity\")`."
    )
  }
}

# A drift in the scores matters only for a trait that drifts too.
caution_drifting <- function(scores, traits, controls) {
  scores <- scores[, colSums(!is.na(scores)) > 0, drop = FALSE]
  drifts <- function(trait) {
    rows <- is.finite(rowSums(cbind(controls, scores))) & !is.na(trait)
    design <- design_matrix(list2DF(list(trait[rows])))
    if (isTRUE(any(lag_correlations(center_columns(design)) > least_serial))) {
      terms <- qr(cbind(controls[rows, , drop = FALSE], design))
      qr.resid(terms, scores[rows, , drop = FALSE])
    }
  }
  left <- Filter(length, lapply(Filter(is_plain_trait, traits), drifts))
  if (length(left) > 0) {
    caution_serial(left[[1]], paste0(
      "The test does not allow for that, so the p-values of ",
      name_list(names(left)), " are too small."
    ))
  }
}

is_plain_trait <- function(trait) {
  count <- length(unique(stats::na.omit(trait)))
  count > 1 &&
    if (is_categorical(trait)) count <= max_effect_levels else
      !any(is.infinite(trait))
}

# The traits that the clusters of most assigned variables follow.
widely_followed <- function(result, fit) {
  sizes <- tabulate(fit$labels, fit$k)[result$cluster]
  balance <- tapply(
    sizes * ifelse(result$p_value < 0.05, 1, -1), result$trait, sum,
    na.rm = TRUE
  )
  names(which(balance > 0))
}

# So many of the variables tell whether this share of them follows a trait. With
# under `least`, one real cluster could hold them all.
followers <- c(checked = 100, share = 0.9, least = 20)

caution_chosen <- function(traits, later, table, controls) {
  known <- intersect(table$recipe$variables, table$variables)
  if (length(traits) == 0 || length(known) < followers[["least"]]) {
    return(invisible())
  }
  some <- known[spread_places(length(known), followers[["checked"]])]
  values <- suppressMessages(variable_values(later, some, table$rows))
  chosen <- Filter(function(trait) {
    p <- test_variables(values, list(trait), controls, row_units(table))$p_value
    isTRUE(mean(p < 0.05, na.rm = TRUE) >= followers[["share"]])
  }, traits)
  if (length(chosen) > 0) {
    inform(
      "Nearly all the variables follow ", name_list(names(chosen)), ". If ",
      "they were selected for that in these samples, the p-values of their ",
      "clusters are far too small. Test the clusters on other samples."
    )
  }
}
