# Plots of tuning paths.

plot_tuning <- function(fit, main, axes = tuning_axes(fit)) {
  if (is.null(fit$tuning)) {
    abort("unsupported", "This fit has no tuning path: nothing was tuned.")
  }
  draw_tuning(fit$tuning, axes, main %||% "Tuning")
}

# The columns of the tuning table to plot, as c(column = "axis title"), x first.
tuning_axes <- function(fit) UseMethod("tuning_axes")

#' @export
tuning_axes.covclust_factors <- function(fit) {
  c(
    k = "Number of clusters",
    if (is.null(fit$tuning$modularity)) {
      c(evidence = "Evidence against the next merge")
    } else {
      c(modularity = "Modularity")
    }
  )
}

#' @export
tuning_axes.covclust_cod <- function(fit) {
  c(
    alpha = "Threshold alpha",
    if (anyNA(fit$tuning$loss)) {
      c(k = "Number of clusters")
    } else {
      c(loss = "Held-out loss")
    }
  )
}

#' @export
tuning_axes.covclust_blocks <- function(fit) {
  # Where the model does not fit, the table is that of covclust()'s search.
  if (is.null(fit$tuning[["loss"]])) {
    return(tuning_axes.covclust_factors(fit))
  }
  penalized <- !is.null(fit$kappa)
  c(
    k = "Number of clusters",
    loss = if (penalized) "Penalty less objective" else "Held-out loss"
  )
}

#' @export
tuning_axes.covclust_love <- function(fit) {
  clusters <- c(k = "Number of clusters")
  if (!is.null(fit$tuning$modularity)) {
    c(clusters, modularity = "Modularity")
  } else if (fit$settings$method == "refined") {
    c(clusters, cost = "Penalised deviance")
  } else if (anyNA(fit$tuning$loss)) {
    c(delta = "Tolerance delta", clusters)
  } else {
    c(delta = "Tolerance delta", loss = "Held-out loss")
  }
}

#' @export
tuning_axes.covclust_pabm <- function(fit) {
  criterion <- c(
    loss = "Penalised squared error", score = "Penalised log-likelihood"
  )
  c(
    k = "Number of communities",
    criterion[names(criterion) %in% names(fit$tuning)]
  )
}

draw_tuning <- function(tuning, axes, main) {
  x <- tuning[[names(axes)[1]]]
  y <- tuning[[names(axes)[2]]]
  # A merge can lower the deviance, by any amount. That is no evidence against
  # it.
  if (names(axes)[2] == "evidence") y <- pmax(y, 0)
  local_margins(c(4, 4, 4, 1))
  wide <- min(x) > 0 && max(x) > (if (is.integer(x)) 50 else 10) * min(x)
  whole <- is.integer(x) && !wide
  known <- !is.na(y)
  graphics::plot(
    x[known], y[known],
    xlim = range(x),
    type = if (is.null(tuning$block)) "o" else "p", pch = 16, cex = 0.6,
    col = cluster_colours(1), bty = "l",
    log = if (wide) "x" else "", xaxt = if (whole) "n" else "s",
    ylim = if (any(is.finite(y))) range(y, finite = TRUE) else 0:1,
    xlab = axes[[1]], ylab = axes[[2]], main = main
  )
  if (whole) graphics::axis(1, unique(round(pretty(x))))
  graphics::abline(v = x[tuning$chosen], lty = 2, col = cluster_colours(6))
  graphics::mtext(
    paste("k =", tuning$k[tuning$chosen]),
    at = x[tuning$chosen], cex = 0.8
  )
  tuning
}
