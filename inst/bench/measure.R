# What the benchmark cases measure with.

# The least elapsed time of `times` runs. The value of the last is an attribute.
timed <- function(code, times = 3) {
  code <- substitute(code)
  frame <- parent.frame()
  seconds <- Inf
  for (i in seq_len(times)) {
    gc()
    start <- Sys.time()
    value <- eval(code, frame)
    seconds <- min(seconds, as.numeric(Sys.time() - start, units = "secs"))
  }
  structure(seconds, value = value)
}

quietly <- function(code) suppressWarnings(suppressMessages(code))

value_of <- function(timing) attr(timing, "value")

report <- function(label, value, at_least = NULL, at_most = NULL, note = "") {
  target <- c(
    if (!is.null(at_least)) paste(">=", at_least),
    if (!is.null(at_most)) paste("<=", at_most)
  )
  met <- all(value >= at_least, value <= at_most)
  verdict <- if (is.null(target)) "" else if (met) "met" else "MISSED"
  cat(sprintf(
    "%-54s %7s %-8s %-6s %s\n", label, format(signif(c(value), 3)),
    paste(target, collapse = " "), verdict, note
  ))
}

report_ratio <- function(label, numerator, denominator, ...) {
  note <- sprintf("%.3g s / %.3g s", numerator, denominator)
  report(label, c(numerator) / c(denominator), ..., note = note)
}

installed <- function(package) {
  found <- suppressMessages(requireNamespace(package, quietly = TRUE))
  if (!found) cat("Skipped:", package, "is not installed.\n")
  found
}

ari <- function(a, b) compare_clusters(a, unname(b))[["ari"]]

# Runs `code` on `data` in a new R process. Gives in bytes its peak resident
# memory, what it held before `code`, and R's own with covclust loaded. Only
# Linux reports these; elsewhere they are NA.
peak_memory <- function(code, data) {
  if (!file.exists("/proc/self/clear_refs")) {
    return(c(peak = NA, before = NA, own = NA))
  }
  files <- replicate(2, tempfile())
  on.exit(unlink(files))
  saveRDS(data, files[1], compress = FALSE)
  program <- bquote({
    status <- function(field) {
      line <- grep(field, readLines("/proc/self/status"), value = TRUE)
      1024 * as.numeric(gsub("[^0-9]", "", line))
    }
    library(covclust)
    own <- status("VmRSS")
    data <- readRDS(commandArgs(TRUE))
    if (isS4(data)) invisible(suppressMessages(dim(data)))
    invisible(gc())
    before <- status("VmRSS")
    cat("5", file = "/proc/self/clear_refs")
    result <- suppressWarnings(suppressMessages(.(substitute(code))))
    cat(status("VmHWM"), before, own)
  })
  writeLines(deparse(program), files[2])
  output <- system2(
    file.path(R.home("bin"), "Rscript"), shQuote(files[2:1]),
    stdout = TRUE
  )
  stats::setNames(scan(text = output, quiet = TRUE), c("peak", "before", "own"))
}

report_memory <- function(label, memory, at_most) {
  if (anyNA(memory)) {
    cat("Skipped:", label, "needs Linux.\n")
  } else {
    report(paste(label, "(GB)"), memory[["peak"]] / 1e9, at_most = at_most)
  }
}

package_data <- function(name, package) {
  suppressMessages({
    utils::data(list = name, package = package, envir = environment())
    get(name)
  })
}

# Dense data with `k` clusters of equal size, correlated factors and signed
# loadings.
clustered_data <- function(n, p, k = 20) {
  labels <- rep_len(seq_len(k), p)
  loadings <- stats::runif(p, 0.5, 0.9) * sample(c(-1, 1), p, TRUE)
  factors <- 0.9 * matrix(stats::rnorm(n * k), n) + 0.44 * stats::rnorm(n)
  x <- factors[, labels] * rep(loadings, each = n) +
    stats::rnorm(n * p) * rep(sqrt(1 - loadings^2), each = n)
  list(x = x, labels = labels)
}

stock_returns <- function() {
  stocks <- package_data("stockdata", "huge")
  list(x = diff(log(stocks$data)), labels = stocks$info[, 2])
}
