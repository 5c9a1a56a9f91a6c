# Independent tasks, which run wherever future::plan() sends them.

# 0 if there is no plan to follow, so that tasks run here, in turn.
future_workers <- function() {
  planned <- "future" %in% loadedNamespaces() &&
    !inherits(future::plan(), "sequential")
  if (!planned) {
    return(0)
  }
  if (!requireNamespace("future.apply", quietly = TRUE)) {
    inform(
      "Running in turn: following `future::plan()` needs the package ",
      "future.apply."
    )
    return(0)
  }
  future::nbrOfWorkers()
}

# Like lapply(). Each task runs under a seed that is drawn here, so results are
# the same under every plan. `task` gets the `threads` that it may use.
map_tasks <- function(items, task, ..., label, runtime,
                      workers = future_workers(),
                      seeds = draw_seeds(length(items))) {
  limit <- getOption("covclust.max_memory")
  jobs <- Map(function(item, seed) {
    list(item = item, seed = seed, limit = limit)
  }, items, seeds)
  if (workers == 0) {
    return(lapply(seq_along(jobs), function(i) {
      runtime$stage(paste(label, i, "of", length(jobs)))
      run_job(jobs[[i]], task, ..., threads = runtime$threads)
    }))
  }
  # The data are meant to be sent, however large.
  old <- options(
    future.globals.maxSize = getOption("future.globals.maxSize", Inf)
  )
  on.exit(options(old))
  # Batches let the progress be shown.
  size <- workers * ceiling(length(jobs) / workers / 5)
  run_batch <- function(places) {
    runtime$stage(paste(label, places[1], "of", length(jobs)))
    future.apply::future_lapply(
      unname(jobs[places]), run_job, task, ...,
      threads = 1L, future.seed = NULL, future.globals = FALSE
    )
  }
  batches <- unname(split(seq_along(jobs), (seq_along(jobs) - 1) %/% size))
  tryCatch(
    do.call(c, lapply(batches, run_batch)),
    FutureError = function(error) {
      abort(
        "worker", "A worker was lost, perhaps for want of memory. Set ",
        "`future::plan()` again to restart the workers. It reported: ",
        conditionMessage(error)
      )
    }
  )
}

draw_seeds <- function(count) sample.int(.Machine$integer.max, count)

# Runs under the caller's memory limit, and leaves the random number generator
# as it was.
run_job <- function(job, task, ...) {
  saved <- globalenv()$.Random.seed
  on.exit(if (is.null(saved)) {
    rm(".Random.seed", envir = globalenv())
  } else {
    assign(".Random.seed", saved, envir = globalenv())
  })
  old <- options(covclust.max_memory = job$limit)
  on.exit(options(old), add = TRUE)
  set.seed(job$seed, "Mersenne-Twister", "Inversion", "Rejection")
  task(job$item, ...)
}
