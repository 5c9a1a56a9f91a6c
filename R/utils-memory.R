# Refuses a job that is expected to hold more than the limit. `doubles` counts
# the numbers that it needs at its peak.
check_memory <- function(doubles, job, way_out) {
  needed <- 8 * doubles
  limit <- memory_limit()
  if (needed > limit) {
    abort(
      "memory", job, " needs about ", format_bytes(needed),
      " of memory, and the limit is ", format_bytes(limit), ". ", way_out,
      " If there is more memory, raise `options(covclust.max_memory)`."
    )
  }
  invisible(needed)
}

memory_limit <- function() {
  limit <- getOption("covclust.max_memory") %||% system_memory()
  if (identical(limit, Inf)) {
    return(limit)
  }
  check_number(limit, 0, arg = "options(covclust.max_memory)")
}

format_bytes <- function(bytes) {
  format(structure(bytes, class = "object_size"), "auto", standard = "SI")
}

# The least of the machine's memory, `ulimit -v` and the limits of a container
# or a scheduler. Only Linux, macOS and Windows tell their memory.
system_memory <- function() {
  limits <- c(
    if (ps::ps_is_supported()) ps::ps_system_memory()$total,
    read_number("/proc/self/limits", "^Max address space +([0-9]+) .*"),
    group_limits("/proc/self/cgroup", "/sys/fs/cgroup")
  )
  if (length(limits) > 0) min(limits) else 16e9
}

# The limits of this process's control groups, of version 1 or 2, and of every
# group above them. Slurm sets its limit a few levels down.
group_limits <- function(membership, root) {
  lines <- if (file.access(membership, mode = 4) == 0) readLines(membership)
  limits <- function(pattern, folder, file) {
    path <- c(sub(pattern, "", grep(pattern, lines, value = TRUE)), "")[1]
    parts <- strsplit(path, "/", fixed = TRUE)[[1]]
    groups <- Reduce(file.path, parts, folder, accumulate = TRUE)
    unlist(lapply(file.path(groups, file), read_number, "^([0-9]+)$"))
  }
  c(
    limits("^0::", root, "memory.max"), limits("^0::", root, "memory.high"),
    limits(
      "^[0-9]+:([^:]*,)?memory(,[^:]*)?:", file.path(root, "memory"),
      "memory.limit_in_bytes"
    )
  )
}

read_number <- function(path, pattern) {
  if (file.access(path, mode = 4) != 0) {
    return(numeric())
  }
  lines <- grep(pattern, readLines(path, warn = FALSE), value = TRUE)
  as.numeric(sub(pattern, "\\1", lines))
}

# R collects garbage too late for tables this large to take turns in memory.
release_memory <- function(doubles, full = TRUE) {
  if (doubles > 2e7) gc(verbose = FALSE, full = full)
  invisible()
}
