# Data on disk: a DelayedMatrix, which is read in blocks of samples.

is_on_disk <- function(x) isS4(x) && methods::is(x, "DelayedArray")

# Places of the samples, in blocks of DelayedArray's own size.
sample_blocks <- function(values) {
  grid <- DelayedArray::rowAutoGrid(values)
  split(
    seq_len(nrow(values)), rep(seq_along(grid), DelayedArray::dims(grid)[, 1])
  )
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

# Joining sparse blocks by columns takes far less time than by rows.
join_blocks <- function(blocks) {
  if (length(blocks) == 1) {
    return(blocks[[1]])
  }
  if (!all(vapply(blocks, is_sparse, logical(1)))) {
    return(do.call(rbind, lapply(blocks, as.matrix)))
  }
  turned <- lapply(unname(blocks), Matrix::t)
  part <- function(f) unlist(lapply(turned, f))
  joined <- turned[[1]]
  joined@i <- part(function(x) x@i)
  joined@x <- part(function(x) x@x)
  joined@p <- c(0L, cumsum(part(function(x) diff(x@p))))
  joined@Dim[2] <- length(joined@p) - 1L
  Matrix::t(joined)
}

# Reads all of a table into memory. The limit is checked as it grows, since how
# sparse it is shows only then.
load_table <- function(table, arg) {
  if (!is_on_disk(table$values)) {
    return(table)
  }
  values <- table$values
  stored <- 0
  blocks <- lapply(sample_blocks(values), function(rows) {
    block <- read_block(values, rows, arg)
    stored <<- stored + stored_count(block)
    check_memory(
      3 * stored * nrow(values) / max(rows),
      paste0("Reading all of `", arg, "`"),
      "`covclust()` and `love()` read complete data in blocks."
    )
    block
  })
  table$values <- join_blocks(blocks)
  table
}

# The table of some of its samples, in memory.
part_table <- function(table, places, arg) {
  table$values <- read_block(table$values, places, arg)
  table$rows <- table$rows[places]
  table$covariates <- table$covariates[places, , drop = FALSE]
  table
}

# The blocks in runs, one for each worker.
block_runs <- function(values, workers) {
  blocks <- sample_blocks(values)
  unname(
    split(blocks, ceiling(seq_along(blocks) * max(workers, 1) / length(blocks)))
  )
}

# Applies `task(blocks, ..., threads)` to each run. No task draws random
# numbers.
map_runs <- function(values, task, ..., runtime) {
  workers <- future_workers()
  runs <- block_runs(values, workers)
  map_tasks(
    runs, task, ...,
    label = "Reading part", runtime = runtime, workers = workers,
    seeds = seq_along(runs)
  )
}

# A list of `f(table, ..., runtime)` for each block, or for the whole of a table
# in memory. Only the first block of a run may speak.
map_blocks <- function(table, f, ..., runtime) {
  if (!is_on_disk(table$values)) {
    return(list(f(table, ..., runtime = runtime)))
  }
  parts <-
    map_runs(table$values, visit_blocks, table, f, list(...), runtime = runtime)
  unlist(parts, recursive = FALSE)
}

visit_blocks <- function(blocks, table, f, arguments, threads) {
  runtime <- new_runtime(threads, FALSE)
  lapply(unname(blocks), function(places) {
    visit <- function(...) {
      f(part_table(table, places, "x"), ...,
                        runtime = runtime)
    }
    if (places[1] == 1) {
      do.call(visit, arguments, quote = TRUE)
    } else {
      suppressMessages(
        do.call(visit, arguments, quote = TRUE), "covclust_message"
      )
    }
  })
}
