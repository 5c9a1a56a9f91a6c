skip_if_not_installed("SeuratObject", "5.0.0")
set.seed(1)
counts <- Matrix::drop0(t(count_data(factor_data(200, c(10, 10), 20)$x, 1)))
sheet <- data.frame(age = rnorm(200), row.names = colnames(counts))
create <- function(cells) {
  SeuratObject::CreateSeuratObject(
    counts[, cells], meta.data = sheet[cells, , drop = FALSE]
  )
}
whole <- create(1:200)
fit <- covclust(whole)

test_that("split layers are joined, and scaled data are never read", {
  divided <- scaled <- whole
  divided[["RNA"]] <- split(whole[["RNA"]], f = rep(c("a", "b"), 100))
  SeuratObject::LayerData(scaled, "scale.data") <- as.matrix(counts[1:5, ])
  for (cells in list(divided, merge(create(1:90), create(91:200)), scaled)) {
    expect_equal(covclust(cells)$loadings, fit$loadings, tolerance = 1e-4)
    expect_length(quietly(covclust(cells, transform = "rank"))$labels, 40)
    expect_equal(
      associate_traits(fit, cells, "age"), associate_traits(fit, whole, "age")
    )
  }
})

test_that("a sketch has the annotation of its own cells", {
  kept <- sort(sample(200, 80))
  whole[["sketch"]] <- SeuratObject::CreateAssay5Object(counts[, kept])
  expect_equal(
    associate_traits(fit, whole, "age", assay = "sketch"),
    associate_traits(fit, create(kept), "age")
  )
})
