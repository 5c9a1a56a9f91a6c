#' Plot trait associations, stability or preservation
#'
#' @description
#' * Traits: a heatmap of the correlations, with a star where the adjusted
#'   p-value is below 0.05. A categorical trait has a column for each level. If
#'   it has too many, its multiple correlation is written on grey.
#' * Stability: each cluster's mean Jaccard index, with lines at 0.5 and 0.75.
#' * Preservation: each cluster's `z`, with lines at 2 and 10.
#'
#' @param x A result of [associate_traits()], [cluster_stability()] or
#'   [cluster_preservation()], or some of its rows.
#' @inheritParams plot.covclust_variables
#' @return Invisibly, the clusters x traits matrix of correlations, or `x`.
#' @family findings
#' @examples
#' set.seed(1)
#' x <- simulate_blocks(n = 100, p = 40, k = 4)$x
#' fit <- covclust(x)
#' plot(associate_traits(fit, x, data.frame(dose = x[, 1], noise = rnorm(100))))
#' @name plot-findings
#' @export
plot.covclust_traits <- function(x, ..., main = NULL) {
  check_dots_empty(...)
  check_plotted(x, c("cluster", "trait", "correlation", "p_adjusted"))
  shown <- signed_traits(x)
  values <- trait_table(shown, shown$correlation)
  significant <- trait_table(shown, shown$p_adjusted < 0.05)
  unsigned <- trait_table(shown, shown$unsigned) %in% TRUE
  count <- min(ncol(values), max_named_items)
  traits <- axis_names(colnames(values), count, 32)
  rows <- axis_names(x[["name"]][match(rownames(values), x$cluster)])
  local_margins(c(1.5 + traits$lines, 4 + rows$lines, 3, 2.5))
  open_heatmap(asp = NA)
  scale <- colour_scale(c(-1, 1), TRUE)
  draw_cells(replace(scale$colour(values), unsigned, "grey90"), 0:1, 0:1)
  dark <- abs(values) > 0.6 & !unsigned
  stars <- ifelse(significant %in% TRUE, "*", "")
  rounded <- sprintf("%.2f", round(values, 2) + 0)
  text <- replace(
    values, TRUE, ifelse(is.na(values), "", paste0(rounded, stars))
  )
  if (!draw_cell_text(text, dark)) {
    draw_cell_text(replace(text, TRUE, stars), dark, least = 0)
  }
  if (is.null(rows$text)) {
    draw_cluster_axis(2, nrow(values), rownames(values))
  } else {
    draw_names(rows, -0.01, 1 - (seq_along(rows$text) - 0.5) / nrow(values), 0)
  }
  draw_names(traits, (seq_len(ncol(values)) - 0.5) / ncol(values), -0.01, 90)
  draw_key(scale)
  graphics::title(main %||% "Correlations of clusters with traits")
  graphics::title(ylab = "Cluster", line = 2.5 + rows$lines)
  invisible(trait_table(x, x$correlation))
}

# With the two levels of a binary trait, if the table has them.
trait_captions <- function(x) {
  binary <- grep("^(?!among ).* vs ", x[["contrast"]], perl = TRUE)
  replace(x$trait, binary, paste0(x$trait, ": ", x[["contrast"]])[binary])
}

trait_table <- function(x, values) {
  keys <-
    lapply(x[c("cluster", "trait")], function(key) factor(key, unique(key)))
  tapply(values, keys, `[`, 1)
}

# A multiple correlation has no sign, and grows with the number of levels even
# in noise. So a categorical trait is shown by its levels, or left `unsigned`.
signed_traits <- function(x) {
  columns <- c("cluster", "trait", "correlation", "p_adjusted")
  effects <- attr(x, "levels")
  rows <- lapply(unique(x$trait), function(name) {
    own <- x[x$trait == name, ]
    levels <-
      effects[effects$trait == name & effects$cluster %in% own$cluster, ]
    if (NROW(levels) == 0) {
      own$trait <- trait_captions(own)
      return(cbind(own[columns], unsigned = any(own$type == "categorical")))
    }
    levels$trait <- paste0(name, ": ", levels$level)
    cbind(levels[columns], unsigned = FALSE)
  })
  do.call(rbind, rows)
}

#' @rdname plot-findings
#' @export
plot.covclust_stability <- function(x, ..., main = NULL) {
  check_dots_empty(...)
  draw_cluster_bars(
    x, "stability", "Mean Jaccard index", c(0.5, 0.75), 1, main %||% "Stability"
  )
}

#' @rdname plot-findings
#' @export
plot.covclust_preservation <- function(x, ..., main = NULL) {
  check_dots_empty(...)
  draw_cluster_bars(x, "z", "z score", c(2, 10), 11, main %||% "Preservation")
}

check_plotted <- function(x, columns) {
  if (nrow(x) == 0 || !all(columns %in% names(x))) {
    abort(
      "size", "The plot needs one or more rows with the columns ",
      name_list(columns), "."
    )
  }
}

draw_cluster_bars <- function(x, column, label, lines, top, main) {
  check_plotted(x, c("cluster", column))
  names <- x[["name"]] %||% x$cluster
  if (!is.null(x$mode)) names <- paste(x$mode, names)
  turned <- if (!is.null(x$mode) || !is.null(x[["name"]])) {
    axis_names(names, min(length(names), max_named_items))
  }
  local_margins(c(4 + max(turned$lines - 1, 0), 4, 3, 1))
  graphics::barplot(
    x[[column]],
    names.arg = turned$text %||% names, col = cluster_colours(x$cluster),
    border = NA,
    ylim = range(0, top, x[[column]], na.rm = TRUE), las = 1 + !is.null(turned),
    cex.names = 0.8,
    xlab = if (is.null(turned)) "Cluster", ylab = label, main = main
  )
  graphics::abline(h = lines, lty = 2, col = "grey30")
  invisible(x)
}
