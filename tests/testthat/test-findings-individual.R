set.seed(1)
labels <- rep(1:3, 10:8)
scans <- subject_scans(10, labels, n = 200)
fit <- quietly(covclust(scans))

# The steps of the help page, on whole matrices.
reference_individual <- function(x, fit) {
  r <- (2 * cor(x) + cov2cor(fitted(fit))) / 3
  own <- fit$labels
  signs <- sign(fit$loadings)
  for (round in 1:5) {
    follows <- outer(seq_along(own), 1:fit$k, Vectorize(function(j, k) {
      w <- replace(signs * (own == k), j, 0)
      sum(r[j, ] * w) / sqrt(sum(w * r %*% w))
    }))
    best <- apply(abs(follows), 1, which.max)
    moves <- best != own
    signs[moves] <- sign(follows[cbind(seq_along(own), best)])[moves]
    own[] <- best
  }
  own
}

test_that("each subject's clusters follow the steps, in every form", {
  set.seed(2)
  odd <- lapply(scans, function(x) {
    x[1:24, ] + scale_columns(x[1:24, sample(27)], rep_len(c(1, -2), 27))
  })
  expected <- t(vapply(odd, reference_individual, fit$labels, fit))
  expect_gt(sum(t(expected) != fit$labels), 20)
  expect_all_equal_to(by_form(individual_clusters, odd, fit), expected)
  expect_type(individual_clusters(fit, odd), "integer")
})

test_that("variables that have changed their cluster move, and no others", {
  set.seed(3)
  expect_rate(least = 0.85, draws = 20, {
    own <- labels
    changed <- sample(27, 3)
    own[changed] <- own[changed] %% 3L + 1L
    found <- individual_clusters(fit, subject_scans(1, own, n = 200))
    all(found == own)
  })
})

test_that("unassigned variables stay so, and signs count only if allowed", {
  noisy <- lapply(scans, function(x) cbind(x, noise = rnorm(nrow(x))))
  turned <- noisy$s1
  turned[, 1] <- -rowMeans(turned[, labels == 3])
  for (signed in c(TRUE, FALSE)) {
    group <- quietly(covclust(noisy, signed = signed))
    own <- individual_clusters(group, list(turned))
    expect_identical(own[[1, "noise"]], group$labels[["noise"]])
    expect_identical(own[[1, 1]] == 3L, signed)
  }
})
