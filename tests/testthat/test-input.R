set.seed(1)
data <- block_data()
x <- data$x

# The parts of a fit that do not describe where the data came from.
substance <- function(fit) fit[setdiff(names(fit), "source")]

for_each_estimator <- function(description, check) {
  for (name in names(estimators)) {
    test_that(paste0(name, "(): ", description), {
      check(estimators[[name]])
    })
  }
}

for_each_estimator("tabular classes give identical results", function(fit) {
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  expected <- substance(fit(x))
  frame <- as.data.frame(x)
  tables <- list(
    frame, tibble::as_tibble(frame), data.table::as.data.table(frame), ts(x),
    Matrix::Matrix(x)
  )
  for (table in tables) expect_identical(substance(fit(table)), expected)
  whole <- round(x)
  expect_identical(fit(array(as.integer(whole), dim(x))), fit(unname(whole)))
  expect_identical(quietly(fit(x > 0)), quietly(fit((x > 0) + 0)))
})

for_each_estimator("containers are clustered by feature", function(fit) {
  skip_if_not_installed("SingleCellExperiment")
  skip_if_not_installed("Biobase")
  expected <- cluster_labels(fit(x))
  junk <- matrix(rnorm(length(x)), ncol(x), dimnames = dimnames(t(x)))
  summarized <- SummarizedExperiment::SummarizedExperiment(
    list(first = junk, second = t(x))
  )
  expect_identical(cluster_labels(fit(summarized, assay = "second")), expected)
  expect_identical(cluster_labels(fit(summarized, assay = 2)), expected)
  expect_refused(fit(summarized, assay = "third"), "argument", "\"second\"")
  cells <- SingleCellExperiment::SingleCellExperiment(
    list(counts = junk, logcounts = Matrix::Matrix(t(x), sparse = TRUE))
  )
  expect_identical(cluster_labels(fit(cells)), expected)
  probes <- fit(Biobase::ExpressionSet(t(x)))
  expect_identical(cluster_labels(probes), expected)
  expect_output(print(probes), "features\\sof\\sthe\\sExpressionSet")
  expect_refused(fit(x, assay = 1), "argument", "Bioconductor")
})

for_each_estimator("sparse data give the dense result", function(fit) {
  set.seed(2)
  # Tall data are reduced to their correlations; wide data are not.
  for (sparse in list(sparse_block_data(), sparse_block_data(80, c(60, 50)))) {
    for (transform in c("none", "rank")) {
      expected <- quietly(fit(sparse$x, transform = transform))
      found <- quietly(fit(sparse$sparse, transform = transform))
      expect_identical(cluster_labels(found), cluster_labels(expected))
      expect_equal(fitted(found), fitted(expected), tolerance = 1e-6)
      expect_equal(
        predict(found, sparse$sparse), predict(expected, sparse$x),
        tolerance = 1e-6
      )
    }
  }
})

for_each_estimator("constant variables get label 0", function(fit) {
  padded <- cbind(zero = 0, x, same = c(0.3, 0.1 + 0.2))
  messages <- capture_messages(found <- fit(padded))
  expect_length(messages, 1)
  expect_match(messages, "\"zero\", \"same\"")
  expect_identical(
    cluster_labels(found), c(zero = 0L, cluster_labels(fit(x)), same = 0L)
  )
  expect_equal(unname(fitted(found)["zero", ]), numeric(20))
  expect_equal(predict(found, padded), predict(fit(x), x))
})

for_each_estimator("missing values follow `na`", function(fit) {
  holes <- replace(x, c(3, 5, 303), NA)
  expect_refused(fit(holes), "missing", "3 missing.*g1.*g2.*omit.*impute")
  expect_message(omitted <- fit(holes, na = "omit"), "Dropping 2 of 300")
  expect_identical(coef(omitted), coef(fit(x[-c(3, 5), ])))
  filled <- apply(holes, 2, function(v) {
    replace(v, is.na(v), mean(v, na.rm = TRUE))
  })
  for (values in list(holes, Matrix::Matrix(holes, sparse = TRUE))) {
    expect_message(imputed <- fit(values, na = "impute"), "Imputing 3")
    expect_equal(fitted(imputed), fitted(fit(filled)), tolerance = 1e-5)
    expect_equal(quietly(fit(values, na = "omit"))$n, 298)
  }
  empty <- cbind(x, nothing = NA)
  expect_equal(quietly(fit(empty, na = "impute"))$labels[["nothing"]], 0)
  expect_refused(quietly(fit(empty, na = "omit")), "size", "0 samples")
})

for_each_estimator("extreme scales give the right answer", function(fit) {
  expected <- fit(x)
  for (scale in c(1e-150, 1e150)) {
    found <- fit(x * scale)
    expect_identical(cluster_labels(found), cluster_labels(expected))
    expect_equal(fitted(found) / scale^2, fitted(expected), tolerance = 1e-6)
  }
  expect_equal(fitted(fit(x + 1e9)), fitted(expected), tolerance = 1e-5)
})

for_each_estimator("identical columns share a cluster", function(fit) {
  labels <- cluster_labels(quietly(fit(cbind(x, copy = x[, 1]))))
  expect_gt(labels[["copy"]], 0)
  expect_identical(labels[["copy"]], labels[["g1"]])
  expect_same_partition(labels[8:18], data$labels[8:18])
  copies <- quietly(fit(unname(x[, rep(c(1, 8, 14), each = 4)])))
  expect_same_partition(copies, rep(1:3, each = 4))
})

for_each_estimator("ranks ignore increasing transformations", function(fit) {
  expect_identical(
    coef(fit(exp(3 * x), transform = "rank")), coef(fit(x, transform = "rank"))
  )
})

for_each_estimator("a covariance matrix stands in for data", function(fit) {
  expect_mostly({
    y <- block_data()$x
    for (s in list(as_covariance(cov(y), 300), covariance(y, "kendall"))) {
      expect_same_partition(fit(s), data$labels)
    }
  })
  expect_refused(fit(covariance(x), transform = "rank"), "argument", "kendall")
})

for_each_estimator("limits are stated", function(fit) {
  expect_refused(fit(x[1:3, ]), "size", "3 samples; at least 4")
  expect_refused(fit(x[, 1:2]), "size", "2 variables that vary; at least 3")
  expect_refused(fit(x[, 0]), "size")
  expect_refused(fit(), "argument", "`x` is missing")
  expect_refused(fit(x, k = 19), "argument", "at most")
  for (k in list(0, 1.5, NA, "2", numeric())) {
    expect_refused(fit(x, k = k), "argument", "`k` must be")
  }
  expect_refused(fit(x, tranform = "rank"), "argument", "mean `transform`")
  expect_refused(fit(x, na = "drop"), "argument", "\"omit\"")
  withr::local_options(covclust.max_memory = 5e4)
  expect_refused(fit(x), "memory", "needs about .* limit is 50 kB")
})

for_each_estimator("threads and variable order play no part", function(fit) {
  set.seed(3)
  large <- block_data(150, c(50, 40, 30, 20))$x
  expected <- fit(large, threads = 1)
  expect_identical(fit(large, threads = 2), expected)
  shuffled <- fit(large[, sample(140)])
  expect_identical(
    cluster_labels(shuffled)[colnames(large)], cluster_labels(expected)
  )
})

test_that("a first column of IDs names the samples", {
  for (id in list(paste0("s", 1:300), factor(1:300), .Date(1:300))) {
    frame <- data.frame(id, x)
    expect_message(fit <- covclust(frame), "\"id\".*To cluster the rows")
    expect_identical(cluster_labels(fit), cluster_labels(covclust(x)))
    expect_identical(rownames(predict(fit, frame)), as.character(id))
  }
  expect_message(covclust(data.frame(no = 1:300, x)), "only numbers the rows")
})

test_that("other text is refused, with its likely cause", {
  frame <- data.frame(x, group = c("a", "b"), site = factor(1:3))
  expect_refused(covclust(frame), "type", "\"group\", \"site\".*Remove")
  commas <- sub(".", ",", x[, 1], fixed = TRUE)
  expect_refused(covclust(data.frame(commas, x)), "type", "commas.*read_var")
  gaps <- replace(as.character(x[, 1]), 2, "n/a")
  expect_refused(covclust(data.frame(gaps, x)), "type", "n/a.*read_variables")
  expect_refused(covclust(as.matrix(frame)), "type", "character matrix")
  for (bad in list(1:10, list(1, 2), array(0, c(4, 4, 4)), NULL, x + 0i)) {
    expect_refused(covclust(bad), "type")
  }
})

test_that("infinite values are named", {
  expect_refused(covclust(replace(x, 601, -Inf)), "infinite", "g3.*log")
})

test_that("names are made unique but otherwise kept", {
  odd <- c("HLA-A", "1007_s_at", "gr\u00f6\u00dfe", "{x} 100%", "a b")
  colnames(x)[1:5] <- odd
  expect_silent(fit <- covclust(x))
  expect_identical(names(cluster_labels(fit))[1:5], odd)
  expect_refused(covclust(replace(x, 901, NA)), "missing", "\\{x\\} 100%")
  colnames(x)[1:5] <- c("a", "a", NA, "", "V3")
  expect_message(fit <- covclust(x), "3 repeated or empty")
  expect_identical(names(fit$labels)[1:5], c("a", "a.1", "V3.1", "V4", "V3"))
})

test_that("likely mistakes are pointed out", {
  expect_warning(quietly(covclust(cor(x))), "as_covariance")
  counts <- round(exp(x + 2))
  quietly(expect_message(covclust(counts), "transform = \"counts\""))
  expect_silent(covclust(counts, transform = "rank"))
  expect_silent(covclust(pmin(pmax(round(x + 3), 1), 7)))
})

test_that("normal scores are those of mid-ranks", {
  tied <- unname(round(x))
  expect_equal(
    normal_scores(tied, new_runtime())$values,
    qnorm(apply(tied, 2, rank) / 301)
  )
})
