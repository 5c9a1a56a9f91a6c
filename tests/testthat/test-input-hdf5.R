skip_if_not_installed("HDF5Array")
set.seed(1)
counts <- t(count_data(factor_data(120, c(10, 10), noise = 20)$x, 0.5))
colnames(counts) <- paste0("c", 1:120)
sparse <- Matrix::drop0(counts)
slots <- list(data = sparse@x, indices = sparse@i, indptr = sparse@p)

# A file with a group for each list in `parts`, and the `attributes` of some.
hdf5_file <- function(parts, attributes = list(), frame = parent.frame()) {
  path <- withr::local_tempfile(fileext = ".h5", .local_envir = frame)
  rhdf5::h5createFile(path)
  for (name in names(parts)) rhdf5::h5write(parts[[name]], path, name)
  file <- rhdf5::H5Fopen(path)
  for (name in names(attributes)) {
    group <- rhdf5::H5Gopen(file, name)
    own <- attributes[[name]]
    for (key in names(own)) rhdf5::h5writeAttribute(own[[key]], group, key)
    rhdf5::H5Gclose(group)
  }
  rhdf5::H5Fclose(file)
  path
}

h5ad <- hdf5_file(
  list(
    X = log1p(unname(counts)), layers = list(counts = slots),
    var = list(symbol = rownames(counts)), obs = list(
      cell = colnames(counts), age = 1:120,
      batch = list(categories = c("a", "b"), codes = rep(-1:1, 40))
    )
  ),
  list(
    obs = list(`_index` = "cell"), var = list(`_index` = "symbol"),
    `layers/counts` = list(`encoding-type` = "csr_matrix", shape = c(120L, 40L))
  )
)
shared <- c(slots, list(barcodes = colnames(counts), shape = dim(counts)))
ten_x <- hdf5_file(list(matrix = c(shared, list(features = list(
  name = rownames(counts), feature_type = rep("Gene Expression", 40)
)))))
old_ten_x <-
  hdf5_file(list(mm10 = c(shared, list(gene_names = rownames(counts)))))

test_that("h5ad and 10x's files give their counts, on disk if they are large", {
  expected <- quietly(covclust(t(counts), transform = "counts"))
  for (file in c(h5ad, ten_x, old_ten_x)) {
    expect_equal(values_of(file), sparse)
    data <- withr::with_options(
      list(covclust.max_memory = 1e5), quietly(read_variables(file))
    )
    expect_true(is_on_disk(data$values))
    fit <- quietly(covclust(data))
    expect_equal(fit$loadings, expected$loadings)
    expect_equal(quietly(predict(fit, file)), predict(expected, t(counts)))
  }
})

test_that("h5ad keeps its cells' annotation, and a fit its layer", {
  data <- quietly(read_variables(h5ad, sheet = "X"))
  expect_equal(data$values, log1p(counts))
  expect_identical(data$annotation$batch, factor(rep(c(NA, "a", "b"), 40)))
  fit <- quietly(covclust(data))
  expect_identical(predict(fit, h5ad), predict(fit, data))
  expect_refused(read_variables(h5ad, sheet = "raw"), "argument", "counts")
  other <- hdf5_file(list(matrix = 1:3))
  expect_refused(read_variables(other), "type", "HDF5")
})

test_that("both forms of BIOM give the same table", {
  skip_if_not_installed("biomformat")
  example <- function(name) system.file("extdata", name, package = "biomformat")
  json <- quietly(read_variables(example("rich_sparse_otu_table.biom")))
  hdf5 <- quietly(read_variables(example("rich_sparse_otu_table_hdf5.biom")))
  expect_equal(as.matrix(hdf5$values), json$values)
  expect_equal(unname(json$values[2, ]), c(5, 1, 0, 2, 3, 1))
  expect_identical(hdf5$annotation$BODY_SITE, json$annotation$BODY_SITE)
  expect_identical(json$transform, "clr")
})

test_that("tximeta's lengths are divided out, as tximport's are", {
  skip_if_not_installed("SummarizedExperiment")
  assays <- list(counts = counts, length = 0 * counts + rlnorm(4800, 6, 0.3))
  told <- list(countsFromAbundance = "no")
  se <- SummarizedExperiment::SummarizedExperiment(assays, metadata = told)
  expected <- quietly(covclust(c(assays, told)))
  expect_equal(coef(quietly(covclust(se))), coef(expected))
})
