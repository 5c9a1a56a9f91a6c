set.seed(1)
a <- block_data(150, c(9, 8, 7, 6))$x
b <- block_data(100, c(9, 8, 7, 6))$x
# The last cluster, and the first member of the first, are of one cohort only.
b[, c(1, 25:30)] <- rnorm(700)
b <- cbind(extra = rnorm(100), scale_columns(b, exp(rnorm(30))) + 50)[, 31:1]
truth <- c(0, rep(1:3, c(8, 8, 7)), integer(7))
fit <- quietly(covclust(list(first = a, second = b)))

test_that("a consensus keeps what every cohort shows, whatever their scales", {
  expect_identical(unname(fit$labels), as.integer(truth))
  expect_equal(
    fit$cohort_strength, matrix(1.5 / sqrt(3.25), 3, 2),
    tolerance = 0.1, ignore_attr = TRUE
  )
  expect_output(print(fit), "in_first +in_second")
  forms <- list(
    list(covariance(a), data.frame(b)),
    list(Matrix::Matrix(a, sparse = TRUE), b)
  )
  for (form in forms) expect_identical(
    quietly(covclust(form))$labels, fit$labels
  )
})

test_that("each data set is scored on its own scale", {
  scores <- predict(fit, b)
  expect_equal(colMeans(scores), numeric(3), ignore_attr = TRUE)
  expect_equal(predict(fit, 3 * b - 1), scores)
  expect_equal(
    cluster_membership(fit, b)[1:30, ], cor(b[, colnames(a)], scores)
  )
  expect_gt(min(cluster_preservation(fit, b, 50)$z), 3)
  expect_equal(nrow(cluster_differences(fit, a, b, times = 9)), 3)
  expect_refused(cluster_stability(fit, a), "unsupported", "consensus")
})

test_that("cohorts that cannot be matched are refused", {
  expect_refused(covclust(list(a)), "size", "two or more")
  expect_refused(covclust(list(a, unname(b))), "names", "no variable names")
})

test_that("a list of matrices says how to mark them", {
  expect_refused(covclust(list(cor(a), cor(a))), "type", "Map\\(as_covariance")
})

test_that("the fit names the members that did not hold", {
  expect_setequal(fit$not_held, colnames(a)[truth[-31] == 0])
  expect_match(fit$notes, "7 members did not hold in all of the 2", all = FALSE)
})

test_that("settings are chosen once for all the cohorts", {
  set.seed(2)
  cohort <- function() {
    x <- cbind(3 * block_data(80, c(6, 6))$x, gaussian_matrix(80, 60))
    `colnames<-`(x, paste0("v", 1:72))
  }
  x <- list(cohort(), cohort())
  some <- quietly(covclust(x, features = 30))
  expect_length(some$labels, 30)
  expect_true(all(paste0("v", 1:12) %in% names(some$labels)))
  expect_setequal(
    names(quietly(covclust(rev(x), features = 30))$labels), names(some$labels)
  )

  # Alone, the first would be compared between its units.
  unit <- list(rep(1:40, 2), rep(1:4, 20), rep(1:4, 20))
  x <- list(cohort()[unit[[1]], ] + rnorm(80 * 72), cohort(), cohort())
  alone <- quietly(covclust(x[[1]], unit = unit[[1]]))
  expect_identical(alone$recipe$units$compared, "between")
  together <- quietly(covclust(x, unit = unit))
  expect_identical(together$recipe$units$compared, "within")

  skip_if_not_installed("edgeR")
  counts <- count_data(block_data(60, c(20, 20))$x)
  x <- list(counts[1:30, ], edgeR::DGEList(t(counts[31:60, ])))
  for (order in list(1:2, 2:1)) {
    expect_identical(quietly(covclust(x[order]))$settings$transform, "counts")
  }
})

labels <- rep(1:4, 9:6)

test_that("all forms of many subjects give one fit, whatever the amplitudes", {
  set.seed(3)
  scans <- subject_scans(12, labels, function(i) runif(30, 0.3, 0.9))
  expected <- quietly(covclust(scans))
  expect_same_partition(expected$labels, labels)
  scans$s1 <- scale_columns(scans$s1, 1e3 * rlnorm(30)) + 7
  parts <- c("labels", "loadings", "holds_in", "cohort_strength", "not_held")
  expect_all_equal_to(
    lapply(by_form(covclust, scans), `[`, parts), expected[parts]
  )
  expect_equal(quietly(covclust(rev(scans)))$loadings, expected$loadings)
  sparse <- lapply(scans, Matrix::Matrix, sparse = TRUE)
  expect_equal(quietly(covclust(sparse))$loadings, expected$loadings)
})

test_that("stacked subjects are adjusted as those of a list are", {
  set.seed(4)
  scans <- subject_scans(5, labels)
  motion <- lapply(scans, function(x) rnorm(nrow(x)))
  moved <- Map(function(x, m) x + m %o% rnorm(30, 2), scans, motion)
  stacked <- study_forms(moved)$stacked
  rows <- sample(length(stacked$unit))
  from_stack <- quietly(covclust(
    stacked$x[rows, ],
    unit = stacked$unit[rows], adjust = unname(unlist(motion))[rows]
  ))
  expect_equal(
    from_stack$loadings, quietly(covclust(scans, adjust = motion))$loadings
  )
})

test_that("no subject has a veto, and none makes a cluster alone", {
  set.seed(5)
  expect_mostly({
    # The third cluster is of half the subjects, and the fourth of only one.
    scans <- subject_scans(16, labels, n = 200, function(i) {
      c(0.7, 0.7, 0.7 * (i <= 8), 0.95 * (i == 1))[labels] * (1:30 != i)
    })
    for (fit in by_form(covclust, scans)) {
      expect_identical(unname(fit$labels), labels * (labels < 4))
      expect_identical(fit$holds_in, c(16L, 16L, 8L))
    }
  })
})

test_that("a variable that a few subjects lack is kept", {
  set.seed(6)
  scans <- subject_scans(8, labels)
  scans$s1[, 1] <- 0
  fits <- by_form(covclust, scans)
  scans$s1 <- scans$s1[, -1]
  fits$absent <- quietly(covclust(scans))
  for (fit in fits) {
    expect_same_partition(fit$labels[paste0("v", 1:30)], labels)
    expect_equal(fit$loadings[paste0("v", 1:30)], fits$list$loadings)
  }
  for (i in 2:4) scans[[i]] <- scans[[i]][, -1]
  expect_message(fit <- covclust(scans), "too few cohorts measure: \"v1\"")
  expect_identical(fit$labels[["v1"]], 0L)
})

test_that("the spread over subjects tells how many samples they count as", {
  set.seed(7)
  counted <- function(scans) {
    runtime <- new_runtime()
    options <- list(transform = "none", na = "fail", variables_in = "columns")
    input <- read_cohorts(scans, options, list(), estimator_input, runtime) |>
      pooled_input(options, runtime)
    input$subjects <- input$cohorts
    replicated_degrees(input, runtime) / input$n
  }
  scans <- subject_scans(10, labels, n = 300)
  expect_equal(quietly(counted(scans)), 1, tolerance = 0.15)
  series <- lapply(scans, apply, 2, stats::filter, 0.7, "recursive")
  expect_equal(quietly(counted(series)), 0.51 / 1.49, tolerance = 0.2)
})

test_that("hundreds of subjects say each thing once, and print in one screen", {
  set.seed(8)
  scans <- subject_scans(120, labels[1:17], n = 10)
  gappy <- lapply(scans, function(x) replace(x, seq_len(sample(3, 1)), NA))
  said <- capture_messages(fit <- covclust(gappy, na = "omit"))
  expect_length(grep("Dropping", said), 1)
  expect_match(said[1], "^s1 \\(and 119 more alike\\): Dropping")
  shown <- capture_output_lines(print(fit))
  expect_lt(length(shown), 25)
  expect_lte(max(nchar(shown)), 80)
  expect_match(shown, "holds_in", all = FALSE)
  expect_equal(summary(fit)$clusters$in_s9, unname(fit$cohort_strength[, 9]))
})

test_that("a list too large to stack is fitted from its correlations", {
  skip_on_cran()
  set.seed(9)
  scans <- subject_scans(600, labels)
  fit <- quietly(covclust(scans))
  expect_match(fit$notes, "too large to hold", all = FALSE)
  matrices <- quietly(covclust(study_forms(scans)$matrices$x))
  parts <- c("loadings", "holds_in")
  expect_equal(fit[parts], matrices[parts])
})

test_that("stability draws whole subjects, in every form", {
  set.seed(10)
  scans <- subject_scans(8, labels, function(i) c(0.7, 0.7, 0.7, 0.25)[labels])
  fit <- quietly(covclust(scans))
  stability <- function(...) {
    set.seed(1)
    cluster_stability(fit, ..., times = 6)$stability
  }
  found <- by_form(stability, scans)
  expect_all_equal_to(found[c("functions", "stacked")], found$list)
  for (values in found) expect_gt(min(values[1:3]), 0.85)
  expect_warning(stability(scans[-1]), "but the fit had")
  expect_refused(stability(scans[1:3]), "unsupported", "four or more")
  expect_refused(stability(scans, fraction = 0.2), "size", "1 subject")
})

test_that("one very long scan is outvoted", {
  set.seed(11)
  expect_mostly({
    scans <- subject_scans(6, labels, n = 100)
    scans$s1 <- subject_scans(1, sample(labels), n = 3000)$s1
    for (fit in by_form(covclust, scans)) {
      expect_same_partition(fit$labels, labels)
    }
  })
  expect_equal(subject_shares(c(900, 900, 10, 10, 10)), c(3, 3, 1, 1, 1) / 9)
  expect_equal(subject_shares(c(8, 1, 1)), c(0.8, 0.1, 0.1))
})

test_that("the paragraph of methods says which rule kept the clusters", {
  expect_match(clustering_methods(fit), "held in all of them", all = FALSE)
  many <- quietly(covclust(subject_scans(5, labels)))
  expect_match(clustering_methods(many), "of the 5 .* most of", all = FALSE)
})
