set.seed(1)
counts <- t(count_data(factor_data(30, c(10, 10), noise = 20)$x))
answers <- rating_data(60)
items <- colnames(answers)
words <- matrix(agreement[answers], 60)

ten_x <- function(frame = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = frame)
  path <- function(name) file.path(folder, paste0("GSM1_", name))
  Matrix::writeMM(Matrix::drop0(rbind(counts, 1)), path("matrix.mtx"))
  writeLines(colnames(counts), path("barcodes.tsv"))
  writeLines(paste(
    1:41, c(rownames(counts), "CD3"),
    rep(c("Gene Expression", "Antibody Capture"), c(40, 1)),
    sep = "\t"
  ), path("features.tsv"))
  folder
}

here <- environment()
tabbed <- function(...) saved(..., sep = "\t", frame = here)
geo_line <- function(...) paste(c(...), collapse = "\t")
files <- list(
  feature_counts = tabbed(
    cbind(
      with_names(counts, "Geneid")[, 1],
      rbind(c("Chr", "Start", "End", "Strand", "Length"), cbind(
        "1;1", paste0(1:40, ";90"), "50;99", "+;+", 101:140
      )),
      rbind(paste0("bams/", colnames(counts), ".sorted.bam"), counts)
    ),
    above = "# Program:featureCounts v2.0.3; Command:\"featureCounts\" \"-a\""
  ),
  gct = tabbed(
    with_names(cbind(Description = 1:40, counts), "Name"),
    above = c("#1.2", "40\t30")
  ),
  gct_3 = tabbed(
    with_names(cbind(kind = "a", rbind(dose = 1:30 / 2, counts))),
    above = c("#1.3", "40\t30\t1\t1")
  ),
  geo = tabbed(with_names(counts, "ID_REF"), above = c(
    "!Series_title\t\"A study\"", "", geo_line("!Sample_title", 1:30),
    geo_line("!Sample_characteristics_ch1", paste("\"dose:", 1:30 / 2, "\"")),
    "!series_matrix_table_begin"
  ), below = "!series_matrix_table_end", extension = ".txt.gz"),
  proteins = tabbed(rbind(
    c(
      "Protein IDs", "Majority protein IDs", "Gene names", "Intensity",
      paste("LFQ intensity", colnames(counts)), "Reverse"
    ),
    cbind("P", paste0("P", 1:40, ";Q"), paste0(rownames(counts), ";B"), 9,
          replace(counts + 1, 1, 0), ""),
    c("R", "REV_1", "", 9, 1:30, "+")
  )),
  qualtrics = saved(rbind(
    c("StartDate", "Duration (in seconds)", "Finished", "ResponseId", items),
    c("Start Date", "Duration", "Finished", "ID", paste0("\"Say\",\n", items)),
    sprintf("{\"ImportId\":\"%s\"}", c(letters[1:4], paste0("QID", 1:10))),
    cbind("2024-03-01 09:00:00", 101:160, "True", paste0("R_", 1:60), words)
  )),
  form = saved(rbind(
    c("Timestamp", items, "Comments"),
    cbind(paste0("3/1/2024 9:", 1:60), answers, c("", "fine", "none", "dull"))
  ))
)

test_that("formats of counts give the genes, and say that they are counts", {
  expected <- covclust(t(counts), transform = "counts")
  for (file in c(files[1:4], ten_x())) {
    data <- quietly(read_variables(file))
    expect_equal(as.matrix(data$values), counts)
    expect_output(print(data), "40 variables.*30.samples, as.counts")
    fit <- quietly(covclust(file))
    expect_equal(fit$loadings, expected$loadings)
    expect_equal(predict(fit, file), predict(expected, t(counts)))
  }
  for (file in files[c("gct_3", "geo")]) {
    expect_equal(
      associate_traits(expected, file, "dose")$p_value,
      associate_traits(expected, t(counts), 1:30)$p_value
    )
  }
})

test_that("MaxQuant's intensities are logs, with gaps and without decoys", {
  expect_equal(values_of(files$proteins), replace(log2(counts + 1), 1, NA))
})

test_that("surveys give their items, and keep the rest as annotation", {
  for (file in files[c("qualtrics", "form")]) {
    expect_equal(values_of(file), t(answers), ignore_attr = TRUE)
    expect_named(quietly(covclust(file))$labels, items)
  }
  survey <- quietly(read_variables(files$qualtrics))
  expect_identical(survey$descriptions[["g1"]], "\"Say\",\ng1")
  expect_identical(colnames(survey$values)[1], "R_1")
  fit <- quietly(covclust(survey, adjust = "g1"))
  expect_named(fit$labels, items[-1])
  expect_identical(
    associate_traits(fit, survey, "Duration (in seconds)")$type[1], "numeric"
  )
})

test_that("a plain table's genes are known by their heading, not its shape", {
  expect_equal(values_of(saved(with_names(counts, "gene_id"))), counts)
  expect_equal(values_of(saved(with_names(counts))), t(counts))
  one <- rbind(c("Name", "Length", "TPM", "NumReads"), c("a", 1:3))
  expect_refused(read_variables(saved(one)), "file", "tximport")
})

test_that("paths serve for cohorts, reports and every estimator", {
  fit <- quietly(covclust(list(files$gct, t(counts) + 1), transform = "counts"))
  expect_length(fit$cohorts, 2)
  for (estimator in estimators) {
    expect_identical(nobs(quietly(estimator(files$form))), 60L)
  }
  page <- withr::local_tempfile()
  quietly(write_report(covclust(files$geo), files$geo, page, traits = "dose"))
  expect_match(readLines(page), "<h2>Traits", all = FALSE)
})

test_that("a file that is cut short or garbled is read or refused", {
  skip_on_cran()
  set.seed(2)
  more <- file.path(ten_x(), paste0("GSM1_", "matrix.mtx"))
  if (requireNamespace("haven", quietly = TRUE)) {
    more[2:3] <- withr::local_tempfile(fileext = c(".sav", ".dta"))
    haven::write_sav(data.frame(answers), more[2])
    haven::write_dta(data.frame(answers), more[3])
  }
  if (requireNamespace("readxl", quietly = TRUE)) {
    book <- withr::local_tempfile(fileext = ".xlsx")
    file.copy(readxl::readxl_example("deaths.xlsx"), book)
    more <- c(more, book)
  }
  rounds <- as.integer(Sys.getenv("COVCLUST_GARBLINGS", 12))
  marks <- charToRaw("\",\t\n\r;.-")
  for (file in c(files, more)) {
    whole <- readBin(file, "raw", 1e6)
    for (round in seq_len(rounds)) {
      places <- ceiling(length(whole) * runif(sample(8, 1))^2)
      writeBin(switch(round %% 3 + 1,
        head(whole, places[1]),
        replace(whole, places, as.raw(sample(255, length(places)))),
        replace(whole, places, sample(marks, length(places)))
      ), file)
      result <- tryCatch(values_of(file), covclust_error = function(e) matrix())
      expect_length(dim(result), 2)
    }
    writeBin(whole, file)
  }
})
