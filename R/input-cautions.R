# Signs that the data hold structure which is not between the variables.

suggest_counts <- function(table, options) {
  if (options$transform == "none" && looks_like_counts(table$facts)) {
    inform(
      "`", table$arg, "` looks like raw counts, which share each sample's ",
      "depth. Consider `transform = \"counts\"`."
    )
  }
}

closure_note <- function(table, options) {
  if (options$transform %in% c("none", "rank") && is_closed(table)) {
    paste(
      "All samples have the same total, which ties the variables together. For",
      "proportions, use `transform = \"clr\"`."
    )
  }
}

# Values are taken to be missing for being low if the variables with more gaps
# have lower means, by a rank correlation beyond this.
low_gap_correlation <- -0.5

low_gaps_note <- function(table) {
  facts <- table$facts
  seen <- facts$missing < facts$n
  if (mean(facts$missing) < 0.02 * facts$n || sum(seen) < 30 ||
    stats::sd(facts$missing[seen]) == 0) {
    return(NULL)
  }
  means <- facts$sums / (facts$n - facts$missing)
  r <- stats::cor(facts$missing[seen], means[seen], method = "spearman")
  if (isTRUE(r < low_gap_correlation)) {
    paste(
      "The missing values lie at low values, as below a detection limit.",
      "Samples that miss more then look higher in all the rest, which can pass",
      "for a cluster. Put each sample's share of missing values in `adjust`."
    )
  }
}

is_closed <- function(table) {
  if (any(table$facts$lowest < 0)) {
    return(FALSE)
  }
  # A large constant in every value must not make the totals seem equal.
  totals <- Matrix::rowSums(table$values) - sum(table$facts$lowest)
  totals <- totals[!is.na(totals)]
  length(totals) > 1 && diff(range(totals)) < 1e-3 * max(totals)
}

# A measure of each sample's depth, if the data look like counts, their
# logarithms, or the logarithms of sparse counts over their totals.
apparent_depth <- function(table) {
  if (any(table$facts$lowest < 0) || !any(table$facts$highest > 2.5)) {
    return(NULL)
  }
  values <- fill_gaps(table$values)
  some <- stats::na.omit(as.vector(table$values[1, ]))
  whole <- function(x) all(abs(x - round(x)) < 1e-6 * pmax(x, 1))
  if (looks_like_counts(table$facts)) {
    log1p(Matrix::rowSums(values))
  } else if (table$facts$whole_numbers) {
    NULL
  } else if (all(some < 13) && whole(expm1(some))) {
    Matrix::rowSums(values)
  } else if (sum(some == 0) > 0.2 * length(some)) {
    log1p(Matrix::rowSums(values > 0))
  } else if (looks_like_abundances(table$facts)) {
    log1p(Matrix::rowSums(values))
  }
}

# Estimated counts are no whole numbers, but like counts they run into the
# hundreds and differ severalfold between genes.
looks_like_abundances <- function(facts) {
  sums <- stats::quantile(facts$sums, c(0.1, 0.9), names = FALSE)
  max(facts$highest) > 100 && sums[2] > 4 * sums[1]
}

# A cluster whose score correlates this much with the depth is taken to be it.
depth_likeness <- 0.8

depth_note <- function(input, labels, strength) {
  if (is.null(input$depth) || max(labels) == 0) {
    return(NULL)
  }
  membership <- list(labels = labels, weights = strength)
  runtime <- new_runtime(progress = FALSE)
  own <- core_own_products(input$samples, membership, runtime)
  likeness <- abs(cluster_totals(strength * input$depth, labels)) /
    sqrt(cluster_totals(strength * own, labels))
  tracking <- sort(unique(labels[labels > 0]))[which(likeness > depth_likeness)]
  if (length(tracking) > 0) {
    paste0(
      if (length(tracking) == 1) "Cluster " else "Clusters ",
      name_list(tracking, quote = ""), " may only track the samples' total ",
      "counts, or depth. Pass raw counts with `transform = \"counts\"` to ",
      "remove it."
    )
  }
}

# Each standardised variable's correlation with the `depth`.
depth_correlations <- function(samples, depth) {
  weighted <- depth * sample_roots(samples)
  left <- weighted - samples$basis %*% crossprod(samples$basis, weighted)
  if (sum(left^2) > 1e-8 * sum((depth - mean(depth))^2) &&
    stats::sd(depth) > 0) {
    as.vector(Matrix::crossprod(samples$values, left)) / sqrt(sum(left^2))
  }
}

# A dense part of the standardised samples, in their order.
checked_part <- function(samples) {
  part <- subset_variables(
    samples, spread_places(length(samples$sd), max_checked[["variables"]])
  )
  rows <- seq_len(min(nrow(part$values), max_checked[["samples"]]))
  part$values <- part$values[rows, , drop = FALSE]
  part$basis <- part$basis[rows, , drop = FALSE]
  dense_samples(part)
}

# Columns that all correlate at about 0.8 over far more rows are typical of
# samples, whose genes differ in their mean.
turned_note <- function(part, table) {
  barcodes <- share_matching(
    utils::head(table$variables, 200), "(^|[^ACGT])[ACGT]{12,24}($|[^ACGT])"
  )
  if (are_gene_ids(table$samples) || barcodes > 0.5) {
    return(paste0(
      "The names suggest that the samples are genes, and the variables ",
      "samples or cells. If so, set `variables_in = \"rows\"`."
    ))
  }
  p <- ncol(part)
  # One wild sample would make all the columns correlate too, so it is left out.
  squares <- rowSums(part^2)
  wild <- which.max(squares)
  sums <- colSums(part) - part[wild, ]
  spread <- sum(squares[-wild]) - sum(sums^2) / (nrow(part) - 1)
  shared <- stats::var(rowSums(part)[-wild]) * (nrow(part) - 2) / spread
  mean_r <- (shared - 1) / (p - 1)
  plain <- startsWith(table$source, "columns")
  if (plain && table$count >= 3 * p && p >= 6 && isTRUE(mean_r > 0.75)) {
    paste0(
      "All columns correlate at about ", round(mean_r, 1), ", as samples do ",
      "across genes. If the rows are the variables, set ",
      "`variables_in = \"rows\"`."
    )
  }
}

# A sample is wild if it holds this share of all variance, and this many times
# as much as a typical one.
wild_sample <- c(share = 0.15, times = 8)

wild_note <- function(input, table, runtime) {
  samples <- input$samples
  squares <- input$streamed$squares %||% sample_squares(samples, runtime)
  squares <- squares * (input[["weights"]] %||% 1)
  worst <- which.max(squares)
  share <- squares[worst] / sum(squares)
  # With few variables, one sample can lead by chance.
  if (length(samples$sd) >= 10 && share > wild_sample[["share"]] &&
    squares[worst] > wild_sample[["times"]] * stats::median(squares)) {
    paste0(
      "The sample ", name_list(sample_names(table)[input$rows[worst]]),
      " holds ", round(100 * share), "% of all variance, which hides or ",
      "invents clusters. ",
      if (share > 0.8) "Is it a row of IDs or totals? ",
      "Remove it, or use `transform = \"rank\"`."
    )
  }
}

# Adds the `notes`, the `serial` correlation, and the correlations with `depth`.
# `table` is the first block, before the steps.
with_cautions <- function(input, table, options, runtime) {
  samples <- input$samples
  input$notes <- c(
    closure_note(table, options), item_note(table, options),
    if (is.null(table$covariates)) low_gaps_note(table),
    shallow_note(input, table), streamed_note(input)
  )
  input$answers <- describe_answers(table, input$used, options)
  input$serial <- 0
  if (identical(samples$compared, "between")) {
    return(input)
  }
  part <- checked_part(samples)
  input$serial <- serial_correlation(part)
  # The search for factors allows for all that a subject's samples share.
  are_replicates <- isTRUE(options$robust) &&
    (has_many_subjects(samples) || are_many(options$cohorts))
  # In a table the wrong way round, the other signs mean nothing.
  others <- turned_note(part, table) %||%
    c(
      wild_note(input, table, runtime),
      if (!are_replicates) {
        serial_note(input$serial, table) %||% copies_note(part, table, runtime)
      }
    )
  input$notes <- c(input$notes, others)
  depth <- if (!is_scaled(options$transform) && input$serial < 0.9) {
    apparent_depth(table)
  }
  if (!is.null(depth)) input$depth <- depth_correlations(samples, depth)
  input
}

# Correlations from factors are consistent around triangles of variables. Those
# that are not, and yet are typically twice what `n` samples give by chance,
# were estimated less precisely than `n` says. Fewer variables cannot show this.
least_triangle_variables <- 12

with_noise_checked <- function(input, runtime) {
  some <-
    spread_places(length(input$samples$sd), max_checked[["variables"]] / 4)
  r <- input$samples$correlation[some, some] - diag(length(some))
  cycles <- function(x) sum(x * core_product(x, x, runtime)) / 6
  noisy <- length(some) >= least_triangle_variables &&
    stats::median(abs(r[upper.tri(r)])) > 1.1 / sqrt(input$n) &&
    cycles(r) < 3 * sqrt(cycles(r^2))
  if (noisy) {
    input$samples$degrees <- max(1 / mean(r[upper.tri(r)]^2), min_samples - 1)
    input$notes <- paste0(
      "These correlations look like noise from ", round(input$samples$degrees),
      " samples, not ", big_number(input$n),
      ", and are treated so. If they are ",
      "tetrachoric or polychoric, pass the answers with ",
      "`transform = \"ordinal\"`."
    )
  }
  input
}
