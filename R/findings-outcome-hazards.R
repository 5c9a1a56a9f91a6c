# How far the error in the scores flattens the slopes of Cox's model.

most_frailty_steps <- 500

# As logistic_spread, for Cox's model, where it depends on the censoring. It
# follows from the slope of the `link` in a model with normal noise in the log
# hazard, of variance `unseen` times that slope squared. The EM algorithm finds
# it.
cox_spread <- function(link, unseen, y) {
  if (unseen < 1e-6) {
    return(0)
  }
  nodes <- seq(-5, 5, by = 0.5)
  times <- match(y[, 1], sort(unique(y[, 1])))
  events <- y[, 2]
  at_risk <- function(x) rev(cumsum(rev(rowsum(x, times))))
  slope <- 1
  frailty <- rep(1, length(link))
  for (step in seq_len(most_frailty_steps)) {
    risks <- frailty * exp(slope * link)
    hazards <- cumsum(rowsum(events, times) / at_risk(risks))[times]
    noise <- slope * sqrt(unseen) * nodes
    hazards <- hazards * exp(slope * link)
    logs <- cbind(events, -hazards, -0.5) %*% rbind(noise, exp(noise), nodes^2)
    weights <- exp(logs - logs[cbind(seq_along(link), max.col(logs, "first"))])
    frailty <- drop(weights %*% exp(noise)) / rowSums(weights)
    risks <- frailty * exp(slope * link)
    moment <- function(k) (at_risk(risks * link^k) / at_risk(risks))[times]
    change <- sum(events * (link - moment(1))) /
      sum(events * (moment(2) - moment(1)^2))
    slope <- slope + change
    if (!isTRUE(abs(change) > 1e-5 && slope < most_growth)) break
  }
  (1 - slope^-2) / unseen
}
