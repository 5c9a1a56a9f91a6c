# Covariances of samples that come in chunks.

is_chunk_list <- function(x) is.list(x) && !is.object(x) && is.null(dim(x))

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
  places <- seq_along(chunks)
  seeds <- draw_seeds(length(chunks))
  total <- NULL
  width <- min(max(workers, 1), length(chunks))
  for (wave in split(places, (places - 1) %/% width)) {
    parts <- map_tasks(
      Map(list, place = wave, data = chunks[wave]), summarize_chunk,
      options = options, label = "Chunk", runtime = runtime, workers = workers,
      seeds = seeds[wave]
    )
    total <- Reduce(merge_chunks, parts, total)
  }
  check_sample_count(total$n %||% 0, "x")
  varies <- has_spread(total)
  s <- total$spread * (total$n / (total$n - 1)) * tcrossprod(varies)
  recipe <- new_recipe(
    total$variables[varies], total$mean[varies], sqrt(diag(s))[varies],
    na = options$na
  )
  recipe <- c(recipe, Filter(length, total[c("assay", "levels")]))
  new_covariance(s, total$variables, check_sample_size(total$n), recipe)
}

# The count, the means, the extremes, and the covariance with divisor n as
# `spread`.
summarize_chunk <- function(chunk, options, threads) {
  runtime <- new_runtime(threads, FALSE)
  arg <- paste0("x[[", chunk$place, "]]")
  data <- if (is.function(chunk$data)) chunk$data() else chunk$data
  table <- read_table(data, options, arg)
  check_covariance_memory(length(table$variables), 5)
  table <- apply_gaps(load_table(table), options, runtime)
  n <- nrow(table$values)
  if (n == 0) {
    return(NULL)
  }
  samples <- standardize(table$values, runtime)
  samples$sd <-
    if (n > 1) samples$sd * sqrt((n - 1) / n) else 0 * samples$center
  c(table$facts[c("lowest", "highest")], list(
    arg = arg, variables = table$variables, given_names = table$given_names,
    assay = table$assay, levels = table$levels, n = as.double(n),
    mean = samples$center,
    spread = core_covariance(samples, runtime)
  ))
}

# The pairwise update of Chan, Golub and LeVeque (1983).
merge_chunks <- function(total, part) {
  if (is.null(total) || is.null(part)) {
    return(total %||% part)
  }
  order <- match(total$variables, part$variables)
  if (anyNA(order) || length(part$variables) != length(order)) {
    both <- intersect(total$variables, part$variables)
    abort(
      "names", "`", part$arg, "` and `", total$arg, "` differ in the ",
      "variables ",
      name_list(setdiff(c(total$variables, part$variables), both)), "."
    )
  }
  if (anyDuplicated(total$given_names) &&
    !identical(total$given_names, part$given_names)) {
    abort_repeated(total$given_names[duplicated(total$given_names)], part$arg)
  }
  if (!identical(total$levels, part$levels[names(total$levels)])) {
    abort(
      "names", "The factors of `", part$arg, "` and `", total$arg,
      "` have different levels."
    )
  }
  total$n <- total$n + part$n
  share <- part$n / total$n
  gap <- part$mean[order] - total$mean
  total$mean <- total$mean + share * gap
  total$spread <- (1 - share) * (total$spread + share * tcrossprod(gap)) +
    share * part$spread[order, order, drop = FALSE]
  total$lowest <- pmin(total$lowest, part$lowest[order])
  total$highest <- pmax(total$highest, part$highest[order])
  total
}
