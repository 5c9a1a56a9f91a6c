# regress_outcome(): its intervals, and its predictions against the lasso.

# Four factors that correlate at 0.5, each with five items. The last two have no
# effect. The clusters come from the same people, unless the `setting` is a
# second cohort, which is noisier and on another scale.
one_study <- function(setting, strength, family, n = 300) {
  loadings <- stats::runif(20, 0.5, 0.8)
  draw <- function() (matrix(stats::rnorm(4 * n), n) + stats::rnorm(n)) / 2^0.5
  noise <- function(rows, sd) matrix(stats::rnorm(20 * rows, 0, sd), rows)
  items <- function(factors) {
    t(t(factors[, rep(1:4, each = 5)]) * loadings +
      t(noise(n, 1)) * sqrt(1 - loadings^2))
  }
  factors <- draw()
  unit <- rep(seq_len(n), if (setting == "replicates") 3 else 1)
  x <- switch(setting,
    "one cohort" = items(factors),
    "second cohort" = 0.7 * (items(factors) + noise(n, 0.6)),
    replicates = items(factors)[unit, ] + noise(3 * n, 0.4),
    "yes or no" = (items(factors) > 0) + 0
  )
  fit <- covclust(if (setting == "second cohort") items(draw()) else x, 4)
  effects <- strength * c(1, -2 / 3, 0, 0) * if (family == "binary") 1.7 else 1
  link <- drop(factors %*% effects)
  times <- cbind(stats::rexp(n, exp(link)), stats::rexp(n, 0.4))
  y <- switch(family,
    numeric = link + stats::rnorm(n, sd = 0.8),
    binary = stats::rbinom(n, 1, stats::plogis(link)),
    survival = survival::Surv(apply(times, 1, min), times[, 1] < times[, 2])
  )
  table <- tidy(regress_outcome(fit, x, y[unit], unit = unit))
  table <- table[match(fit$labels[c(1, 6, 11, 16)], table$cluster), ]
  covers <- table$conf_low < effects & effects < table$conf_high
  c(
    covered = mean(covers), largest = covers[1],
    flagged = mean(table$p_value[3:4] < 0.05), none = is.na(covers[1])
  )
}
cells <- expand.grid(
  family = c("numeric", "binary", "survival"), strength = c(0.6, 1.2),
  setting = c("one cohort", "second cohort", "replicates", "yes or no"),
  stringsAsFactors = FALSE
)
for (cell in split(cells, seq_len(nrow(cells)))) {
  rates <- rowMeans(replicate(200, do.call(one_study, cell)), na.rm = TRUE)
  report(
    paste("95% intervals that cover:", toString(rev(cell))), rates[[1]], 0.9,
    note = do.call(sprintf, c(
      "largest effect %.2f, idle clusters flagged %.2f, no interval %.2f",
      as.list(rates[-1])
    ))
  )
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
  ours <- replicate(3, validate(y))
  peer <- replicate(3, lasso(x[known, ], y[known]))
  error <- function(runs) stats::sd(runs) / sqrt(3)
  report(label, mean(ours), round(mean(peer) - 0.05, 3), note = sprintf(
    "error %.3f; lasso %.3f, error %.3f", error(ours), mean(peer), error(peer)
  ))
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
if (installed("glmnet") && has_real_data("genes/metabolites")) {
  people <- real_set("genes/metabolites")
  against_lasso(
    "Metabolites, body mass index: R squared", people$x, people$samples$bmi
  )
}
