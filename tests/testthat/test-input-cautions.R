test_that("a table the wrong way round, or with IDs left in, draws a note", {
  set.seed(1)
  genes <- t(factor_data(24, rep(40, 4), noise = 100)$x) + rnorm(260, 8, 2.2)
  expect_match(notes_of(genes), "variables_in")
  expect_match(
    notes_of(t(data.frame(entrez = sample(1e5, 260), genes))), "entrez.*IDs"
  )
  expect_no_match(notes_of(genes, variables_in = "rows"), "variables_in|IDs")
})

test_that("one wild sample is named", {
  set.seed(2)
  x <- factor_data(40, c(30, 30), noise = 50)$x
  x[7, ] <- rnorm(110, sd = 5)
  expect_match(notes_of(x), "sample \"7\"")
})

test_that("a cluster that tracks depth is named, and so is a common total", {
  set.seed(3)
  expect_mostly({
    bulk <- count_data(gaussian_matrix(60, 300))
    cells <- count_data(gaussian_matrix(600, 400), -1, 0)
    for (x in list(bulk, log1p(bulk), log1p(1e4 * cells / rowSums(cells)))) {
      expect_match(notes_of(x), "Clusters? 1.* may only track")
    }
    expect_match(notes_of(bulk / rowSums(bulk)), "clr")
  })
  expect_no_match(toString(notes_of(gaussian_matrix(60, 30) + 1e6)), "clr")
})

test_that("drifts make no clusters, and dependent samples draw a note", {
  set.seed(4)
  drifts <- list(
    apply(gaussian_matrix(300, 40), 2, cumsum),
    replicate(100, as.vector(arima.sim(list(ar = 0.8), 200)))
  )
  for (x in drifts) {
    for (estimator in list(covclust, love)) {
      expect_equal(most_assigned(quietly(estimator(x))), 0)
    }
    expect_match(notes_of(x), "not independent")
  }
  lines <- gaussian_matrix(50, 200)[rep(1:50, each = 3), ]
  expect_match(notes_of(lines + 0.5 * rnorm(30000)), "`unit`")
})

test_that("samples that are merely sorted by group draw no note", {
  set.seed(5)
  x <- rep(0:1, each = 50) %o% rnorm(60, sd = 3) + gaussian_matrix(100, 60)
  expect_identical(notes_of(x), "")
})

test_that("sorting the samples by tissue changes neither notes nor clusters", {
  set.seed(6)
  for (tissues in c(4, 8, 16)) {
    tissue <- sort(rep_len(seq_len(tissues), 128))
    z <- 2 * scale(outer(tissue, seq_len(tissues), "==")) + rnorm(128 * tissues)
    x <- z[, rep(seq_len(tissues), 12)] + rnorm(128 * 12 * tissues, sd = 1.5)
    sorted <- covclust(x)
    expect_null(sorted$notes)
    expect_identical(sorted$labels, covclust(x[sample(128), ])$labels)
  }
})

test_that("values that are missing below a detection limit are named", {
  set.seed(20)
  x <- gaussian_matrix(100, 80) + rep(rnorm(80, sd = 0.7), each = 100)
  low <- replace(x, x < rnorm(100, -1.2, 0.5), NA)
  expect_match(notes_of(low, na = "pairwise"), "detection limit")
  random <- replace(x, sample(8000, 1500), NA)
  expect_no_match(notes_of(random, na = "pairwise"), "detection limit")
})

test_that("estimated counts, and cells taken for genes, are named", {
  set.seed(21)
  counts <- count_data(gaussian_matrix(60, 200), spread = 0.3)
  expect_match(notes_of(counts * runif(12000, 0.9, 1)), "transform = .counts")
  rownames(counts) <- sprintf("ENSG%011d", 1:60)
  expect_match(notes_of(counts, transform = "counts"), "variables_in")
})

test_that("each oddity gets its own note, and not that of another", {
  set.seed(61)
  notes <- function(...) paste(quietly(covclust(...))$notes, collapse = " ")
  x <- simulate_blocks(200, 15, 3)$x
  wild <- notes(x + 60 * (row(x) == 1))
  expect_match(wild, "of all variance")
  expect_no_match(wild, "variables_in")
  ratings <- replace(x, TRUE, findInterval(scale(x), c(-Inf, -1, 0, 1)))
  expect_match(notes(replace(ratings, 1:5, -99)), "-99 lies far")
  counts <- matrix(rpois(60 * 130, rep(exp(rnorm(130, 4, 0.6)), each = 60)), 60)
  expect_no_match(notes(counts), "not items")
  noise <- matrix(rnorm(3000), 200)
  expect_match(
    notes(noise, unit = rep(1:5, 40), compare = "between"), "few units \\(5"
  )
})
