set.seed(1)
x <- module_data()$x
traits <- data.frame(
  weight = x[, 1] + rnorm(nrow(x)), sex = rep_len(c("f", "m"), nrow(x))
)

# WGCNA's gene significance is this correlation, over the complete pairs, with
# Student's p-value.
test_that("each variable is tested on the samples that it has", {
  holes <- replace(x, sample(length(x), 60), NA)
  fit <- quietly(covclust(holes, na = "pairwise"))
  result <- quietly(associate_variables(fit, holes, traits))
  expect_identical(result$variable, rep(colnames(x), 2))
  codes <- cbind(traits$weight, traits$sex == "m")
  expect_equal(result$correlation, c(cor(holes, codes, use = "pairwise")))
  expect_equal(result$p_value[3], cor.test(holes[, 3], traits$weight)$p.value)
  expect_equal(result$p_adjusted, p.adjust(result$p_value, "BH"))
  membership <- quietly(cluster_membership(fit, holes))
  inside <- which(fit$labels > 0)
  expect_equal(
    result$membership[inside], membership[cbind(inside, fit$labels[inside])]
  )
  skip_if_not_installed("WGCNA")
  peer <- WGCNA::corAndPvalue(holes, codes)
  expect_equal(result$correlation, c(peer$cor))
  expect_equal(result$p_value, c(peer$p))
})

test_that("units count as for clusters, and the plot shows members", {
  fit <- covclust(x)
  pairs <- rep(seq_len(nrow(x) / 2), each = 2)
  result <- associate_variables(fit, x, traits["sex"], unit = pairs)
  paired <- t.test(diff(x[, 2])[c(TRUE, FALSE)])
  expect_equal(result$p_value[2], paired$p.value)
  withr::local_pdf(NULL)
  drawn <- plot(result, clusters = 1)
  expect_setequal(drawn$variable, cluster_sets(fit)[[1]])
})

test_that("a factor with many levels is a categorical trait", {
  type <- factor(rep_len(paste("type", LETTERS[1:13]), nrow(x)))
  result <- associate_traits(covclust(x), x, data.frame(type))
  expect_true(all(result$df == 12))
})

test_that("a variable that is constant in these data is not tested", {
  fit <- covclust(x)
  x[, 2] <- 3.3
  trait <- seq_len(nrow(x)) <= 6
  for (unit in list(NULL, rep(seq_len(nrow(x) / 2), each = 2))) {
    result <- quietly(associate_variables(fit, x, trait, unit = unit))
    expect_identical(which(is.na(result$p_value)), 2L)
  }
})

test_that("a sample sheet gives the traits, covariates and units by name", {
  rownames(x) <- paste0("s", seq_len(nrow(x)))
  sheet <- data.frame(id = rownames(x), traits, donor = rep(1:30, each = 4))
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(sheet[sample(nrow(x)), ], path, row.names = FALSE)
  fit <- covclust(x, 3)
  for (test in list(associate_traits, associate_variables, regress_outcome)) {
    table_of <- function(...) {
      result <- quietly(test(fit, ...))
      if (is.data.frame(result)) result$p_value else coef(result)
    }
    expect_equal(
      table_of(
        x, "weight", covariates = "sex", unit = "donor", samples = path
      ),
      table_of(x, sheet$weight, covariates = sheet$sex, unit = sheet$donor)
    )
  }
  model <- quietly(
    regress_outcome(fit, x, "weight", unit = "donor", samples = path)
  )
  expect_false(model$selected)
  unlink(path)
  expect_identical(cross_validate(model, x, 2)$n, nrow(x))
  expect_refused(
    associate_traits(fit, x, "sex", samples = path), "argument", "no file"
  )
})
