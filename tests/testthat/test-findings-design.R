set.seed(1)
sheet <- expand.grid(a = c("x", "y"), b = c("p", "q"), donor = factor(1:12))
sheet$group <- c("A", "B")[as.integer(sheet$donor) %% 2 + 1]
sheet$age <- rnorm(12)[sheet$donor]
x <- block_data(48)$x + rnorm(12)[sheet$donor]
fit <- quietly(covclust(x, 3))
sheet$score <- predict(fit, x)[, 2]

second <- function(design, ..., samples = sheet) {
  result <- quietly(test_design(fit, x, design, ..., samples = samples))
  result[result$cluster == 2, ]
}

test_that("without units it is lm() on the scores", {
  designs <- c(~ a * b + age, ~ group * poly(age, 2), ~ 0 + a + I(age > 0))
  for (design in designs) {
    model <- lm(update(design, score ~ .), sheet)
    shown <- names(coef(model)) != "(Intercept)"
    found <- second(design)
    expect_identical(found$term, names(coef(model))[shown])
    expect_equal(
      as.matrix(found[c("estimate", "std_error", "p_value", "conf_low")]),
      cbind(coef(summary(model))[, -3], confint(model)[, 1])[shown, ],
      ignore_attr = TRUE
    )
  }
  expect_identical(second(~ a * b + age)$reference, c("x", "p", NA, "x:p"))
})

test_that("a balanced design gets the analysis of variance", {
  by_aov <- function(formula, stratum, term) {
    table <- summary(aov(formula, sheet))[[paste("Error:", stratum)]][[1]]
    table[match(term, trimws(rownames(table))), "Pr(>F)"]
  }
  p <- function(design, name) {
    with(second(design, unit = "donor"), p_value[term == name])
  }
  full <- score ~ group + age + a * b + Error(donor / (a * b))
  expect_equal(p(~ a * b, "ay:bq"), by_aov(full, "donor:a:b", "a:b"))
  expect_equal(p(~ a + b + age, "ay"), by_aov(full, "donor:a", "a"))
  expect_equal(p(~ group + age + a, "age"), by_aov(full, "donor", "age"))
  mixed <- score ~ group * a + Error(donor / a)
  expect_equal(p(~ group * a, "groupB:ay"), by_aov(mixed, "donor:a", "group:a"))
})

test_that("true nulls are rarely rejected, however the units differ", {
  set.seed(2)
  rate <- function(m, mean) {
    d <- expand.grid(a = 0:1, b = 0:1, unit = seq_len(m))
    counts <- rpois(4 * m, mean * rlnorm(m, 0, 0.6)[d$unit])
    d <- d[rep(seq_len(4 * m), counts), ]
    d$unit <- match(d$unit, unique(d$unit))
    own <- function() gaussian_matrix(m, 300)[d$unit, ]
    y <- own() + own() * (d$a - 0.5) + own() * (d$a - 0.5) * (d$b - 0.5) +
      rnorm(300 * nrow(d))
    design <- model.matrix(~ a * b + a * I(unit %% 2), d)
    effects <- design_effects(y, design, model.matrix(~ a * b, d), d$unit)
    vapply(effects[-1], function(e) {
      mean(2 * pt(-abs(e$estimate / e$std_error), e$df) < 0.05)
    }, numeric(1))
  }
  for (m in c(6, 20, 100)) {
    for (mean in c(1.5, 12)) {
      expect_lt(max(rowMeans(replicate(12, rate(m, mean)), na.rm = TRUE)), 0.07)
    }
  }
})

test_that("`by` fits each group with its own levels, under one adjustment", {
  sheet$dose <- ifelse(sheet$a == "x", "none", c("high", "low")[sheet$b])
  expect_message(
    found <- test_design(
      fit, x, ~dose,
      unit = "donor", by = "b", samples = sheet
    ),
    "\"doselow in p\", \"dosehigh in q\""
  )
  expect_identical(found$reference, rep(c("high", "low"), each = 3))
  expect_equal(found$p_adjusted, p.adjust(found$p_value, "BH"))
  pairs <- matrix(sheet$score[sheet$b == "q"], 2)
  expect_equal(found$p_value[5], t.test(pairs[1, ] - pairs[2, ])$p.value)
})

test_that("what cannot be estimated is named, and a bad design refused", {
  sheet$twin <- sheet$group
  sheet$age[1] <- NA
  said <- capture_messages(
    found <- test_design(fit, x, ~ a + age + group + twin, samples = sheet)
  )
  expect_match(said, "Cannot test \"groupB\", \"twinB\"", all = FALSE)
  expect_match(said, "Leaving out 1 sample", all = FALSE)
  expect_identical(is.na(found$p_value), rep(c(FALSE, TRUE), each = 6))
  expect_refused(second(score ~ a), "argument", "no left side")
  expect_refused(second(~ a + (1 | donor)), "argument", "`unit`")
  expect_refused(second(~weight), "names", "weight")
  expect_refused(second(~ log(a)), "argument", "cannot be used")
})

test_that("levels are named, in one order in any locale", {
  virus <- rep(c("Virus", "none"), 24)
  for (locale in c("C", Sys.getlocale("LC_COLLATE"))) {
    withr::local_collate(locale)
    found <- associate_traits(fit, x, data.frame(virus, age = sheet$age))
    expect_identical(found$contrast, rep(c("Virus vs none", NA), each = 3))
    term <- second(~virus, samples = data.frame(virus))$term
    expect_identical(term, "virusVirus")
  }
  shown <- unique(signed_traits(found)$trait)
  expect_identical(shown, c("virus: Virus vs none", "age"))
})

test_that("every test warns of a time series", {
  set.seed(3)
  drift <- function() cumsum(rnorm(200))
  series <- replicate(3, drift())[, rep(1:3, 4)] + gaussian_matrix(200, 12)
  fit <- suppressWarnings(quietly(covclust(series, 3)))
  sheet <- data.frame(trait = drift())
  for (test in c(associate_traits, associate_variables, regress_outcome)) {
    said <- capture_messages(test(fit, series, sheet))
    expect_match(said, "series", all = FALSE)
  }
  expect_message(test_design(fit, series, ~trait, samples = sheet), "series")
})
