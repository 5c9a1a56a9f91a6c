# Covariances of samples that come in chunks.

# Chunks go out in waves of one for each worker, and are merged in their own
# order. So few p x p matrices exist at once, and the plan does not affect the
# rounding.
covariance_of_chunks <- function(chunks, options, runtime) {
  if (options$transform != "none" || !options$na %in% c("fail", "omit")) {
    abort(
      "unsupported", "Transforms and missing values depend on all samples ",
      "at once, so chunks allow only Pearson covariances, with ",
      "`na = \"fail\"` or `\"omit\"`."
    )
  }
  workers <- future_workers()
  seeds <- draw_seeds(length(chunks))
  sums <- extremes <- first <- NULL
  places <- seq_along(chunks)
  while (length(places) > 0) {
    wave <- utils::head(places, if (is.null(first)) 1 else max(workers, 1))
    places <- setdiff(places, wave)
    parts <- map_tasks(
      Map(list, place = wave, data = chunks[wave]), sum_chunk, first, options,
      label = "Chunk", runtime = runtime, workers = workers, seeds = seeds[wave]
    )
    for (part in Filter(length, parts)) {
      extremes <- merge_facts(extremes %||% part$extremes, part$extremes)
      first <- part$first
      sums <- merge_sums(sums, part$sums)
    }
  }
  check_sample_count(sums$counts[1] %||% 0, "x")
  recipe <- with_summed_means(list(), sums, 1, first$shift)
  sd <- recipe$scale * has_spread(extremes)
  recipe <- new_recipe(first$variables, recipe$center, sd, na = options$na)
  new_covariance(
    summed_correlation(sums, runtime) * tcrossprod(sd), first$variables,
    check_sample_size(sums$counts[1]),
    c(recipe_of(recipe, sd > 0), Filter(length, first[c("assay", "reading")]))
  )
}

# A chunk is read as the `first` was, and put in its order.
sum_chunk <- function(chunk, first, options, threads) {
  runtime <- new_runtime(threads, FALSE)
  arg <- paste0("x[[", chunk$place, "]]")
  data <- loaded(chunk$data)
  options$reading$codes <- first$reading$codes
  table <- with_known_codes(read_table(data, options, arg), first$reading)
  check_covariance_memory(length(table$variables), 5)
  table <- load_table(table)
  if (!is.null(first)) table <- in_order_of(table, first)
  table <- apply_gaps(table, options, runtime)
  if (nrow(table$values) > 0) {
    first <- first %||% c(
      replace(table, c("values", "annotation"), list(NULL)),
      list(shift = summing_shift(standardize(table$values, runtime)))
    )
    values <- shifted(table$values, first$shift)
    sums <- with_products(block_sums(values), values, runtime)
    extremes <- table$facts[c("lowest", "highest")]
    list(first = first, extremes = extremes, sums = sums)
  }
}

in_order_of <- function(table, first) {
  names <- c(first$variables, table$variables)
  if (!setequal(first$variables, table$variables)) {
    abort(
      "names", "`", table$arg, "` and `", first$arg, "` differ in the ",
      "variables ", name_list(setdiff(names, names[duplicated(names)])), "."
    )
  }
  given <- first$given_names
  if (anyDuplicated(given) && !identical(given, table$given_names)) {
    abort_repeated(given[duplicated(given)], table$arg)
  }
  places <- match(first$variables, table$variables)
  table$values <- table$values[, places, drop = FALSE]
  replace(table, "variables", list(first$variables))
}
