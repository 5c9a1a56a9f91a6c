# The order of a fit's levels.

# Tight modules are finer than other levels without being more numerous. They
# hold less than this share as many variables.
partial_level_share <- 0.75

# Of some levels, from broad to fine, with `k` clusters that hold so many
# variables (`assigned`): which are `kept`, and where the `default` and the
# levels that are `named` stand among those. A level that is no finer than the
# one before is its twin. Of two twins the default stays, or else the finer. The
# name of a twin, or of an empty level, goes to its neighbour.
arrange_levels <- function(k, assigned, default, named = NULL) {
  in_order <- function(levels) {
    broader <- utils::head(levels, -1)
    finer <- levels[-1]
    all(k[finer] > k[broader] |
      assigned[finer] < partial_level_share * assigned[broader])
  }
  kept <- integer()
  for (level in unique(c(default, rev(seq_along(k))))) {
    wider <- sort(c(kept, level))
    if (k[level] > 0 && in_order(wider)) kept <- wider
  }
  if (length(kept) == 0) kept <- default
  nearest <- function(level) {
    beside <- c(max(which(kept <= level), 1), which(kept >= level)[1])
    beside <- stats::na.omit(beside)
    as.integer(beside[which.min(abs(k[kept[beside]] - k[level]))])
  }
  list(
    kept = kept, default = nearest(default),
    named = if (!is.null(named)) vapply(named, nearest, integer(1))
  )
}
