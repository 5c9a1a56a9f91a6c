set.seed(1)
x <- round(block_data(40, c(4, 4))$x, 2)
dimnames(x) <- list(paste0("s", 1:40), c("Gr\u00f6\u00dfe, a", letters[2:8]))

test_that("a table is the same however it was saved", {
  x[2, 3] <- NA
  for (file in saved_ways(with_names(x))) {
    expect_equal(values_of(file), t(x))
    expect_equal(values_of(file, "rows"), x)
  }
  short <- withr::local_tempfile()
  write.table(x[, -1], short)
  expect_equal(values_of(short), t(x[, -1]))
  bare <- unname(x[-2, ])
  expect_equal(unname(values_of(saved(bare))), t(bare))
})

test_that("traits and edges are the same however they were saved", {
  fit <- covclust(x)
  traits <- data.frame(
    dose = round(rnorm(40), 2), site = c("Z\u00fcrich", "Bern"),
    row.names = rownames(x)
  )
  cells <- with_names(sapply(traits, as.character) |> `rownames<-`(rownames(x)))
  for (file in saved_ways(cells[c(1, 41:2), ])) {
    expect_equal(
      quietly(associate_traits(fit, x, file)), associate_traits(fit, x, traits)
    )
  }
  pairs <- which(upper.tri(diag(12)) & runif(144) < 0.5, arr.ind = TRUE)
  edges <- data.frame(
    from = LETTERS[pairs[, 1]], to = LETTERS[pairs[, 2]],
    weight = rep_len(1:2, nrow(pairs)) / 4
  )
  cells <- rbind(names(edges), sapply(edges, as.character))
  expected <- read_network(edges, TRUE)
  for (file in c(saved_ways(cells), saved(cells[-1, ]))) {
    expect_equal(quietly(read_network(file, TRUE)), expected)
  }
  for (file in saved_ways(cells[, 1:2])[-2]) {
    expect_equal(quietly(read_network(file, FALSE)), read_network(edges, FALSE))
  }
})

test_that("numbers that could be read in two ways need `decimal`", {
  cells <-
    rbind(c("id", "a", "b"), c("s1", "1,234", "5"), c("s2", "7", "2,500"))
  file <- saved(cells, "\t")
  expect_refused(read_variables(file), "file", "1,234.*decimal")
  expect_equal(c(values_of(file, decimal = ",")), c(1.234, 5, 7, 2.5))
  expect_equal(c(values_of(file, decimal = ".")), c(1234, 5, 7, 2500))
  expect_equal(c(values_of(saved(cells))), c(1234, 5, 7, 2500))
})

test_that("gaps are read, and other text stops only a wanted column", {
  cells <- with_names(x)
  cells[2:5, 2] <- c("n/a", "#N/A", "", "-99")
  expect_identical(sum(is.na(values_of(saved(cells)))), 3L)
  expect_identical(sum(is.na(values_of(saved(cells), na_strings = -99))), 4L)
  cells[6, 2] <- "<0.1"
  file <- saved(cells)
  expect_warning(data <- quietly(read_variables(file)), "Leaving out.*<0.1")
  expect_equal(data$values, t(x[, -1]))
  expect_refused(read_variables(file, variables = 2:9), "type", "<0.1")
  expect_refused(covclust(file, features = colnames(x)), "type", "<0.1")
  counts <- with_names(replace(round(x * 100), 1, "about 5"), "gene")
  expect_warning(values_of(saved(counts)), "Leaving out.*about 5")
  counts[3, -1] <- "<LOD"
  expect_refused(read_variables(saved(counts)), "type", "<LOD")
  long <- saved(with_names(x), below = paste(1:12, collapse = ","))
  expect_refused(read_variables(long), "file")
})

test_that("what is no local table is refused with its cause", {
  expect_refused(covclust("https://example.org/a.csv"), "argument", "Download")
  expect_refused(covclust("no-such-file.csv"), "argument", "no file")
  file <- withr::local_tempfile()
  saveRDS(x, file)
  expect_refused(read_variables(file), "type", "not text")
  writeLines(character(), file)
  expect_refused(read_variables(file), "file", "no table")
  packed <- saved(with_names(x), extension = ".gz")
  writeBin(head(readBin(packed, "raw", 1e5), -100), packed)
  expect_refused(read_variables(packed), "file")
  withr::local_options(covclust.max_memory = 1000)
  expect_refused(read_variables(saved(with_names(x))), "memory", "Reading")
})

test_that("workbooks are read below their titles", {
  skip_if_not_installed("readxl")
  file <- readxl::readxl_example("datasets.xlsx")
  expect_equal(
    values_of(file, sheet = "mtcars"), t(mtcars), ignore_attr = TRUE
  )
  cells <- quietly(read_cells(readxl::readxl_example("deaths.xlsx")))$columns
  expect_identical(names(cells)[1:3], c("Name", "Profession", "Age"))
  expect_refused(read_variables(file, sheet = "none"), "file", "none")
})

test_that("SPSS and Stata files keep their gaps and labels", {
  skip_if_not_installed("haven")
  frame <- data.frame(id = 101:140, x[, -1], row.names = NULL)
  frame$b <- haven::labelled_spss(replace(frame$b, 1, 99), na_values = 99)
  files <- withr::local_tempfile(fileext = c(".sav", ".dta"))
  haven::write_sav(frame, files[1])
  haven::write_dta(haven::zap_missing(frame), files[2])
  expected <- replace(t(x[, -1]), 1, NA)
  colnames(expected) <- 101:140
  for (file in files) {
    expect_equal(values_of(file), expected)
    code <- expected[2, 2]
    coded <- replace(expected, expected %in% code, NA)
    expect_equal(values_of(file, na_strings = code), coded)
  }
})
