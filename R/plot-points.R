# The samples of a figure, and the points that stand for them.

# The panels drawn by default, and the most values of a numeric trait that are
# shown as groups.
max_score_panels <- 6
max_score_groups <- 12

# The samples that have all the `traits`: their `scores`, `traits` as factors or
# numbers, `units`, and `rows` in the data.
plotted_samples <- function(scored, traits, arg) {
  count <- nrow(scored$scores)
  traits <- lapply(traits, function(x) {
    if (inherits(x, c("Date", "POSIXct"))) x <- as_years(x)
    if (is_categorical(x)) x else replace(as.double(x), !is.finite(x), NA)
  })
  known <- Reduce(`&`, lapply(traits, Negate(is.na)), rep(TRUE, count))
  if (!any(known)) abort("missing", "`", arg, "` is missing for every sample.")
  traits <- lapply(traits, function(x) {
    if (is.numeric(x)) x[known] else as_categories(x[known])
  })
  list(
    scores = scored$scores[known, , drop = FALSE], traits = traits,
    units = repeated_units(scored$table)[known], rows = scored$table$rows[known]
  )
}

as_years <- function(x) 1970 + as.double(as.POSIXct(x)) / (365.2425 * 86400)

# Numbers the combinations of some `columns`, in the order of their first rows.
combinations <- function(columns, count) {
  key <- rep(1, count)
  for (x in columns) {
    key <- key + as.double(count) * (match(x, x) - 1)
    key <- match(key, unique(key))
  }
  key
}

group_means <- function(x, groups) {
  means <- rowsum(x, groups, na.rm = TRUE) / rowsum(1 - is.na(x), groups)
  replace(means, is.nan(means), NA)
}

# The same for each unit's mean in each combination of the traits.
unit_points <- function(shown) {
  if (is.null(shown$units)) {
    return(shown)
  }
  points <- combinations(c(list(shown$units), shown$traits), nrow(shown$scores))
  first <- !duplicated(points)
  list(
    scores = group_means(shown$scores, points),
    traits = lapply(shown$traits, `[`, first), units = shown$units[first]
  )
}

# Numbers the lines that join a unit's points, or gives NULL. They run along a
# number, or else along the trait that has fewer levels within a unit.
pairing_lines <- function(points) {
  count <- length(points$units)
  spans <- vapply(points$traits, function(x) {
    seen <- !duplicated(combinations(list(points$units, x), count))
    max(tabulate(c(points$units[seen], integer())), 0)
  }, numeric(1))
  usable <- which(spans > 1 & spans <= max_score_groups)
  if (length(usable) > 0) {
    numeric_axis <- is.numeric(points$traits[[1]]) && 1 %in% usable
    along <- if (numeric_axis) 1 else usable[which.min(spans[usable])]
    combinations(c(list(points$units), points$traits[-along]), count)
  }
}

# The `count` clusters of which the traits explain the most.
closest_clusters <- function(shown, count) {
  points <- unit_points(shown)
  scores <- scale(replace(points$scores, is.na(points$scores), 0))
  scores[is.na(scores)] <- 0
  design <- cbind(1, design_matrix(list2DF(points$traits, nrow(scores))))
  explained <- round(colSums(qr.fitted(qr(design), scores)^2), 8)
  sort(utils::head(order(-explained), count))
}

# A trait as a factor. One with many numbers is cut at its quartiles.
trait_groups <- function(trait) {
  if (!is_categorical(trait) && length(unique(trait)) > max_score_groups) {
    trait <- as.double(trait)
    ends <- unique(stats::quantile(trait[is.finite(trait)]))
    if (length(ends) == 2) ends <- c(ends[1], mean(ends), ends[2])
    trait <- cut(trait, ends, include.lowest = TRUE, dig.lab = 4)
  }
  as_categories(trait)
}

# Offsets from -0.5 to 0.5 that spread the points of a group evenly, without
# random draws. A unit keeps its offset, so that its lines run level.
point_offsets <- function(points) {
  ids <- points$units %||% seq_len(nrow(points$scores))
  (ids * (sqrt(5) - 1) / 2) %% 1 - 0.5
}

cluster_heading <- function(fit, clusters) {
  captions <- cluster_captions(fit, clusters)
  ifelse(captions == clusters, paste("Cluster", clusters), captions)
}
