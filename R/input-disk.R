# Data on disk: a DelayedMatrix, which is read in blocks of samples.

# A block passes through several dense copies, which must stay small beside the
# correlations.
most_block_values <- 1e7

# Places of the samples, in blocks of at most DelayedArray's own size.
sample_blocks <- function(values) {
  own <- DelayedArray::dims(DelayedArray::rowAutoGrid(values))[1, 1]
  size <- max(min(own, most_block_values %/% ncol(values)), 1)
  lapply(seq(1, nrow(values), by = size), function(first) {
    seq.int(first, min(first + size - 1, nrow(values)))
  })
}

# Blocks with fewer non-zero values than this are held sparse.
sparse_share <- 0.3

read_block <- function(values, rows, arg) {
  block <- DelayedArray::t(values[rows, , drop = FALSE])
  dimnames(block) <- NULL
  if (DelayedArray::is_sparse(block)) {
    return(Matrix::t(matrix_values(methods::as(block, "CsparseMatrix"), arg)))
  }
  block <- as.matrix(block)
  probed <- block[spread_places(length(block), 1e4)]
  if (!is.numeric(block) || anyNA(block) || mean(probed != 0) >= sparse_share) {
    return(t(matrix_values(block, arg)))
  }
  slots <- core_sparse_transpose(block)
  values <- Matrix::sparseMatrix(
    integer(), integer(), x = numeric(), dims = rev(dim(block))
  )
  for (name in names(slots)) methods::slot(values, name) <- slots[[name]]
  values
}

# Reads all of a table into memory. The limit is checked as it grows, since how
# sparse it is shows only then.
load_table <- function(table) {
  if (!is_on_disk(table$values)) {
    return(table)
  }
  values <- table$values
  stored <- 0
  blocks <- lapply(sample_blocks(values), function(rows) {
    block <- read_block(values, rows, table$arg)
    stored <<- stored + stored_count(block)
    check_memory(
      3 * stored * nrow(values) / max(rows),
      paste0("Reading all of `", table$arg, "`"),
      "`covclust()` and `love()` read data in blocks if no value is missing."
    )
    block
  })
  table$values <- join_blocks(blocks)
  table
}

# The table of some of its samples, in memory.
read_part <- function(table, places) {
  values <- read_block(table$values, places, table$arg)
  table$values <- NULL
  c(take_samples(table, places), list(values = values))
}

# Applies `task(blocks, ..., threads)` to a run of the blocks for each worker.
# No task draws random numbers.
map_runs <- function(values, task, ..., runtime) {
  workers <- future_workers()
  blocks <- sample_blocks(values)
  places <- ceiling(seq_along(blocks) * max(workers, 1) / length(blocks))
  runs <- unname(split(blocks, places))
  map_tasks(
    runs, task, ...,
    label = "Reading part", runtime = runtime, workers = workers,
    seeds = seq_along(runs)
  )
}

# A list of `f(table, ..., runtime)` for each block, or for the whole of a table
# in memory. Only the first block may speak. With a function to `merge` two
# results, each worker keeps only one.
map_blocks <- function(table, f, ..., runtime, merge = NULL) {
  if (!is_on_disk(table$values)) {
    return(list(f(table, ..., runtime = runtime)))
  }
  parts <- map_runs(
    table$values, visit_blocks, table, f, list(...), merge,
    runtime = runtime
  )
  unlist(parts, recursive = FALSE)
}

visit_blocks <- function(blocks, table, f, arguments, merge, threads) {
  arguments$runtime <- new_runtime(threads, FALSE)
  visit <- function(places) {
    suppressMessages(
      do.call(f, c(list(read_part(table, places)), arguments), quote = TRUE),
      "covclust_message"[places[1] > 1]
    )
  }
  if (is.null(merge)) {
    return(lapply(blocks, visit))
  }
  add <- function(total, places) merge(total, visit(places))
  list(Reduce(add, blocks[-1], visit(blocks[[1]])))
}
