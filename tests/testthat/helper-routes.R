# The routes by which one table can reach an estimator. Each changes a list of
# arguments that begins with the dense matrix.
routes <- list(
  dense = identity,
  sparse = \(study) with_x(study, Matrix::Matrix(study$x, sparse = TRUE)),
  disk = function(study) with_x(study, DelayedArray::DelayedArray(study$x)),
  streamed = function(study) routes$disk(study),
  file = function(study) {
    x <- replace(study$x, TRUE, sprintf("%.17g", study$x))
    cells <- if (is.null(rownames(x))) rbind(colnames(x), x) else with_names(x)
    with_x(study, saved(cells, frame = teardown_env()))
  },
  gap = function(study) {
    c(with_x(study, replace(study$x, 2, NA)), na = "pairwise")
  },
  twice = function(study) with_x(study, list(study$x, study$x)),
  cohorts = function(study) {
    # Each unit's samples stay together, if there are many units.
    units <- if (max(study$unit, 0) > 8) study$unit else seq_len(nrow(study$x))
    halves <- unname(split(seq_along(units), units > stats::median(units)))
    for (name in intersect(names(study), c("x", "adjust", "unit", "weights"))) {
      study[[name]] <- lapply(halves, take_rows, x = study[[name]])
    }
    study
  }
)

with_x <- function(study, x) replace(study, "x", list(x))

# Only covclust() takes several cohorts, and only it and love() stream.
routes_of <- function(estimator) {
  setdiff(names(routes), c(
    if (estimator != "covclust") c("twice", "cohorts"),
    if (!estimator %in% c("covclust", "love")) "streamed",
    if (!requireNamespace("DelayedArray", quietly = TRUE)) c("disk", "streamed")
  ))
}

# Runs `code`, for the route "streamed" with room for only 100 samples, and with
# several blocks.
on_route <- function(route, code) {
  if (route == "streamed") {
    small <- list(held_values = 100, most_block_values = 2000)
    old <- mget(names(small), asNamespace("covclust"))
    set <- \(values) Map(assignInNamespace, names(values), values, "covclust")
    set(small)
    on.exit(set(old))
  }
  code
}

# Three clusters in data that call for each of the shared settings. Each study
# is a list of arguments.
studies <- function(n = 240, sizes = c(7, 6, 5)) {
  withr::local_seed(1)
  blocks <- function(rows = n) block_data(rows, sizes)$x
  p <- sum(sizes)
  batch <- rep(c("a", "b", "c"), length.out = n)
  few <- rep(1:6, length.out = n)
  many <- rep(seq_len(n / 3), 3)
  noise <- gaussian_matrix(n, 2 * p)
  colnames(noise) <- paste0("n", seq_len(2 * p))
  counts <- count_data(cbind(blocks(), noise), 3, 0.4)
  list(
    plain = list(x = blocks()),
    rank = list(x = exp(blocks()), transform = "rank"),
    counts = list(x = counts, transform = "counts"),
    clr = list(x = counts, transform = "clr"),
    ordinal = list(x = sign(round(blocks() / 2)) + 2, transform = "ordinal"),
    adjust = list(
      x = blocks() + outer(batch == "b", rnorm(p, sd = 4)), adjust = batch
    ),
    within = list(x = blocks() + 3 * gaussian_matrix(6, p)[few, ], unit = few),
    between = list(x = blocks(n / 3)[many, ] + rnorm(n * p) / 2, unit = many),
    weights = list(x = blocks(), weights = runif(n, 0.5, 2))
  )
}

fit_by_route <- function(estimator, study, route) {
  fit <- on_route(route, suppressWarnings(
    quietly(do.call(estimators[[estimator]], routes[[route]](study))),
    "covclust_warning"
  ))
  streamed <- grepl("too large to hold", fit$notes)
  # The units' means are few enough to hold, so they need no such note.
  if (!identical(fit$recipe$units$compared, "between")) {
    expect_identical(any(streamed), route == "streamed")
  }
  if (route == "cohorts") expect_identical(fit$n, nrow(study$x))
  fit["notes"] <- list(if (!all(streamed)) fit$notes[!streamed])
  fit
}
