set.seed(1)
labels <- rep(1:3, 8:6)
keys <- replace(rep(1, 21), c(2, 10), -1)
scans <- subject_scans(12, labels, function(i) keys * runif(1, 0.6, 0.8))
fit <- quietly(covclust(scans))
sheet <- data.frame(
  subject = names(scans), group = c("a", "b"), age = rnorm(12)
)

reference_connectivity <- function(x, kept = TRUE) {
  r <- (cor(x[, kept]) * tcrossprod(keys[kept]))
  diag(r) <- NA
  own <- labels[kept]
  outer(1:3, 1:3, Vectorize(function(a, b) {
    atanh(mean(r[own == a, own == b], na.rm = TRUE))
  }))
}
expected <- simplify2array(lapply(scans, reference_connectivity))

test_that("connectivity is the mean correlation, in every form", {
  found <- by_form(cluster_connectivity, scans, fit)
  found$plain <- cluster_connectivity(fit, lapply(scans, cor))
  found$turned <- cluster_connectivity(fit, lapply(scans, \(x) x[, 21:1]))
  found$sparse <-
    cluster_connectivity(fit, lapply(scans, Matrix::Matrix, sparse = TRUE))
  expect_all_equal_to(lapply(found, c), c(expected))
  expect_all_equal_to(
    lapply(found, dimnames),
    list(cluster_names(3), cluster_names(3), sheet$subject)
  )
  expect_equal(c(cluster_connectivity(fit, scans$s2)), c(expected[, , 2]))
  expect_output(print(found$list), "3 clusters in 12 units")
})

test_that("a fit of stacked units recalls them, and any estimator serves", {
  stacked <- study_forms(lapply(scans, scale_columns, keys))$stacked
  for (estimator in list(love, function(...) cod(..., k = 3))) {
    own <- quietly(estimator(stacked$x, unit = stacked$unit))
    expect_equal(c(cluster_connectivity(own, stacked$x)), c(expected))
    expect_identical(dim(individual_clusters(own, stacked$x)), c(12L, 21L))
  }
  expect_refused(cluster_connectivity(own, stacked$x[-1, ]), "argument", "unit")
})

test_that("what a subject lacks is left out for that subject alone", {
  scans$s1 <- scans$s1[, -1]
  scans$s2[, 16:21] <- 0
  scans$s3 <- scans$s3[1:2, ]
  said <- capture_messages(found <- cluster_connectivity(fit, scans))
  expect_match(said, "^s3: Too few samples", all = FALSE)
  first <- reference_connectivity(cbind(0, scans$s1), -1)
  expect_equal(c(found[, , 1]), c(first))
  expect_equal(c(is.na(found[, , 2])), c(outer(1:3, 1:3, pmax) == 3))
  expect_true(all(is.na(found[, , 3])))
  expect_equal(c(found[, , -(1:3)]), c(expected[, , -(1:3)]))
  own <- quietly(individual_clusters(fit, scans))
  expect_equal(unname(rowSums(is.na(own))[1:4]), c(1, 6, 21, 0))
})

test_that("covariates of the samples are regressed out within each subject", {
  motion <- lapply(scans, function(x) rnorm(nrow(x)))
  left <- Map(function(x, m) residuals(lm(x ~ m)), scans, motion)
  wanted <- c(cluster_connectivity(fit, left))
  expect_equal(c(cluster_connectivity(fit, scans, adjust = motion)), wanted)
  frames <- Map(data.frame, scans, m = motion)
  expect_equal(c(cluster_connectivity(fit, frames, adjust = "m")), wanted)
  stacked <- do.call(rbind, unname(Map(cbind, frames, id = names(scans))))
  expect_equal(
    c(quietly(cluster_connectivity(fit, stacked, unit = "id", adjust = "m"))),
    wanted
  )
})

test_that("subjects are loaded once each", {
  loads <- 0
  counted <- lapply(scans, function(x) {
    function() {
      loads <<- loads + 1
      x
    }
  })
  cluster_connectivity(fit, counted)
  expect_identical(loads, 12)
})

test_that("a test of connectivity is lm() on each pair, in every form", {
  found <- by_form(
    test_design, scans, fit,
    design = ~ group + age, samples = sheet[12:1, ], measure = "connectivity"
  )
  stacked <- study_forms(scans)$stacked
  found$long <- test_design(
    fit, stacked$x, ~ group + age,
    unit = "subject", measure = "connectivity",
    samples = list2DF(lapply(sheet, `[`, match(stacked$unit, sheet$subject)))
  )
  expect_all_equal_to(found, found$list)
  tests <- found$list
  expect_identical(nrow(tests), 12L)
  for (i in 1:12) {
    y <- expected[tests$cluster[i], tests$other[i], ]
    row <- coef(summary(lm(y ~ group + age, sheet)))[tests$term[i], ]
    expect_equal(c(tests$estimate[i], tests$p_value[i]), unname(row[c(1, 4)]))
  }
})

test_that("two scans of each subject are compared within the subject", {
  visits <- data.frame(person = rep(1:6, each = 2), task = c("rest", "task"))
  paired <- t.test(expected[1, 2, 1:6 * 2] - expected[1, 2, 1:6 * 2 - 1])
  test <- function(x, samples, design = ~task) {
    test_design(
      fit, x, design,
      unit = "person", samples = samples, measure = "connectivity"
    )
  }
  listed <- test(unname(scans), visits)
  expect_equal(listed$p_value[2], paired$p.value)
  long <- list2DF(lapply(visits, rep, vapply(scans, nrow, 1L)))
  expect_equal(test(do.call(rbind, scans), long), listed)
  long$motion <- rnorm(nrow(long))
  expect_refused(
    test(do.call(rbind, scans), long, ~motion), "size", "\"motion\" changes"
  )
})

test_that("a confounder is allowed for, by both tests", {
  set.seed(2)
  rates <- rate_of(25, {
    patient <- rep(c(TRUE, FALSE), each = 12)
    motion <- rnorm(24, 2 * patient)
    x <- subject_scans(24, labels, function(i) keys * (0.5 + 0.06 * motion[i]))
    x <- study_forms(x)$matrices$x
    within <- function(design) {
      tests <- test_design(
        fit, unname(x), design,
        samples = data.frame(patient, motion), measure = "connectivity"
      )
      tests$p_value[tests$term == "patientTRUE" & tests$cluster == tests$other]
    }
    differences <- cluster_differences(
      fit, x[patient], x[!patient],
      adjust = list(motion[patient], motion[!patient])
    )
    c(within(~patient), within(~ patient + motion), differences$p_value) < 0.05
  })
  expect_gt(mean(rates[1:3]), 0.7)
  expect_lt(mean(rates[4:6]), 0.15)
  expect_lt(mean(rates[7:9]), 0.15)
})

test_that("differences are the same for lists and for stacked units", {
  halves <- list(a = study_forms(scans[1:6]), b = study_forms(scans[7:12]))
  differences <- function(form, age = NULL, ...) {
    sides <- lapply(halves, `[[`, form)
    unit <- if (form == "stacked") lapply(sides, `[[`, "unit")
    if (!is.null(age)) {
      age <- lapply(sides, function(side) {
        age[match(side$unit %||% names(side$x), sheet$subject)]
      })
    }
    set.seed(1)
    cluster_differences(fit, sides$a$x, sides$b$x, unit = unit, adjust = age)
  }
  for (age in list(NULL, sheet$age)) {
    # Functions get seeds of their own, and the shuffles then differ.
    forms <- setdiff(names(halves$a), if (is.null(age)) "functions")
    found <- sapply(forms, differences, age, simplify = FALSE)
    expect_all_equal_to(found, found$list)
  }
  expect_message(
    confounded <- differences("stacked", rep(0:1, each = 6)), "cannot allow"
  )
  expect_equal(confounded, differences("stacked"))
  expect_refused(
    cluster_differences(fit, scans[1:5], scans$s1), "argument", "`b`"
  )
  expect_refused(
    cluster_differences(fit, rev(scans), scans[1:5]), "unsupported", "`a` alone"
  )
})

test_that("scores that are centred within units leave nothing to test", {
  stacked <- study_forms(lapply(scans, \(x) round(10 * scale(x))))$stacked
  long <- list2DF(lapply(sheet, `[`, match(stacked$unit, sheet$subject)))
  long$time <- sequence(table(stacked$unit)[sheet$subject])
  test <- function(x, design) {
    test_design(fit, x, design, unit = "subject", samples = long)
  }
  expect_warning(test(stacked$x, ~group), "nothing to test")
  expect_warning(
    associate_traits(fit, stacked$x, long["age"], unit = stacked$unit),
    "nothing to test"
  )
  expect_silent(test(stacked$x, ~time))
  expect_silent(test(do.call(rbind, scans), ~group))
  expect_refused(test(scans, ~group), "type", "nothing to test")
})

test_that("subjects that cannot be told apart are refused", {
  expect_refused(
    cluster_connectivity(fit, scans, unit = 1:12), "argument", "a unit already"
  )
  test <- function(x, samples) {
    test_design(fit, x, ~age, samples = samples, measure = "connectivity")
  }
  expect_refused(test(unname(scans), sheet), "names", "cannot be matched")
  expect_refused(test(scans, sheet[-1, -1]), "size", "11 rows")
  expect_refused(test(scans$s1, data.frame(age = scans$s1[, 1])), "argument")
})

test_that("a sheet of units goes by their IDs, which a fit recalls", {
  stacked <- study_forms(scans)$stacked
  unit <- 1e5 * (13 - match(stacked$unit, sheet$subject))
  own <- quietly(covclust(stacked$x, unit = unit))
  test <- function(samples) {
    test_design(
      own, stacked$x, ~age,
      samples = samples, measure = "connectivity"
    )
  }
  by_id <- data.frame(id = 1e5 * 1:12, age = rev(sheet$age))
  expect_equal(
    test(by_id)$estimate[1], coef(lm(expected[1, 1, ] ~ sheet$age))[[2]]
  )
  expect_refused(test(by_id["age"]), "names", "which row is whose")
  own$recipe$units$names <- NULL
  expect_message(test(by_id["age"]), "order in which they first appear")
})

test_that("matrices serve however they come, and with constant variables", {
  scans$s1[, 1] <- 0
  wanted <- c(cluster_connectivity(fit, scans))
  r <- suppressWarnings(lapply(scans, cor))
  forms <- list(
    plain = r, marked = Map(as_covariance, r, 70), array = simplify2array(r),
    unnamed = Map(as_covariance, lapply(r, unname), 70),
    frames = lapply(r, as.data.frame),
    files = vapply(r, function(x) {
      write.csv(x, file <- tempfile(fileext = ".csv"))
      file
    }, "")
  )
  found <- lapply(forms, function(x) c(quietly(cluster_connectivity(fit, x))))
  expect_all_equal_to(found, wanted)
  expect_refused(covclust(r), "type", "Map")
  expect_refused(
    cluster_connectivity(fit, list(r$s2 - diag(21))), "type", "diagonal"
  )
  expect_refused(
    cluster_connectivity(fit, list(r$s2, function() stop("gone"))), "file",
    "`x\\[\\[2\\]\\]` did not load: gone"
  )
})

test_that("gaps and dead variables do not pass for a difference", {
  set.seed(3)
  spoilers <- list(
    function(x) replace(x, runif(length(x)) < 0.25, NA),
    function(x) scale_columns(x, seq_len(21) != sample(8, 1))
  )
  expect_rate(least = 0.8, draws = 15, {
    x <- subject_scans(16, labels, function(i) 0.7 * keys)
    unlist(lapply(spoilers, function(spoil) {
      a <- study_forms(x[9:16])$stacked
      b <- lapply(x[1:8], spoil)
      unit <- rep(1:8, vapply(b, nrow, 1L))
      p <- function(...) {
        found <- cluster_differences(fit, ..., na = "impute", times = 199)
        found$p_value[1]
      }
      quietly(c(
        p(x[9:16], b), p(a$x, do.call(rbind, b), unit = list(a$unit, unit))
      )) > 0.01
    }))
  })
})

test_that("a subject without one cluster still counts for the others", {
  test <- function() {
    test_design(fit, scans, ~age, samples = sheet, measure = "connectivity")
  }
  whole <- test()
  scans$s2[, 16:21] <- 0
  tests <- test()
  expect_identical(tests$df, ifelse(tests$other == 3, 9, 10))
  expect_equal(tests$estimate[tests$other < 3], whole$estimate[tests$other < 3])
  found <- cluster_differences(fit, scans[1:6], scans[7:11], times = 9)
  fewer <- cluster_differences(fit, scans[c(1, 3:6)], scans[7:11], times = 9)
  expect_identical(found$cohesion_a == fewer$cohesion_a, c(FALSE, FALSE, TRUE))
})

test_that("what a comparison of groups cannot use is named", {
  compare <- \(...) cluster_differences(fit, scans[1:6], scans[7:12], ...)
  ages <- list(data.frame(age = rnorm(6)), data.frame(Age = rnorm(6)))
  expect_warning(compare(adjust = ages, times = 9), "same name and type")
  expect_message(
    compare(adjust = list(c(NA, rnorm(5)), rnorm(6)), na = "omit"), "Dropping 1"
  )
  expect_message(
    cluster_differences(fit, scans[-1], scans[-2], times = 9), "none is paired"
  )
})

test_that("some subjects can be picked, and all put in a table", {
  found <- cluster_connectivity(fit, scans)
  expect_output(print(found[, , 1:4]), "in 4 units")
  expect_identical(class(found[1, 2, ]), "numeric")
  table <- tidy(found)
  expect_identical(nrow(table), 72L)
  expect_identical(table$connectivity, found[as.matrix(table[c(2, 3, 1)])])
})

test_that("one matrix is one subject, but no group", {
  halves <- lapply(scans[1:2], covariance)
  expect_equal(c(cluster_connectivity(fit, halves$s2)), c(expected[, , 2]))
  expect_refused(
    cluster_differences(fit, halves$s1, halves$s2), "type", "must hold samples"
  )
})

test_that("files of subjects are known by their names, and can be reported", {
  withr::local_pdf(NULL)
  files <- file.path(withr::local_tempdir(), paste0(names(scans), ".csv.gz"))
  for (i in seq_along(scans)) {
    utils::write.csv(scans[[i]], gzfile(files[i]), row.names = FALSE)
  }
  tests <- function(x) {
    quietly(test_design(
      fit, x, ~group,
      samples = sheet[12:1, ], measure = "connectivity"
    ))
  }
  expect_equal(tests(files)$estimate, tests(scans)$estimate)
  expect_refused(associate_traits(fit, files, sheet), "type", "connectivity")

  drawn <- quietly(plot(fit, files))
  signs <- sign(fit$strength[drawn$order])
  own <- lapply(scans, function(x) stats::cor(x[, drawn$order]))
  expect_equal(
    drawn$values, unname(Reduce(`+`, own) / 12 * tcrossprod(signs))
  )

  page <- withr::local_tempfile(fileext = ".html")
  quietly(write_report(fit, files, page, design = ~group, samples = sheet))
  expect_match(readLines(page), "<h2>Design</h2>", all = FALSE, fixed = TRUE)
})
