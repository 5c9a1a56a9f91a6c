set.seed(1)
x <- block_data(600)$x
fit <- covclust(x)

test_that("a workbook is refused by its used range and its unpacked size", {
  skip_if_not_installed("openxlsx")
  skip_if_not_installed("readxl")
  file <- withr::local_tempfile(fileext = ".xlsx")
  book <- openxlsx::createWorkbook()
  for (sheet in c("Charts", "Data")) openxlsx::addWorksheet(book, sheet)
  openxlsx::writeData(book, "Data", data.frame(x))
  openxlsx::saveWorkbook(book, file)
  withr::local_options(covclust.max_memory = 3e7)
  expect_equal(values_of(file), t(x))
  openxlsx::writeData(book, "Data", 1, startRow = 1e6)
  openxlsx::saveWorkbook(book, file, overwrite = TRUE)
  expect_refused(quietly(read_variables(file)), "memory", "stray cells")
  withr::local_options(covclust.max_memory = 10 * file.size(file))
  expect_refused(read_variables(file), "memory", "fewer variables")
})

test_that("barcodes cost nothing, and many groups are refused at once", {
  withr::local_options(covclust.max_memory = 3e6)
  sheet <- data.frame(age = x[, 1] + x[, 2], barcode = paste0("c", 1:600))
  rownames(x) <- rownames(sheet) <- paste0("s", 1:600)
  expect_message(found <- associate_traits(fit, x, sheet), "test \"barcode\"")
  expect_identical(is.na(found$p_value), found$trait == "barcode")
  batch <- paste0("b", 1:300)[c(1:300, 1:300)]
  expect_refused(covclust(x, adjust = batch), "memory", "300 groups")
  expect_refused(
    regress_outcome(fit, x, sheet$age, covariates = batch), "memory", "`unit`"
  )
})

test_that("own memberships are the same in batches", {
  wide <- block_data(40, rep(4, 250))$x
  fit <- suppressWarnings(quietly(covclust(wide, k = 250)))
  own <- own_entries(cluster_membership(fit, wide), fit$labels)
  found <- quietly(associate_variables(fit, wide, rnorm(40)))$membership
  expect_gt(fit$k * 1000, membership_batch)
  expect_equal(found, replace(own, fit$labels == 0, NA))
})

test_that("calls at the edge of what is valid work, or say why not", {
  y <- x[, 1] + rnorm(600)
  expect_length(predict(regress_outcome(fit, x, y), x[0, ]), 0)
  expect_refused(regress_outcome(fit, x, 1e200 * y), "infinite", "other units")
  noise <- `colnames<-`(gaussian_matrix(100, 5), letters[1:5])
  empty <- quietly(covclust(noise, fdr = 1e-9))
  sets <- quietly(enrich_clusters(empty, list(a = letters[1:3])))
  expect_length(cluster_sets(name_clusters(empty, sets)), 0)
})
