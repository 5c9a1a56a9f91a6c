# The correlations of data on disk, from two passes that hold one batch of
# samples at a time.

# NULL if the table is better read whole: where it is smaller than its
# correlations, or needs all samples at once for its ranks or gaps.
streamed_input <- function(table, options, runtime, arg) {
  values <- table$values
  if (!is_on_disk(values) || nrow(values) <= ncol(values) ||
    !options$transform %in% c("none", "counts")) {
    return(NULL)
  }
  n <- nrow(values)
  check_covariance_memory(ncol(values), 1.2 + future_workers())
  parts <- map_blocks(table, summarize_block, arg, runtime = runtime)
  combined <- function(name, f) Reduce(f, lapply(parts, `[[`, name))
  if (combined("missing", `+`) > 0) {
    return(NULL)
  }
  table$facts <- list(
    lowest = combined("lowest", pmin), highest = combined("highest", pmax),
    whole_numbers = combined("whole_numbers", `&`)
  )
  used <- has_spread(table$facts)
  means <- combined("sums", `+`) / n
  if (options$transform == "counts") {
    check_not_negative(table, table$facts$lowest, "counts", arg)
    empty <- combined("empty", c)
    if (length(empty) > 0) abort_empty_samples(table, empty, arg)
    detected <- combined("detected", `+`)
    table$scaling <-
      new_scaling("counts", means, detected, n, given_sizes(table, arg))
    table$rare <- used & detected < least_detected(n)
    used <- used & !table$rare
  }
  suggest_counts(table$facts, options)
  rm(parts)
  streamed_moments(table, used, means, options, runtime, arg)
}

summarize_block <- function(table, arg, runtime) {
  facts <- scan_table(table, runtime, arg)
  values <- table$values
  c(facts[c("lowest", "highest", "whole_numbers")], list(
    missing = sum(facts$missing), sums = Matrix::colSums(values),
    detected = Matrix::colSums(values > 0),
    empty = table$rows[Matrix::rowSums(values) == 0]
  ))
}

streamed_moments <- function(table, used, means, options, runtime, arg) {
  levels <- column_levels(table$covariates)
  known <- if (length(levels) > 0) design_matrix(table$covariates, levels)
  units <- row_units(table)
  if (!anyDuplicated(units)) units <- NULL
  # Shifting keeps a large mean from swamping the sums of products.
  far <-
    is.null(table$scaling) & (table$facts$lowest > 0 | table$facts$highest < 0)
  shift <- (means * far)[used]
  runs <- map_runs(
    table$values, sum_products, table, used, shift, known, units, arg,
    runtime = runtime
  )
  total <- function(name) Reduce(`+`, lapply(runs, `[[`, name))
  products <- total("products")
  gram <- total("gram")
  cross <- total("cross")
  depth <- unlist(lapply(runs, `[[`, "depth"))
  rm(runs)

  # The design holds a constant, the covariates, the powers of depth, the units.
  terms <- table$scaling$terms %||% 0
  fitted <- seq_len(1 + length(known) / length(table$rows) + terms)
  whole <- regress_products(gram[fitted, fitted], cross[fitted, , drop = FALSE])
  within <- if (is.null(units)) whole else regress_products(gram, cross)
  n <- length(table$rows)
  check_sample_count(n - within$rank + 1, arg)
  sd <- sqrt(
    pmax(diag(products) - colSums(whole$explained^2), 0) / (n - whole$rank)
  )
  varies <- core_finish_products(products, within$explained, runtime) > 0
  if (!all(varies)) products <- products[varies, varies]
  used[used] <- varies

  adjustment <- if (length(fitted) > 1) {
    list(
      levels = c(
        levels,
        stats::setNames(vector("list", terms), depth_terms[seq_len(terms)])
      ),
      means = gram[1, fitted[-1]] / n,
      slopes = whole$slopes[-1, varies, drop = FALSE]
    )
  }
  if (!is.null(depth)) table$scaling$range <- range(depth)
  recipe <- new_recipe(
    table$variables[used], (shift + cross[1, ] / n)[varies], sd[varies], NULL,
    options$na, adjustment
  )
  samples <- list(
    correlation = products, sd = sd[varies],
    degrees = n - as.double(within$rank),
    compared = if (!is.null(units)) "within"
  )
  new_input(table, used, samples, recipe)
}

# From D'D and D'Y: the `slopes`, and a matrix whose cross-product is the part
# of Y'Y that the design D has `explained`.
regress_products <- function(gram, cross) {
  scales <- sqrt(pmax(diag(as.matrix(gram)), .Machine$double.xmin))
  spectrum <- eigen(gram / tcrossprod(scales), symmetric = TRUE)
  kept <- spectrum$values > 1e-12 * spectrum$values[1]
  root <- t(
    spectrum$vectors[, kept, drop = FALSE] / scales
  ) / sqrt(spectrum$values[kept])
  explained <- root %*% cross
  list(
    explained = explained, slopes = crossprod(root, explained), rank = sum(kept)
  )
}

# A batch is summed once it has this many values, since each sum passes over all
# pairs of variables.
batch_values <- 5e6

sum_products <- function(blocks, table, used, shift, known, units, arg,
                         threads) {
  runtime <- new_runtime(threads, FALSE)
  sums <- list(gram = 0, cross = 0)
  products <- matrix(0, sum(used), sum(used))
  batch <- list()
  for (b in seq_along(blocks)) {
    places <- blocks[[b]]
    part <- part_table(table, places, arg)
    powers <- NULL
    if (!is.null(table$scaling)) {
      part <- apply_scaling(part, table$scaling, seq_along(used), arg)
      sums$depth <- c(sums$depth, part$depth[part$rows])
      powers <- outer(part$depth[part$rows], seq_len(table$scaling$terms), `^`)
    }
    values <- if (all(used)) part$values else part$values[, used, drop = FALSE]
    if (any(shift != 0)) values <- t(t(as.matrix(values)) - shift)
    design <- cbind(
      rep(1, length(places)), known[places, , drop = FALSE], powers,
      if (!is.null(units)) outer(units[places], seq_len(max(units)), "==")
    )
    sums$gram <- sums$gram + crossprod(design)
    sums$cross <- sums$cross + as.matrix(Matrix::crossprod(design, values))
    batch <- c(batch, list(values))
    if (b == length(blocks) ||
      sum(vapply(batch, stored_count, 0)) > batch_values) {
      core_add_products(join_blocks(batch), products, runtime)
      batch <- list()
    }
    release_memory(length(products), full = length(batch) == 0)
  }
  c(sums, list(products = products))
}
