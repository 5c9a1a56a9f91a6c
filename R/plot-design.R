#' Plot the tests of a design
#'
#' @description
#' * A test of scores: each estimate with its 95% interval. The point is filled
#'   where the adjusted p-value is below 0.05. A test within groups has a panel
#'   for each cluster, with the groups as its rows.
#' * A test of connectivity: a heatmap for each term. The colour is the p-value
#'   as a z score, and a star marks an adjusted p-value below 0.05. The
#'   estimates are written in, if there is room.
#'
#' `plot()` draws the figure. `ggplot2::autoplot()` returns it, so that you can
#' edit or save it. Both need the package ggplot2.
#'
#' @param x,object A result of [test_design()], or some of its rows.
#' @param n A whole number, or `Inf`: the most clusters to show for a test of
#'   scores. Those with the smallest p-values are taken. `NULL` shows 20, or as
#'   many as fill six panels.
#' @inheritParams plot-subjects
#' @inherit plot-subjects return
#' @family figures
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' fit <- covclust(mtcars[1:7])
#' plot(test_design(fit, mtcars, ~ am + gear))
#' @name plot-design
#' @export
plot.covclust_design <- function(x, ..., n = NULL, main = NULL) {
  check_dots_empty(...)
  draw_figure(x, main, n = n)
}

#' @rdname plot-design
#' @exportS3Method ggplot2::autoplot
autoplot.covclust_design <- function(object, ..., n = NULL) {
  check_dots_empty(...)
  check_plotted(object, c(
    "cluster", "term", "estimate", "conf_low", "conf_high", "p_value",
    "p_adjusted"
  ))
  rows <- as.data.frame(object)
  rows$term <- term_captions(rows, attr(object, "design")$variables)
  rows$significant <- is_significant(rows)
  if (is.null(rows[["other"]])) {
    return(interval_figure(rows, n))
  }
  rows$panel <- as_met(paste0(
    paste0(display_names(rows[["stratum"]]), "\n", recycle0 = TRUE), rows$term
  ))
  titles <- result_titles(
    c(rows$cluster, rows$other), c(rows[["name"]], rows[["other_name"]])
  )
  rows$value <- rows$estimate
  rows$shade <- sign(rows$estimate) * normal_score(rows$p_value)
  rows$star <- ifelse(rows$significant, "*", "")
  pair_figure(rows, titles, "z score", least_full_z) +
    ggplot2::labs(caption = "Numbers: estimates. Star: adjusted p < 0.05.") +
    ggplot2::facet_wrap("panel")
}

# The colours reach this far at least, so that mere noise looks pale.
least_full_z <- 5

as_met <- function(x) factor(x, unique(x))

# Each term with its levels set apart from the `variables`, and what it is
# compared with.
term_captions <- function(rows, variables) {
  variables <- as.character(variables)[order(-nchar(variables))]
  text <- vapply(strsplit(rows$term, ":", fixed = TRUE), function(parts) {
    spaced <- vapply(parts, function(part) {
      name <- variables[startsWith(part, variables)][1]
      if (is.na(name) || name == part) {
        return(part)
      }
      paste0(name, ": ", substring(part, nchar(name) + 1))
    }, "")
    paste(display_names(spaced), collapse = "\nx ")
  }, "")
  against <- which(!is.na(rows[["reference"]]))
  text[against] <-
    paste0(text[against], "\nvs ", display_names(rows$reference[against]))
  text
}

# The rows of the `n` clusters with the smallest p-values. The attribute `note`
# says if there were more.
clearest_clusters <- function(rows, n) {
  if (!identical(n, Inf)) n <- check_whole(n)
  ranked <- unique(rows$cluster[order(rows[["p_value"]] %||% rows$p_adjusted)])
  structure(
    rows[rows$cluster %in% utils::head(ranked, n), ],
    note = if (length(ranked) > n) {
      paste(n, "of", length(ranked), "clusters, by smallest p-value.")
    }
  )
}

interval_figure <- function(rows, n) {
  grouped <- !is.null(rows[["stratum"]])
  terms <- unique(rows$term)
  n <- n %||% if (grouped) max(max_score_panels %/% length(terms), 1) else 20
  rows <- clearest_clusters(rows, n)
  caption <- c("Filled: adjusted p below 0.05.", attr(rows, "note"))
  titles <- result_titles(rows$cluster, rows[["name"]])
  rows$panel <- as_met(rows$term)
  lines <- rows$cluster
  if (grouped) {
    titles <- ifelse(titles == names(titles), paste("Cluster", titles), titles)
    rows$panel <- as_met(paste0(
      folded(titles[paste(rows$cluster)], 16),
      if (length(terms) > 1) paste0("\n", rows$term)
    ))
    lines <- rows$stratum
    titles <- display_names
  }
  rows$line <- factor(lines, rev(unique(lines)))
  rows$fill <- ifelse(rows$significant, "black", "white")
  ggplot2::ggplot(rows, ggplot2::aes(.data$estimate, .data$line)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey60", linewidth = 0.3) +
    ggplot2::geom_pointrange(
      ggplot2::aes(
        xmin = .data$conf_low, xmax = .data$conf_high, fill = I(.data$fill)
      ),
      shape = 21, size = 0.3, stroke = 0.5, linewidth = 0.4, na.rm = TRUE
    ) +
    ggplot2::scale_x_continuous(
      "Estimate, with its 95% interval",
      n.breaks = 4, guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::scale_y_discrete(if (!grouped) "Cluster", labels = titles) +
    ggplot2::facet_wrap("panel", scales = "free_x") +
    ggplot2::labs(
      title = if (grouped && length(terms) == 1) gsub("\n", " ", terms),
      caption = paste(caption, collapse = "\n")
    ) +
    figure_theme(axis.text.y = ggplot2::element_text(size = 6.5))
}
