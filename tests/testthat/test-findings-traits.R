local_findings()

test_that("trait tests are those of linear models", {
  age <- rnorm(200)
  result <- associate_traits(fit, x, traits, covariates = age)
  expect_equal(unique(result$type), c("numeric", "binary", "categorical"))
  for (i in seq_len(nrow(result))) {
    trait <- traits[[result$trait[i]]]
    table <- anova(lm(scores[, result$cluster[i]] ~ age + trait))
    expect_equal(result$statistic[i], table["trait", "F value"])
    expect_equal(result$p_value[i], table["trait", "Pr(>F)"])
  }
  expect_equal(result$p_adjusted, p.adjust(result$p_value, "BH"))
  plain <- associate_traits(fit, x, traits)
  expect_equal(plain$correlation[1:6], c(cor(scores, traits[1:2], "pairwise")))
  expect_equal(plain$n[1], 191)
})

test_that("traits are matched by name, or else by position", {
  expected <- associate_traits(fit, x, traits)
  expect_equal(associate_traits(fit, x, traits[200:1, ]), expected)
  listed <- data.frame(id = rownames(x), traits, row.names = NULL)
  expect_equal(associate_traits(fit, x, listed[200:1, ]), expected)
  expect_equal(associate_traits(fit, x, listed[-1]), expected)
  expect_equal(
    associate_traits(fit, cbind(traits, x), ~ dose + sick + site), expected
  )
  expect_message(
    fewer <- associate_traits(fit, x, traits[-200, ]), "lacks 1 sample"
  )
  expect_equal(fewer$n[4], 199)
  expect_refused(
    associate_traits(fit, x, c(other = 1, names = 2)), "names", "matched"
  )
  expect_message(flat <- associate_traits(fit, x, rep(1, 200)), "Cannot test")
  expect_true(all(is.na(flat$p_value)))
  expect_equal(nrow(associate_traits(array_fit, arrays, rnorm(120))), 16)
  expect_refused(
    associate_traits(network_fit, network$x, 1), "unsupported", "network"
  )
})

test_that("trait p-values are uniform under the null, also after adjusting", {
  set.seed(2)
  batch <- rep(0:1, 100)
  null <- data.frame(
    gaussian_matrix(200, 200) + 2 * batch,
    matrix(sample(letters[1:3], 2e4, TRUE), 200)
  )
  adjusted <- covclust(x + 3 * batch, adjust = batch)
  result <- associate_traits(adjusted, x + 3 * batch, null, adjust = batch)
  expect_gt(ks.test(result$p_value[result$cluster == 1], "punif")$p.value, 0.01)
})

test_that("a cluster of the ALL probes tracks the lineage", {
  skip_if_not_installed("ALL")
  utils::data("ALL", package = "ALL", envir = environment())
  probes <- ALL[order(-apply(Biobase::exprs(ALL), 1, var))[1:2000], ]
  probes$lineage <- substr(probes$BT, 1, 1)
  result <- associate_traits(covclust(probes), probes, "lineage")
  expect_gt(max(abs(result$correlation)), 0.9)
})

test_that("variables that were chosen by the trait draw a message", {
  set.seed(3)
  group <- rep(0:1, 20)
  noise <- gaussian_matrix(40, 5000)
  chosen <- noise[, order(-abs(cor(noise, group)))[1:100]]
  fit <- quietly(covclust(chosen, 1, fdr = 1))
  expect_message(associate_traits(fit, chosen, group), "selected for that")
  real <- cbind(noise[, 1:50], noise[, 51:100] + 3 * group)
  expect_no_message(associate_traits(covclust(real), real, group))
})

test_that("a time series is named where it makes the p-values too small", {
  set.seed(4)
  series <- apply(x, 2, stats::filter, 0.8, "recursive")
  expect_message(associate_traits(fit, series, 1:200), "time series")
  expect_no_message(associate_traits(fit, series, rnorm(200)))
  expect_no_message(associate_traits(fit, unname(x) + 1:200 / 20, 1:200))
  expect_message(cluster_stability(fit, series, 1), "time series")
  expect_message(
    cluster_differences(fit, series, 2 * x, times = 9), "time series"
  )
})

test_that("traits are tested as what they are, however they were saved", {
  set.seed(5)
  weight <- replace(round(rnorm(200, 70, 5), 1), 1, NA)
  test <- function(trait) quietly(associate_traits(fit, x, trait))
  for (text in list(sub(".", ",", weight, fixed = TRUE), factor(weight))) {
    expect_equal(test(text), test(weight))
  }
  expect_equal(test(replace(weight, 1, "n/a")), test(weight))
  site <- rep(1:4, 50)
  expect_equal(test(as.character(site)), test(factor(site)))
  skip_if_not_installed("haven")
  labels <- c(north = 1, east = 2, south = 3, west = 4)
  expect_equal(
    test(haven::labelled(site + 0, labels)),
    test(factor(site, 1:4, names(labels)))
  )
  expect_equal(test(haven::labelled(site + 0, labels[-2])), test(site))
})
