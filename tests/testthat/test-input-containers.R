set.seed(1)
data <- factor_data(80, c(20, 15, 10), noise = 100, loadings = c(0.8, 0.9))
counts <- count_data(data$x)
turned <- t(counts)
expected <- covclust(counts, transform = "counts")

test_that("limma's and edgeR's objects have their genes clustered", {
  skip_if_not_installed("edgeR")
  listed <- edgeR::calcNormFactors(edgeR::DGEList(turned, group = rep(1:2, 40)))
  fit <- covclust(listed)
  expect_identical(fit$settings$transform, "counts")
  expect_gt(ari(fit, data$labels), 0.9)
  expect_equal(nrow(associate_traits(fit, listed, ~group)), fit$k)
  logged <- limma::voom(listed)
  expect_identical(covclust(logged)$labels, covclust(t(logged$E))$labels)
})

test_that("a DESeqDataSet's size factors are used, also by predict()", {
  skip_if_not_installed("DESeq2")
  set <-
    quietly(DESeq2::DESeqDataSetFromMatrix(turned, data.frame(a = 1:80), ~1))
  expect_identical(covclust(set)$labels, expected$labels)
  set <- DESeq2::estimateSizeFactors(set)
  fit <- covclust(set)
  expect_equal(
    fit$recipe$scaling$range, range(log(set$sizeFactor / mean(set$sizeFactor)))
  )
  expect_equal(predict(fit, set[, 1:9]), predict(fit, set)[1:9, ])
})

test_that("Seurat's and phyloseq's objects have their features clustered", {
  skip_if_not_installed("SeuratObject")
  skip_if_not_installed("phyloseq")
  cells <-
    SeuratObject::CreateSeuratObject(Matrix::Matrix(turned, sparse = TRUE))
  expect_identical(covclust(cells)$labels, expected$labels)
  ratios <- covclust(counts, transform = "clr")$labels
  sheet <-
    phyloseq::sample_data(data.frame(a = 1:80, row.names = rownames(counts)))
  tables <-
    list(phyloseq::otu_table(turned, TRUE), phyloseq::otu_table(counts, FALSE))
  for (taxa in c(tables, phyloseq::phyloseq(tables[[1]], sheet))) {
    expect_identical(covclust(taxa)$labels, ratios)
  }
})

test_that("a class of unknown layout is refused", {
  odd <-
    methods::setClass("odd_layout", contains = "matrix", where = environment())
  expect_refused(covclust(odd(counts)), "type", "layout")
})

test_that("a fit reads later data from its own assay", {
  skip_if_not_installed("SummarizedExperiment")
  set <- SummarizedExperiment::SummarizedExperiment(
    list(counts = turned, vst = t(`rownames<-`(data$x, rownames(counts))))
  )
  fit <- covclust(set, assay = "vst")
  calls <- list(
    predict, augment, function(...) associate_traits(..., traits = 1:80),
    function(...) cluster_stability(..., times = 1),
    function(...) cluster_preservation(..., times = 2)
  )
  for (call in calls) {
    expect_equal(
      withr::with_seed(1, call(fit, set)),
      withr::with_seed(1, call(fit, set, assay = "vst"))
    )
  }
  SummarizedExperiment::assayNames(set)[2] <- "other"
  expect_refused(predict(fit, set), "names", "vst")
})

test_that("offsets for each count are taken out", {
  bias <- outer(rep(0:1, c(125, 20)), rnorm(80))
  biased <- round(turned * exp(bias))
  check <- function(x) {
    labels <- quietly(covclust(x))$labels
    expect_lte(sum(labels[126:145] > 0), 2)
    expect_gt(ari(labels[1:45], expected$labels[1:45]), 0.9)
  }
  check(list(
    counts = biased, length = 1000 * exp(bias), countsFromAbundance = "no"
  ))
  skip_if_not_installed("edgeR")
  skip_if_not_installed("DESeq2")
  check(edgeR::scaleOffset(edgeR::DGEList(biased), bias))
  set <-
    quietly(DESeq2::DESeqDataSetFromMatrix(biased, data.frame(a = 1:80), ~1))
  DESeq2::normalizationFactors(set) <- exp(bias - rowMeans(bias))
  check(set)
})

test_that("experiments on cells and taxa give their counts, not their logs", {
  skip_if_not_installed("SingleCellExperiment")
  cells <- SingleCellExperiment::SingleCellExperiment(
    list(logcounts = log1p(turned), counts = turned)
  )
  expect_identical(covclust(cells)$labels, expected$labels)
  logs <- quietly(covclust(cells, assay = "logcounts"))
  expect_identical(logs$settings$transform, "none")
  taxa <- methods::setClass(
    "TreeSummarizedExperiment",
    contains = "SingleCellExperiment", where = environment()
  )
  expect_identical(covclust(taxa(cells))$settings$transform, "clr")
  SummarizedExperiment::assay(cells, "counts") <-
    proportions(as.matrix(SummarizedExperiment::assay(cells, "counts")), 2)
  expect_identical(default_transform(taxa(cells), NULL), "clr")
})

test_that("other packages' sparse matrices are read by their own coercion", {
  here <- environment()
  for (name in c("SparseArray", "IterableMatrix")) {
    mock <- methods::setClass(name, list(inner = "ANY"), where = here)
    methods::setMethod("dim", name, function(x) dim(x@inner), where = here)
    methods::setAs(name, "dgCMatrix", function(from) from@inner, where = here)
    fit <- covclust(mock(inner = Matrix::drop0(counts)), transform = "counts")
    expect_identical(fit$labels, expected$labels)
  }
})
