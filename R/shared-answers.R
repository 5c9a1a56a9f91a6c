# Signs that the clusters of a questionnaire follow the way in which people
# answer, and not what they are asked.

# `links` are the correlations of the clusters' factors.
answer_notes <- function(input, membership, links) {
  if (!is.null(input$answers) && nrow(links) > 1) {
    c(
      response_style_note(membership, links),
      difficulty_note(input$answers, membership, links)
    )
  }
}

# Two factors are one scale's two wordings if they correlate below this once
# each person's mean answer is held fixed. Two unrelated scales do so too, but
# no more than two.
opposite_wordings <- -0.75

response_style_note <- function(membership, links) {
  totals <- cluster_totals(membership$weights, membership$labels)
  with_mean <- drop(links %*% totals)
  variance <- sum(totals * with_mean) + sum(1 - membership$weights^2) / 2
  left <- stats::cov2cor(links - tcrossprod(with_mean) / variance)
  if (nrow(links) >= 4 && mean(
    apply(left, 1, min) < opposite_wordings
  ) >= 0.5) {
    paste(
      "The clusters come in opposite pairs, as when a response style (a",
      "tendency to agree, or one answer throughout) splits each scale by the",
      "direction of its wording. Try `adjust = rowMeans(x, na.rm = TRUE)`."
    )
  }
}

# Yes-or-no items are taken to cluster by difficulty if their clusters explain
# this share of its variance, while the clusters' factors correlate this much.
by_difficulty <- c(share = 0.5, link = 0.15)

difficulty_note <- function(answers, membership, links) {
  labels <- membership$labels
  known <- labels > 0 & is.finite(answers$difficulty)
  keys <- sign(membership$weights * c(0, links[1, ])[labels + 1])
  difficulty <- (keys * answers$difficulty)[known]
  if (sum(known) <= length(labels) / 2 || diff(range(difficulty)) < 1) {
    return(NULL)
  }
  within <- difficulty - stats::ave(difficulty, labels[known])
  share <- 1 - sum(within^2) / (sum(known) - nrow(links)) /
    stats::var(difficulty)
  if (isTRUE(share > by_difficulty[["share"]]) &&
    min(abs(links)) > by_difficulty[["link"]]) {
    paste(
      "These yes-or-no items cluster by how often they are endorsed or solved.",
      "Use `transform = \"ordinal\"`."
    )
  }
}
