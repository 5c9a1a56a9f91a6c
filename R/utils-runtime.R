# What the core needs to run a job: threads, kernels and a way to show progress.
# The progress bar lasts as long as `frame`.
#
# The option `covclust.kernels` is internal. It lets tests and benchmarks choose
# among core_available_kernels().
new_runtime <- function(threads = NULL, progress = NULL,
                        frame = parent.frame()) {
  threads <- threads %||% getOption("covclust.threads", 2L)
  progress <- progress %||% getOption("covclust.progress", interactive())
  kernels <- core_available_kernels()
  kernels <- check_choice(
    getOption("covclust.kernels", kernels), kernels, "covclust.kernels"
  )
  shown <- check_flag(progress) && !isTRUE(getOption("knitr.in.progress"))
  c(
    list(threads = check_whole(threads, highest = 1024), kernels = kernels),
    if (shown) progress_bar(frame) else list(stage = ignore, poll = ignore)
  )
}

# stage() names the work that starts; the core calls poll() with the fraction of
# it that is done. cli shows nothing until the job has run for a while.
progress_bar <- function(frame) {
  bar <- cli::cli_progress_bar(
    format = "{cli::pb_spin} {cli::pb_status} [{cli::pb_elapsed}]",
    current = FALSE, .envir = frame
  )
  current <- "Reading the data"
  poll <- function(fraction) {
    done <- if (fraction >= 0) sprintf(" %.0f%%", 100 * fraction)
    cli::cli_progress_update(
      id = bar, status = paste0(current, done), .envir = frame
    )
  }
  stage <- function(name) {
    current <<- name
    poll(-1)
  }
  list(stage = stage, poll = poll)
}

ignore <- function(...) invisible()

`%||%` <- function(x, default) if (is.null(x)) default else x
