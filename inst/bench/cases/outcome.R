# regress_outcome(): its intervals, and its predictions against the lasso.

# Four factors that correlate at 0.5, of which the last two have no effect.
one_study <- function(n, family) {
  factors <- sqrt(0.5) * (matrix(stats::rnorm(4 * n), n) + stats::rnorm(n))
  loadings <- stats::runif(20, 0.5, 0.8)
  x <- t(t(factors[, rep(1:4, each = 5)]) * loadings +
    matrix(stats::rnorm(20 * n), 20) * sqrt(1 - loadings^2))
  effects <- c(0.6, -0.4, 0, 0) * if (family == "binary") 1.7 else 1
  link <- drop(factors %*% effects)
  times <- cbind(stats::rexp(n, exp(link)), stats::rexp(n, 0.4))
  y <- switch(family,
    numeric = link + stats::rnorm(n, sd = 0.8),
    binary = stats::rbinom(n, 1, stats::plogis(link)),
    survival = survival::Surv(apply(times, 1, min), times[, 1] < times[, 2])
  )
  fit <- covclust(x, 4)
  table <- tidy(regress_outcome(fit, x, y))
  table <- table[match(fit$labels[c(1, 6, 11, 16)], table$cluster), ]
  c(
    covered = mean(table$conf_low < effects & effects < table$conf_high),
    flagged = mean(table$p_value[3:4] < 0.05)
  )
}
for (family in c("numeric", "binary", "survival")) {
  for (n in c(200, 1000)) {
    rates <- rowMeans(replicate(300, one_study(n, family)), na.rm = TRUE)
    report(
      paste0("95% intervals that cover: ", family, ", n = ", n), rates[[1]],
      if (family == "numeric") 0.93 else 0.9, if (family == "numeric") 0.97
    )
    report(
      "  clusters without effect that are flagged", rates[[2]],
      at_most = if (family != "survival") 0.07
    )
  }
}

# Both are the mean of three runs of five folds.
against_lasso <- function(label, x, y) {
  known <- which(!is.na(y))
  fit <- covclust(x)
  validate <- function(y) cross_validate(regress_outcome(fit, x, y), x)[[1]]
  lasso <- function(x, y) {
    fold <- sample(rep_len(1:5, length(y)))
    link <- unsplit(lapply(1:5, function(held) {
      path <- glmnet::cv.glmnet(
        x[fold != held, ], y[fold != held],
        family = if (is.logical(y)) "binomial" else "gaussian"
      )
      c(stats::predict(path, x[fold == held, ], s = "lambda.min"))
    }), fold)
    if (is.logical(y)) {
      mean(outer(link[y], link[!y], ">"))
    } else {
      1 - sum((y - link)^2) / sum((y - mean(y))^2)
    }
  }
  ours <- mean(replicate(3, validate(y)))
  peer <- mean(replicate(3, lasso(x[known, ], y[known])))
  report(label, ours, round(peer - 0.05, 3), note = sprintf("lasso %.3f", peer))
  report("  shuffled", validate(replace(y, known, sample(y[known]))))
}
if (installed("glmnet") && installed("ALL")) {
  all <- package_data("ALL", "ALL")
  compared <- startsWith(as.character(all$BT), "B") &
    all$mol.biol %in% c("BCR/ABL", "NEG")
  against_lasso(
    "ALL, BCR/ABL among B cells: AUC", t(Biobase::exprs(all))[compared, ],
    all$mol.biol[compared] == "BCR/ABL"
  )
}
# The traits are ClinicalTraits.csv of WGCNA's tutorial, copied by hand.
mice <- c("genes/mouse_liver", "genes/mouse_liver_traits.csv")
if (installed("glmnet") && has_real_data(mice)) {
  x <- real_set(mice[1])$x
  traits <- read.csv(file.path(data_folder, mice[2]))
  traits <- traits[match(rownames(x), traits$Mice), ]
  against_lasso("Mouse liver, weight: R squared", x, traits$weight_g)
  against_lasso("Mouse liver, abdominal fat: R squared", x, traits$ab_fat)
}
