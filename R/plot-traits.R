#' Plot trait associations
#'
#' @description
#' Draws a heatmap of the correlations, with a star where the adjusted p-value
#' is below 0.05. A categorical trait has a column for each level. If it has too
#' many, its multiple correlation is written on grey.
#'
#' The colour shows how much of a correlation is sure: the end of its 95%
#' interval that is nearer to 0, as the p-value implies it. A high correlation
#' among five donors therefore stays pale. A trait that is tested on under ten
#' degrees of freedom has them after its name.
#'
#' `plot()` uses base graphics. `ggplot2::autoplot()` returns a figure that you
#' can edit or save.
#'
#' @param x,object A result of [associate_traits()], or some of its rows.
#' @param n A whole number, or `Inf`: the most clusters to show. Those with the
#'   smallest p-values are taken.
#' @inheritParams plot.covclust_variables
#' @return From `plot()`, invisibly, the clusters x traits matrix of
#'   correlations. From `autoplot()`, a ggplot object.
#' @family figures
#' @examples
#' set.seed(1)
#' x <- simulate_blocks(n = 100, p = 40, k = 4)$x
#' fit <- covclust(x)
#' plot(associate_traits(fit, x, data.frame(dose = x[, 1], noise = rnorm(100))))
#' @name plot-traits
#' @export
plot.covclust_traits <- function(x, ..., main = NULL) {
  check_dots_empty(...)
  check_plotted(x, c("cluster", "trait", "correlation", "p_adjusted"))
  shown <- signed_traits(x)
  values <- trait_table(shown, shown$correlation)
  significant <- trait_table(shown, shown$p_adjusted < 0.05)
  sure <- trait_table(shown, shown$shade)
  unsigned <- trait_table(shown, shown$unsigned) %in% TRUE
  count <- min(ncol(values), max_named_items)
  traits <- axis_names(colnames(values), count, 35)
  rows <- axis_names(x[["name"]][match(rownames(values), x$cluster)])
  local_margins(c(1.5 + traits$lines, 4 + rows$lines, 3, 2.5))
  open_heatmap(asp = NA)
  scale <- colour_scale(c(-1, 1), TRUE)
  draw_cells(replace(scale$colour(sure), unsigned, "grey90"), 0:1, 0:1)
  dark <- abs(sure) > 0.6 & !unsigned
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
  graphics::title(main %||% "Clusters and traits")
  draw_note(sure_note)
  graphics::title(ylab = "Cluster", line = 2.5 + rows$lines)
  invisible(trait_table(x, x$correlation))
}

sure_note <- "Colour: the 95% limit nearer to 0."

#' @rdname plot-traits
#' @exportS3Method ggplot2::autoplot
autoplot.covclust_traits <- function(object, ..., n = 15) {
  check_dots_empty(...)
  check_plotted(object, c("cluster", "trait", "correlation", "p_adjusted"))
  cells <- clearest_clusters(signed_traits(object), n)
  caption <- c(
    paste(sure_note, "* Adjusted p below 0.05."), attr(cells, "note")
  )
  traits <- unique(cells$trait)
  titles <- list(
    stats::setNames(display_names(traits, 35), traits),
    result_titles(object$cluster, object[["name"]])
  )
  cells$cluster <- factor(cells$cluster, rev(unique(cells$cluster)))
  cells$trait <- factor(cells$trait, traits)
  cells$value <- cells$correlation
  cells$shade[cells$unsigned] <- NA
  cells$star <- ifelse(is_significant(cells), "*", "")
  tile_figure(cells, c("trait", "cluster"), titles, "r", 1, 2L) +
    ggplot2::labs(x = NULL, caption = paste(caption, collapse = "\n"))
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
  effects <- attr(x, "levels")
  rows <- lapply(unique(x$trait), function(name) {
    own <- x[x$trait == name, ]
    levels <-
      effects[effects$trait == name & effects$cluster %in% own$cluster, ]
    if (NROW(levels) > 0) {
      captions <- paste0(name, ": ", levels$level)
      return(trait_cells(levels, captions, FALSE, levels$units - 1))
    }
    unsigned <- any(own$type == "categorical")
    trait_cells(own, trait_captions(own), unsigned, own[["df_residual"]])
  })
  do.call(rbind, rows)
}

few_degrees <- 10

# On Fisher's scale, the z score says how many standard errors make up a
# correlation. The `shade` is what is left without two of them.
trait_cells <- function(rows, captions, unsigned, degrees) {
  degrees <- replace(degrees %||% rep(NA, nrow(rows)), is.na(degrees), Inf)
  least <- stats::ave(degrees, captions, FUN = min)
  few <- which(least < few_degrees)
  captions[few] <-
    sprintf("%s (%.0f df)", display_names(captions[few], 28), least[few])
  p <- rows[["p_value"]] %||% rows$p_adjusted
  left <- pmax(1 - normal_score(0.05) / pmax(normal_score(p), 1e-8), 0)
  data.frame(
    cluster = rows$cluster, trait = captions, correlation = rows$correlation,
    p_adjusted = rows$p_adjusted, unsigned = unsigned,
    shade = tanh(atanh(rows$correlation * (1 - 1e-9)) * left)
  )
}
