# The search for pure variables, which both methods of love() use.

default_deltas <- function(moments) {
  n <- moments$degrees + 1
  seq(0.1, 0.8, by = 0.05) * sqrt(log(max(n, length(moments$sd))) / n)
}

# One column of labels for each delta. A correlation is significant if chance
# gives one so large among all pairs in 1% of data sets.
pure_partitions <- function(s, deltas, degrees, runtime) {
  z <- stats::qnorm(0.005 / choose(ncol(s), 2), lower.tail = FALSE)
  core_pure_variables(s, deltas, tanh(z / sqrt(max(degrees - 2, 1))), runtime)
}

# The middle of the longest run of one count, among the `allowed` places. Runs
# with no cluster, or one, end every scan, and count only if nothing else lasts.
plateau <- function(counts, allowed = rep(TRUE, length(counts))) {
  runs <- cumsum(c(TRUE, diff(counts) != 0))
  lasting <- allowed & counts > 1 & tabulate(runs)[runs] >= 3
  choices <- list(lasting, allowed & counts > 0, allowed)
  places <- which(Find(any, choices))
  places[middle_of_longest_run(runs[places])]
}

# Pure variables with their signs (7), which follow each group's first member.
signed_pure <- function(s, labels) {
  leaders <- match(labels, labels)
  signs <- ifelse(s[cbind(seq_along(labels), leaders)] < 0, -1, 1)
  list(labels = labels, weights = signs * (labels > 0))
}
