planted <- function(sizes, within, between) {
  labels <- sample(rep(seq_along(sizes), sizes))
  list(x = block_graph(labels, within, between), labels = labels)
}

two_mode_data <- function(rates, rows = 50, columns = 40) {
  sides <-
    list(rep(seq_len(nrow(rates)), rows), rep(seq_len(ncol(rates)), columns))
  chances <- rates[sides[[1]], sides[[2]]]
  list(
    x = 1 * (runif(length(chances)) < chances),
    labels = c(sides[[1]], nrow(rates) + sides[[2]])
  )
}

test_that("the planted search reports its score, which no single move raises", {
  set.seed(1)
  graph <- planted(c(14, 10, 8), 0.7, 0.15)$x
  weighted <- graph * (1 + outer(1:32, 1:32, "+") %% 3) / 2
  for (x in list(graph, matrix_values(Matrix::drop0(weighted), "x"))) {
    found <- planted_search(x, 3, 3, new_runtime())
    score <- function(labels) reference_planted_score(as.matrix(x), labels)
    expect_equal(found$score, score(found$labels), tolerance = 1e-6)
    moved <- outer(1:32, 1:3, Vectorize(function(i, k) {
      score(replace(found$labels, i, k))
    }))
    expect_equal(max(moved), found$score, tolerance = 1e-6)
  }
})

test_that("many, small and unequal communities are found", {
  set.seed(2)
  designs <- list(
    planted(rep(30, 20), 0.4, 0.005), planted(rep(20, 100), 0.6, 0.001),
    planted(c(200, 200, 20, 20, 20), 0.5, 0.02)
  )
  for (data in designs) {
    fit <- quietly(pabm(data$x))
    expect_identical(fit$k, max(data$labels))
    expect_gt(ari(fit, data$labels), 0.99)
  }
  expect_equal(pabm(designs[[1]]$x, k = 1:25)$k, 20)
  expect_message(pabm(designs[[1]]$x, criterion = "bic"), "limit of 10")
})

test_that("the choice ignores threads, and the order of the nodes", {
  set.seed(3)
  x <- planted(c(60, 40, 30, 15), 0.4, 0.02)$x
  fit <- fit_graph(x, threads = 1)
  expect_identical(fit_graph(x, threads = 2), fit)
  shuffle <- sample(145)
  expect_same_partition(pabm(x[shuffle, shuffle]), unname(fit$labels[shuffle]))
})

test_that("communities that avoid themselves are found too", {
  set.seed(4)
  data <- planted(rep(70, 3), 0.02, 0.25)
  expect_same_partition(pabm(data$x), data$labels)
})

test_that("groups of communities make a broader level", {
  set.seed(5)
  withr::local_pdf(NULL)
  labels <- rep(1:12, 25)
  rates <- kronecker(diag(3), matrix(0.06, 4, 4)) + diag(0.5, 12) + 0.005
  fit <- pabm(draw_graph(sqrt(rates)[labels, ], labels))
  expect_same_partition(fit, labels)
  broad <- at_level(fit, "broad")
  expect_same_partition(broad, (labels + 3) %/% 4)
  expect_identical(dim(coef(broad)), c(300L, 3L))
  expect_equal(sum(plot(fit, type = "levels")$variables), 300)
})

test_that("a two-mode graph gets communities on both sides", {
  set.seed(6)
  uneven <- cbind(diag(0.3, 3), c(0.3, 0.3, 0)) + 0.02
  for (rates in list(diag(0.3, 3) + 0.02, uneven)) {
    data <- two_mode_data(rates)
    for (k in list(NULL, max(data$labels))) {
      fit <- pabm(data$x, k)
      expect_gt(ari(fit, data$labels), 0.98)
    }
    expect_identical(unname(fit$side), rep(1:2, dim(data$x)))
    expect_equal(sum(fitted(fit)[1:150, 1:150]), 0)
  }
  expect_message(pabm(two_mode_data(cbind(0.3))$x), "within the two sides")
})

test_that("every form of a two-mode graph gives the same communities", {
  skip_if_not_installed("igraph")
  set.seed(7)
  x <- two_mode_data(diag(0.5, 2) + 0.02, 30, 30)$x
  ends <- which(x > 0, arr.ind = TRUE)
  graph <- igraph::make_bipartite_graph(
    rep(0:1, each = 60), t(ends) + c(0, 60)
  )
  fits <- list(
    pabm(x, two_mode = TRUE), pabm(graph), pabm(ends, two_mode = TRUE),
    pabm(cbind(ends[, 1], ends[, 2] + 60)),
    pabm(table(paste0("a", 100 + ends[, 1]), paste0("b", 100 + ends[, 2])))
  )
  for (fit in fits) {
    expect_same_partition(unname(fit$labels), c(rep(1:2, 30), rep(3:4, 30)))
  }
})

test_that("simulated communities have the sizes asked for", {
  data <- simulate_pabm(sizes = c(50, 20, 5))
  expect_identical(tabulate(data$labels), c(50L, 20L, 5L))
  expect_warning(simulate_pabm(10, sizes = 2:3), "`n` has no effect")
})

test_that("faint groups that avoid themselves show in the spectrum", {
  set.seed(8)
  opposed <- function(within, between) {
    graph <- planted(c(100, 100), within, between)$x
    !is.null(opposed_halves(graph, rep(1, ncol(graph))))
  }
  expect_gte(mean(replicate(10, opposed(0.015, 0.065))), 0.8)
  expect_lte(mean(replicate(10, opposed(0.04, 0.04))), 0.1)
})

test_that("groups that each link to one other are told apart", {
  set.seed(9)
  for (k in c(4, 10)) {
    labels <- rep(seq_len(k), each = 50)
    rates <- kronecker(diag(k / 2), 0.22 * (1 - diag(2))) + 0.01
    expect_mostly({
      x <- draw_graph(sqrt(rates)[labels, ], labels)
      expect_gt(ari(pabm(x), labels), 0.95)
    })
  }
})

test_that("in a two-mode graph the busiest nodes are the strongest", {
  set.seed(10)
  busy <- runif(150, 0.2, 2)
  rates <- (diag(0.4, 3) + 0.03)[rep(1:3, 50), rep(1:3, 40)] * busy
  fit <- pabm(1 * (runif(length(rates)) < rates))
  expect_gt(cor(fit$strength[1:150], busy), 0.8)
})

test_that("a full incidence matrix has communities only in its weights", {
  expect_identical(quietly(pabm(matrix(1, 40, 60), two_mode = TRUE))$k, 2L)
  expect_mostly({
    noise <- matrix(rexp(1350), 30)
    expect_identical(quietly(pabm(noise))$k, 2L)
    fit <- pabm(noise + 2 * outer(rep(1:3, 10), rep(1:3, 15), "=="))
    expect_gt(ari(fit, c(rep(1:3, 10), rep(4:6, 15))), 0.9)
  })
})

test_that("a given number is met, with no trivial communities", {
  set.seed(11)
  x <- two_mode_data(diag(0.5, 3) + 0.04, 15, 20)$x
  for (k in c(3, 8, 12)) expect_equal(quietly(pabm(x, k))$k, k)
  ring <- pabm(data.frame(from = 1:40, to = c(2:40, 1)), 2)
  expect_gt(ring$modularity, 0.35)
})
