# Puts the paper's design in the caller's `data`, `x` and `long`.
draw_array <- function(frame = parent.frame()) {
  data <- simulate_array(80, "small", "homogeneous", list(c(7, 5, 4), c(8, 6)))
  x <- data$x + 2 * c(gaussian_matrix(6, 80)[cell_blocks(data$labels), ])
  dimnames(x) <- list(
    gene = paste0("g", 1:16), tissue = paste0("t", 1:14),
    donor = paste0("d", 1:80)
  )
  long <- as.data.frame.table(x, responseName = "level")
  list2env(list(data = data, x = x, long = long), frame)
}

set.seed(1)
draw_array()
methods <- c("refined", "published")

fit_array <- function(...) withr::with_seed(1, cod_array(...))
all_labels <- function(fit) lapply(fit$modes, `[[`, "labels")
mean_ari <- function(fit, truth, ...) {
  mean(vapply(seq_along(truth), function(mode) {
    ari(cluster_labels(fit, mode, ...), truth[[mode]])
  }, numeric(1)))
}

test_that("the published steps use the paper's weighted covariances", {
  heights <- function(s) {
    hclust(as_dist(reference_cod(s, FALSE), ncol(s)))$height
  }
  expect_mostly({
    draw_array()
    published <- function(...) cod_array(x, c(3, 2), "published", ...)$modes
    rows <- function(x, weight) {
      heights(reference_weighted_covariance(x, 1, weight))
    }
    optimal <- function(mode) reference_optimal_weight(unname(mode$labels))
    naive <- published(weights = "naive", standardize = FALSE)
    expect_equal(naive$gene$tree$height, rows(x, diag(14) / 14))
    one <- published(weights = "one_step", standardize = FALSE)
    expect_equal(one$gene$tree, naive$gene$tree)
    expect_equal(
      one$tissue$tree$height,
      heights(reference_weighted_covariance(x, 2, optimal(naive$gene)))
    )
    standardized <- x / c(apply(x, 1:2, sd))
    expect_equal(
      published()$gene$tree$height,
      rows(standardized, optimal(published(weights = "one_step")$tissue))
    )
    own <- crossprod(gaussian_matrix(20, 14))
    given <- published(weights = list(own, NULL), standardize = FALSE)
    expect_equal(given$gene$tree$height, rows(x, own))
    expect_equal(given$tissue$tree, naive$tissue$tree)
    expect_refused(published(weights = list(-own, NULL)), "argument", "14 x 14")
  })

  tensor <- array(rnorm(4 * 5 * 3 * 9), c(4, 5, 3, 9))
  middle <-
    cod_array(tensor, c(2, 2, 2), "published", standardize = FALSE)$modes[[2]]
  expect_equal(
    middle$tree$height,
    heights(reference_weighted_covariance(tensor, 2, diag(12) / 12))
  )
})

test_that("the kernels follow their formulas", {
  set.seed(2)
  runtime <- new_runtime()
  s <- cov(block_data(30)$x)
  test <- cov(block_data(30)$x)
  tree <- hclust(dist(s))
  cuts <- cutree(tree, 18:1)
  expect_equal(
    core_tree_losses(s, test, tree$merge, runtime),
    unname(apply(cuts, 2, reference_block_loss, train = s, test = test))
  )
  expect_equal(
    core_block_model_bic(s, cuts, 29, runtime),
    unname(apply(cuts, 2, reference_bic, s = s, degrees = 29))
  )
  expect_equal(
    c(core_profile_distances(s, runtime)),
    over_pairs(18, function(a, b) sum(reference_delta(s, a, b, FALSE)^2))
  )
  truth <- rep(1:3, 7:5)
  expect_equal(
    c(core_move_to_profiles(s, replace(truth, c(1, 9), 3L), runtime)), truth
  )
  for (n in 6:7) {
    cells <- gaussian_matrix(n, 40)
    deviations <- abs(sweep(cells, 2, apply(cells, 2, median)))
    expect_equal(
      core_observation_sizes(cells, runtime),
      rowMeans(scale_columns(deviations, 1 / colMeans(deviations))^2)
    )
  }
})

test_that("the paper's designs are recovered from few observations", {
  set.seed(3)
  score <- function(runs, n, design, ...) {
    mean(sapply(seq_len(runs), function(run) {
      data <- simulate_array(n, design, shuffle = TRUE)
      mean_ari(quietly(cod_array(data$x, ...)), data$labels)
    }))
  }
  expect_gt(score(4, 8, "main"), 0.9)
  expect_gt(score(6, 20, "small"), 0.95)
  expect_gt(score(20, 10, "tensor"), 0.9)
  expect_gt(score(6, 60, "small", method = "published"), 0.9)
  expect_gt(
    score(4, 150, "small", method = "published", sample_splitting = TRUE), 0.9
  )
})

test_that("uneven noise and heavy tails do not split clusters", {
  set.seed(4)
  data <- simulate_array(1000, "small", "random")
  expect_equal(mean_ari(cod_array(data$x), data$labels), 1)
  data <- simulate_array(60, "small")
  heavy <- data$x / rep(sqrt(rchisq(60, 2)), each = 900)
  expect_gt(mean_ari(cod_array(heavy), data$labels), 0.95)
})

test_that("noise gives one cluster a mode, and smooth data a summary", {
  set.seed(5)
  for (shape in list(c(100, 50, 8), c(12, 9, 40), c(10, 8, 8, 10))) {
    expect_message(
      fit <- cod_array(array(rnorm(prod(shape)), shape)), "No clusters"
    )
    expect_true(all(fit$k == 1))
  }
  walks <- apply(array(rnorm(40 * 30 * 50), c(40, 30, 50)), 2:3, cumsum)
  labels <- cluster_labels(quietly(cod_array(walks)))
  expect_lte(max(labels), 10)
  expect_equal(sum(diff(labels) != 0), max(labels) - 1)
})

test_that("nested fits find both layers, and no mean clusters without signal", {
  set.seed(6)
  sizes <- list(rep(c(4, 5, 6, 8), 2), rep(c(4, 5, 6, 8), 2))
  for (method in methods) {
    data <- simulate_array(200, "nested", sizes = sizes, shuffle = TRUE)
    fit <- cod_array(data$x, method = method, nested = TRUE)
    expect_equal(mean_ari(fit, data$mean_labels, "mean"), 1)
    expect_gt(mean_ari(fit, data$labels), 0.95)
    expect_equal(sort(fit$mean_blocks), c(-1, -1, 0, 0), tolerance = 0.3)
  }
  flat <- replicate(4, {
    x <- simulate_array(45, "nested", sizes = sizes, signal = 0)$x
    length(cod_array(x, nested = TRUE)$mean_blocks)
  })
  expect_equal(flat, rep(1, 4))
  expect_refused(
    cluster_labels(cod_array(x), 1, "mean"), "unsupported", "nested"
  )
})

test_that("input forms, order, scale and threads change nothing", {
  for (method in methods) {
    expect_mostly({
      draw_array()
      fit <- function(...) all_labels(quietly(fit_array(..., method = method)))
      expected <- fit(x, threads = 1)
      expect_equal(unname(lapply(expected, unname)), data$labels)
      expect_identical(fit(x, threads = 2), expected)
      expect_identical(fit(aperm(x, c(1, 3, 2)), along = "donor"), expected)
      expect_identical(fit(aperm(x, c(3, 1, 2)), along = 1), expected)
      slices <- asplit(x, 3)
      slices <- lapply(seq_along(slices), function(i) slices[[i]])
      slices[[2]] <- slices[[2]][16:1, ]
      expect_identical(fit(slices), expected)
      expect_identical(fit(long[sample(nrow(long)), ]), expected)
      expect_identical(
        fit(
          cbind(long, age = 1),
          keys = c("donor", "gene", "tissue"),
          value = "level", along = "donor"
        ),
        expected
      )
      for (changed in list(x * 1e150, x * 1e-150, x + 1e9)) {
        expect_identical(fit(changed), expected)
      }
      expect_identical(fit(exp(x), transform = "rank"), expected)
      expect_identical(rev(fit(x[16:1, , ])$gene), expected$gene)
    })
  }
  copy <- x + 0
  cod_array(copy)
  expect_identical(copy, x)
})

test_that("faulty input is named", {
  expect_refused(cod_array(x[, , 1]), "type", "covclust")
  expect_refused(cod_array(x[, , 1:3]), "size", "at least 4")
  expect_refused(cod_array(x[1:2, 1:2, ]), "size", "no mode")
  expect_refused(cod_array(x, along = "organ"), "argument", "\"donor\"")
  expect_refused(cod_array(x, k = 3), "argument", "length 2")
  expect_refused(cod_array(x, k = c(17, 2)), "argument", "at most 16")
  expect_refused(cod_array(x, alpha = c(1, 1)), "argument", "published")
  expect_refused(
    cod_array(list(a = x[, , 1], b = x[-1, , 2])), "size", "\"b\".*15 x 14"
  )
  other <- x[, , 2]
  rownames(other)[3] <- "new"
  expect_refused(cod_array(list(x[, , 1], other)), "names", "Element 2.*\"g3\"")
  expect_refused(quietly(cod_array(long[-2, ])), "missing", "\\[g2, t1, d1\\]")
  expect_refused(
    quietly(cod_array(long[c(2, 1:17920), ])), "names", "\\[g2, t1, d1\\]"
  )
  expect_refused(cod_array(cbind(long, age = 1)), "argument", "`value`")
  expect_refused(cod_array(replace(x, 18, Inf)), "infinite", "\\[g2, t2\\]")
  holes <- replace(x, 18, NA)
  expect_refused(cod_array(holes), "missing", "1 cell \\(\\[g2, t2\\]")
  expect_equal(quietly(cod_array(holes, na = "omit"))$n, 79)
  expect_equal(
    quietly(cod_array(holes, na = "impute"))$k, c(gene = 3, tissue = 2)
  )
})

test_that("constant levels get 0, and short modes are left alone", {
  for (method in methods) {
    flat <- x
    flat["g1", , ] <- 0
    expect_message(
      fit <- fit_array(flat, method = method), "constant level.*\"g1\""
    )
    expect_identical(
      cluster_labels(fit),
      c(g1 = 0L, cluster_labels(fit_array(x[-1, , ], method = method)))
    )
    flat["g2", "t3", ] <- 5
    expect_match(
      capture_messages(cod_array(flat, method = method)), "\\[g2, t3\\]",
      all = FALSE
    )
    expect_message(
      short <- cod_array(x[, c(1, 14), ], c(3, NA), method),
      "\"tissue\" unclustered"
    )
    expect_equal(unname(cluster_labels(short, "tissue")), 1:2)
  }
})

test_that("`k` and `alpha` fix or offer choices", {
  for (method in methods) {
    expect_equal(unname(cod_array(x, c(5, NA), method)$k), c(5, 2))
    expect_equal(
      unname(cod_array(x, list(tissue = c(2, 9), gene = 2:3), method)$k), 3:2
    )
  }
  fit <- fit_array(x, method = "published", weights = "naive")
  alpha <- lapply(fit$modes, `[[`, "alpha")
  again <- cod_array(x, method = "published", weights = "naive", alpha = alpha)
  expect_identical(all_labels(again), all_labels(fit))
})

test_that("the methods work on each mode", {
  fit <- cod_array(x)
  expect_identical(cluster_sets(fit, "tissue")$cluster_2, paste0("t", 9:14))
  expect_equal(unname(colSums(coef(fit, 1))), c(7, 5, 4))
  expected <- reference_block_average(
    reference_weighted_covariance(x, 1, diag(14) / 14), data$labels[[1]]
  )
  published <- fitted(fit_array(x, method = "published"))
  expect_equal(unname(published - diag(diag(published))), expected)

  latent <- predict(fit, x)
  centred <- x - c(rowMeans(x, dims = 2))
  expect_identical(dim(latent), c(3L, 2L, 80L))
  expect_equal(latent[2, 1, ], apply(centred[8:12, 1:8, ], 3, mean))
  expect_equal(predict(fit, x[16:1, , 5])[, , 1], latent[, , 5])
  expect_equal(predict(fit, long), latent)
  expect_refused(predict(fit, x[-3, , ]), "names", "\"g3\"")
  expect_refused(predict(fit, unname(x[-3, , ])), "size", "16 x 14")

  expect_lte(length(capture.output(print(cod_array(simulate_array(12)$x)))), 24)
  expect_output(print(summary(fit)), "tissue: 2 clusters")
  withr::local_pdf(NULL)
  before <- par(no.readonly = TRUE)
  for (type in c("heatmap", "loadings", "tuning", "tree")) {
    expect_named(plot(fit, type = type), c("gene", "tissue"))
  }
  expect_identical(dim(plot(fit, x, mode = 2)$tissue$values), c(14L, 14L))
  expect_equal(par(no.readonly = TRUE), before)
})

test_that("simulated arrays have the stated covariance", {
  set.seed(7)
  data <- simulate_array(
    40000,
    sizes = list(c(1, 2), c(1, 1)), noise = "proportional"
  )
  sizes <- rep(c(1, 2, 2), 2)
  rows <- toeplitz(c(1, -0.4))[c(1, 2, 2), c(1, 2, 2)]
  expected <- kronecker(toeplitz(c(1, 0.3)), rows) +
    diag(15 * sizes / mean(sizes))
  expect_lt(max(abs(cov(t(matrix(data$x, 6))) - expected)), 0.45)
})
