# Plots of what explains an outcome or a trait.

#' @rdname outcome-methods
#' @export
plot.covclust_outcome <- function(x, ..., main = NULL) {
  check_dots_empty(...)
  shown <- clearest_effects(x)
  if (nrow(shown) == 0) abort("size", "The model selected no cluster to draw.")
  names <- axis_names(cluster_captions(x$fit, shown$cluster), width = 35)
  local_margins(c(4, 3 + names$lines, 3, 1))
  at <- rev(seq_len(nrow(shown)))
  graphics::plot.new()
  graphics::plot.window(
    range(0, shown[c("estimate", "conf_low", "conf_high")], na.rm = TRUE),
    c(0.5, nrow(shown) + 0.5)
  )
  graphics::abline(v = 0, lty = 2, col = "grey40")
  if (x$selected) {
    graphics::segments(0, at, shown$estimate, col = "grey80")
  } else {
    graphics::segments(shown$conf_low, at, shown$conf_high, lwd = 2)
  }
  graphics::points(
    shown$estimate, at,
    pch = 21, cex = 1.4, bg = cluster_colours(shown$cluster)
  )
  graphics::axis(1)
  graphics::axis(2, at, names$text, FALSE, las = 1, cex.axis = names$cex)
  graphics::title(
    main %||% paste("Effects on", display_names(x$data$name)),
    xlab = paste0(
      "Change in ", effect_unit(x), " per standard deviation",
      if (x$selected) " (shrunk)" else ", with 95% interval"
    )
  )
  graphics::title(ylab = "Cluster", line = 1.8 + names$lines)
  invisible(shown)
}

#' @rdname associate_variables
#' @param trait For `plot()`: `NULL` for the first trait, or a string.
#' @param clusters For `plot()`: the numbers of the clusters to draw. By default
#'   the six whose members follow the trait most closely.
#' @param main `NULL`, or a string to put before the titles.
#' @export
plot.covclust_variable_traits <- function(x, ..., trait = NULL, clusters = NULL,
                                          main = NULL) {
  check_dots_empty(...)
  check_plotted(x, c("cluster", "trait", "correlation", "membership"))
  trait <- check_choice(trait %||% x$trait[1], unique(x$trait), "trait")
  x <- x[x$trait == trait & is.finite(x$membership + x$correlation), ]
  if (!is.null(clusters)) {
    x <- x[x$cluster %in% check_whole(clusters, several = TRUE), ]
  }
  if (nrow(x) == 0) abort("size", "No cluster has tested members to draw.")
  closeness <- tapply(x$correlation^2, x$cluster, mean)
  clusters <- clusters %||% sort(as.integer(
    utils::head(names(sort(-closeness)), max_score_panels)
  ))
  x <- x[x$cluster %in% clusters, ]
  local_panels(length(unique(x$cluster)))
  local_margins(c(4, 4, 2, 1))
  for (rows in split(x, x$cluster)) {
    title <- rows[["name"]][1] %||% paste("Cluster", rows$cluster[1])
    graphics::plot(
      abs(rows$membership), abs(rows$correlation),
      pch = 16, col = cluster_colours(rows$cluster), bty = "l", las = 1,
      ylim = c(0, max(abs(x$correlation))), xlab = "|Membership|",
      ylab = paste0("|Correlation with ", display_names(trait, 20), "|"),
      main = paste(c(main, display_names(title, 30)), collapse = ": ")
    )
  }
  invisible(x)
}
