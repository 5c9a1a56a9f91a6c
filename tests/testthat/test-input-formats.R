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

test_that("numbers name the genes of any format, and stay as written", {
  ids <- c("1.10", "1.1", 1002:1039)
  cells <- with_names(`rownames<-`(counts, ids), "ID_REF")
  tops <- list(c("#1.3", "40\t30\t0\t0"), "!series_matrix_table_begin")
  for (above in tops) {
    values <- values_of(tabbed(cells, above = above))
    expect_identical(dimnames(values), list(ids, colnames(counts)))
  }
  entrez <- with_names(`rownames<-`(counts, 1:40 * 7), "GeneID")
  expect_identical(rownames(values_of(tabbed(entrez))), as.character(1:40 * 7))
  cells[8, -1] <- "NA"
  expect_identical(nrow(values_of(tabbed(cells, above = tops[[1]]))), 39L)
  cut <- tabbed(cells[1:30, ], above = tops[[1]])
  expect_refused(read_variables(cut), "file", "cut short")
})

test_that("GEO's second channel is kept, and a series may have no values", {
  channel <- function(i, values) {
    geo_line(paste0("!Sample_characteristics_ch", i), paste("tissue:", values))
  }
  top <- c(
    "!Series_title\tA", channel(1, rep("pool", 30)),
    channel(2, rep(c("a", "b"), 15)), "!series_matrix_table_begin"
  )
  cells <- with_names(counts, "ID_REF")
  data <- quietly(read_variables(tabbed(cells, above = top)))
  expect_identical(data$annotation$tissue_ch2, rep(c("a", "b"), 15))
  end <- "!series_matrix_table_end"
  empty <- tabbed(head(cells, 1), above = top, below = end)
  expect_refused(read_variables(empty), "file", "supplementary")
})

intensities <- counts + 1
samples <- colnames(counts)

test_that("MaxQuant's sums of channels and its decoys are left out", {
  channels <- paste(c("H", "L"), rep(paste0("E", 1:15), each = 2))
  headings <- c(
    "Majority protein IDs", paste("Intensity", c("H", "L", "E1", channels)),
    "Decoy"
  )
  cells <- cbind(rownames(counts), 9, 9, 9, intensities, c("+", character(39)))
  for (names in list(headings, make.names(headings))) {
    values <- values_of(tabbed(rbind(names, cells)))
    expect_equal(values, log2(intensities[-1, ]), ignore_attr = TRUE)
  }
})

test_that("DIA-NN's and MZmine's tables give the logs of each sample", {
  matrix <- tabbed(rbind(
    c(
      "Protein.Group", "Protein.Names", "Genes", "N.Sequences",
      paste0("D:\\runs\\", samples, ".raw")
    ),
    cbind(paste0("P", 1:40), "A_HUMAN", rownames(counts), 1:40, intensities)
  ))
  long <- cbind(
    samples[col(counts)], paste0("P", row(counts)), rownames(counts),
    c(intensities)
  )
  report <- tabbed(rbind(
    c("Run", "Protein.Group", "Genes", "PG.MaxLFQ", "Precursor.Id"),
    cbind(long, "A2"), cbind(long, "B3")
  ))
  peaks <- function(facts, ...) {
    names <- c(facts, sprintf(c(...), rep(samples, each = ...length())))
    values <- intensities[, rep(1:30, each = ...length())]
    saved(rbind(names, cbind(1:40, 200.5, 3.5, values)), frame = here)
  }
  old <- peaks(c("row ID", "row m/z", "row rt"), "%s.mzML Peak area")
  new <- peaks(
    c("id", "mz", "area"), "datafile:%s.mzML:rt", "datafile:%s.mzML:area"
  )
  expect_equal(values_of(matrix), log2(intensities))
  expect_equal(values_of(report), log2(intensities))
  for (file in c(old, new)) {
    expect_equal(values_of(file), `rownames<-`(log2(intensities), 1:40))
  }
})

test_that("Olink's exports give the assays, without limits or controls", {
  npx <- round(log2(intensities), 2)
  full <- function(...) c(..., character(43))[1:43]
  wide <- saved(rbind(
    full("Study"), full("NPX data"), c("Panel", rep("Inflammation", 42)),
    c("Assay", rownames(npx), "Plate ID", "QC Deviation from median"),
    full("Uniprot ID", paste0("P", 1:40)),
    full("OlinkID", paste0("OID", 1:40)),
    "", cbind(samples, t(npx), "plate 1", 1:30 / 100), "",
    full("LOD", 1:40), full("Missing Data freq.", paste0(1:40, "%"))
  ))
  cells <- cbind(
    samples[col(npx)], paste0("OID", row(npx)), rownames(npx), 1, c(npx)
  )
  controls <- cbind("CONTROL", cells[1:80, -1])
  long <- saved(
    rbind(c("SampleID", "OlinkID", "Assay", "LOD", "NPX"), cells, controls), ";"
  )
  for (file in c(wide, long)) expect_equal(values_of(file), npx)
})

test_that("of MetaPhlAn's ranks only the species are kept", {
  species <- paste0("k__Bacteria|g__G", 1:20, "|s__S", 1:40)
  rows <- c("UNCLASSIFIED", "k__Bacteria", species, paste0(species[1], "|t__1"))
  values <- `rownames<-`(rbind(1, 99, counts, counts[1, ]), rows)
  cells <- with_names(cbind(NCBI_tax_id = 1:43, values), "clade_name")
  data <- quietly(read_variables(tabbed(cells, above = "#mpa_v30")))
  expect_equal(data$values, values[species, ])
  expect_identical(data$transform, "clr")
})

test_that("surveys' further headings name the items, and records are none", {
  monkey <- saved(rbind(
    c("Respondent ID", "Collector ID", "Rate", character(8), "g10", "Pets", ""),
    c("", "", items[-10], "Response", "Cat", "Dog"),
    cbind(1e10 + 1:60, 1:2, words, c("Cat", ""), c("", "", "Dog"))
  ))
  expect_equal(values_of(monkey), `colnames<-`(t(answers), as_ids(1e10 + 1:60)))
  names <- c(paste0("SC", 1:5), paste0("Q_", 1:5))
  qualtrics <- saved(rbind(
    c("StartDate", "Progress", names, "Q9", "T_First Click"), "Question",
    sprintf("{\"ImportId\":\"%s\"}", c("a", "b", paste0("QID", 1:12))),
    cbind("2024-03-01", 41:100, answers, c("1,3", "2", "2,3"), 1:60 / 7)
  ))
  expect_warning(values <- values_of(qualtrics), "Q9")
  expect_identical(rownames(values), names)
})

test_that("a file of another kind is refused by name, with a call that works", {
  file <- withr::local_tempfile(fileext = ".rds")
  saveRDS(answers, file)
  expect_refused(covclust(file), "type", "R object")
  expect_identical(follow_advice(covclust(file)), answers)
  page <- saved(cbind("<html>"), extension = ".xls.txt")
  expect_refused(covclust(page), "type", "HTML")
})

test_that("a stray quotation mark or a cut loses no row without a word", {
  set.seed(3)
  cells <- with_names(cbind(note = "a gene", counts, last = "a"), "gene")
  strays <- c("\"", "\"open", "\"a\" b", "5\" end", "end\"", "a \"b\", c")
  for (round in seq_len(as.integer(Sys.getenv("COVCLUST_GARBLINGS", 40)))) {
    lines <- cells
    places <- cbind(1 + sample(40, 3), sample(c(2, 33), 3, TRUE))
    lines[places] <- sample(strays, 3, TRUE)
    lines <- apply(lines, 1, paste, collapse = "\t")
    file <- withr::local_tempfile(lines = lines)
    expect_equal(values_of(file), counts)
  }
  writeBin(head(readBin(file, "raw", 1e5), -30), file)
  expect_message(read_variables(file), "cut short")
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
  rounds <- as.integer(Sys.getenv("COVCLUST_GARBLINGS", 16))
  marks <- charToRaw("\",\t\n\r;.-")
  for (file in c(files, more)) {
    whole <- readBin(file, "raw", 1e6)
    for (round in seq_len(rounds)) {
      places <- ceiling(length(whole) * runif(sample(8, 1))^2)
      writeBin(switch(round %% 4 + 1,
        append(whole, marks[1], places[1]),
        head(whole, places[1]),
        replace(whole, places, as.raw(sample(255, length(places)))),
        replace(whole, places, sample(marks, length(places)))
      ), file)
      result <- tryCatch(
        suppressWarnings(values_of(file), "covclust_warning"),
        covclust_error = function(e) matrix()
      )
      expect_length(dim(result), 2)
    }
    writeBin(whole, file)
  }
})

test_that("the labels of an SPSS file are its descriptions", {
  skip_if_not_installed("haven")
  items <- mtcars[1:3]
  for (name in names(items)) attr(items[[name]], "label") <- toupper(name)
  file <- withr::local_tempfile(fileext = ".sav")
  haven::write_sav(items, file)
  expect_identical(
    quietly(read_variables(file))$descriptions,
    c(mpg = "MPG", cyl = "CYL", disp = "DISP")
  )
})
