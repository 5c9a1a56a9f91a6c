set.seed(1)
codes <- rating_data(80)
items <- colnames(codes)

pick <- function(options) options[[sample.int(length(options), 1)]]

# Headings that have misled a guess, and columns that have stopped a reading.
tricky_headings <- c(
  "generation", "gene", "symbol", "subject", "region", "score", "id", "item",
  "value", "Length", "date", "sample", "protein", "name", "time", "count"
)
extra_columns <- list(
  function(n) sample(1e4, n), function(n) round(rnorm(n), 2),
  function(n) sample(letters[1:4], n, TRUE), function(n) paste0("x", sample(n)),
  function(n) replace(sample(18:70, n, TRUE), 2, "31 (next week)"),
  function(n) sample(c("1,3", "2", "5\" \"tall\", yes"), n, TRUE),
  function(n) sample(agreement, n, TRUE), function(n) character(n)
)

# The `x` of some samples in a random layout, with random headings and further
# columns, saved in a random way, and the arguments that say what it is.
disguised <- function(x, frame = parent.frame()) {
  layout <- pick(c("columns", "rows", "long"))
  ids <- pick(list(
    paste0("p", 1:80), paste0(strrep("12", 8), 101:180), paste0("1.", 1:80)
  ))
  text <- replace(as.character(x), is.na(x), "-99")
  worded <- !is.na(x) & layout != "rows" & runif(1) < 0.5
  text[worded] <- agreement[x[worded]]
  text <- array(text, dim(x), list(ids, items))
  headings <- sample(tricky_headings)
  cells <- switch(layout,
    columns = with_names(text, headings[1]),
    rows = with_names(t(text), headings[1]),
    long = rbind(headings[1:3], cbind(ids, items[col(x)], c(text)))
  )
  told <- if (layout == "long") {
    list(layout = "long", id = headings[1:2], variables = headings[3])
  } else {
    list(
      layout = "wide", variables_in = layout, id = headings[1],
      variables = cells[1, -1]
    )
  }
  for (heading in headings[3 + seq_len(sample(0:4, 1))]) {
    extra <- c(heading, pick(extra_columns)(nrow(cells) - 1))
    cells <- if (runif(1) < 0.5) cbind(extra, cells) else cbind(cells, extra)
  }
  titles <- pick(list(NULL, c("A study, of 2024", "By us, and; others", "")))
  file <- saved(
    unname(cells), pick(c(",", ";", "\t", "|")), pick(c("\n", "\r\n")), titles,
    extension = pick(c(".csv", ".txt.gz")), frame = frame
  )
  told <- c(told, na_strings = -99, header = length(titles) + 1)
  list(arguments = c(file, told), ids = ids)
}

gappy <- replace(codes, sample(length(codes), 12), NA)
clean <- quietly(covclust(gappy, na = "pairwise"))
rounds <- as.integer(Sys.getenv("COVCLUST_GARBLINGS", 30))

test_that("any table gives the clean one's fit, once it is said what it is", {
  set.seed(2)
  for (round in seq_len(rounds)) {
    file <- disguised(gappy)
    data <- quietly(do.call(read_variables, file$arguments))
    expect_identical(colnames(data$values), file$ids)
    expect_equal(coef(quietly(covclust(data, na = "pairwise"))), coef(clean))
  }
})

test_that("a fit scores its own file as it scored the table first read", {
  set.seed(3)
  for (round in seq_len(rounds)) {
    file <- disguised(gappy)
    data <- quietly(do.call(read_variables, file$arguments))
    fit <- quietly(covclust(data, na = "pairwise"))
    scores <- quietly(predict(fit, file$arguments[[1]]))
    expect_identical(scores, quietly(predict(fit, data)))
    expect_equal(scores, quietly(predict(clean, gappy)), ignore_attr = TRUE)
  }
})

test_that("later data of any class get the fit's codes", {
  worded <- function(x) rbind(items, array(agreement[x], dim(x)))
  fit <- quietly(covclust(saved(worded(codes))))
  high <- pmax(codes[1:9, ], 2)
  file <- saved(worded(high))
  for (later in list(file, quietly(read_variables(file)), read.csv(file))) {
    expect_equal(predict(fit, later), predict(fit, high))
  }
  coded <- replace(gappy, is.na(gappy), -99)
  file <- saved(rbind(items, coded))
  data <- quietly(read_variables(file, na_strings = -99))
  fit <- quietly(covclust(data, na = "pairwise"))
  for (later in list(coded, read.csv(file), quietly(read_variables(file)))) {
    expect_equal(quietly(predict(fit, later)), quietly(predict(clean, gappy)))
  }
  codes[4, -1] <- NA
  expect_identical(nrow(predict(fit, saved(rbind(items, codes)))), 80L)
})

test_that("a later file that was saved in another way is read as it is", {
  cells <- rbind(items, codes / 2)
  first <- saved(chartr(".", ",", cells), ";", above = c("a;b", "c;d"))
  fit <- quietly(covclust(read_variables(first, header = 3, decimal = ",")))
  expect_equal(predict(fit, saved(cells)), predict(fit, codes / 2))
})

test_that("a guess goes by whole headings, and loses no variables", {
  for (heading in c("generation", "general_comments", "protein_source")) {
    cells <- rbind(c(heading, items), cbind(c("a", "b"), codes))
    expect_identical(rownames(values_of(saved(cells))), items)
  }
  wide <- data.frame(
    subject = rep(1:20, each = 4), region = letters[1:4], score = rnorm(80),
    codes
  )
  fit <- quietly(covclust(wide, unit = "subject", adjust = ~ region + score))
  expect_named(fit$labels, items)
  expect_identical(dim(follow_advice(read_variables(wide))$values), c(4L, 20L))
})

test_that("answers that carry numbers count as those", {
  words <- paste(1:5, "-", c("never", "a", "b", "c", "always"))
  sparing <- replace(codes, codes == 2 & col(codes) == 1, 3)
  file <- saved(rbind(items, array(words[sparing], dim(codes))))
  expect_equal(values_of(file), t(sparing))
  fit <- quietly(covclust(file))
  later <- data.frame(array(words[codes], dim(codes), dimnames(codes)))
  expect_equal(predict(fit, later), predict(fit, codes))
})

test_that("the call that a refusal gives can be pasted", {
  long <- "Neither the one, nor \"really\" the other of those two"
  words <- rbind(items, array(c("a", "b", long, "d", "e")[codes], dim(codes)))
  low <- rbind(items, replace(codes, row(codes) == col(codes), "<LOD"))
  thousands <- rbind(items, replace(codes, 1, "1,234"))
  for (cells in list(words, low, thousands)) {
    file <- saved(cells, "\t", above = "Title")
    expect_error(read_variables(file, header = 2), class = "covclust_error")
    data <- follow_advice(read_variables(file, header = 2))
    expect_identical(dim(data$values), c(10L, 80L))
    x <- data.frame(`colnames<-`(cells[-1, ], items))
    expect_identical(dim(follow_advice(covclust(x))$values), c(10L, 80L))
  }
})

test_that("an argument overrules a format, and must name what there is", {
  file <- saved(rbind(c("Timestamp", items), cbind(paste0("t", 1:80), codes)))
  expect_identical(dim(values_of(file, "rows", id = 1)), c(80L, 10L))
  expect_identical(rownames(values_of(file, variables = 3:5)), items[2:4])
  expect_refused(read_variables(file, id = "who"), "names", "who")
  expect_refused(read_variables(file, header = 500), "file", "no table")
  numbered <- saved(rbind(c("id", items), cbind(1:80, codes)))
  expect_identical(rownames(values_of(numbered, id = FALSE)), c("id", items))
  nines <- values_of(numbered, na_strings = 5)
  expect_identical(colnames(nines), as.character(1:80))
})

test_that("fits and readings that were saved score files as they did", {
  paths <- sprintf("readings-%d.rds", 3:fit_format_version)
  for (one in do.call(c, lapply(test_path("fixtures", paths), readRDS))) {
    file <- withr::local_tempfile(lines = one$lines, fileext = ".txt")
    expect_output(print(one$data), "Read")
    for (later in list(file, one$data)) {
      expect_equal(quietly(predict(one$fit, later)), one$scores)
      expect_equal(quietly(predict(one$model, later)), one$outcome)
    }
    fit <- quietly(covclust(one$data))
    expect_equal(fit$recipe$center, one$fit$recipe$center)
  }
})

test_that("a file without headings keeps its rows and its decimal mark", {
  x <- unname(replace(codes / 4, cbind(1:3, 2), NA))
  cells <- chartr(".", ",", replace(x, is.na(x), ""))
  for (header in list(NULL, FALSE)) {
    expect_equal(unname(values_of(saved(cells, ";"), header = header)), t(x))
  }
  for (names in list(NULL, items)) {
    file <- saved(cbind(names, t(codes)))
    fit <- quietly(covclust(read_variables(file, "rows", header = FALSE)))
    rows <- if (is.null(names)) 1:10 else 10:1
    later <- saved(cbind(names, t(codes))[rows, 1:9])
    count <- if (is.null(names)) 9 else 8
    expected <- head(predict(fit, `colnames<-`(codes, names)), count)
    expect_equal(quietly(predict(fit, later)), expected, ignore_attr = TRUE)
  }
})

test_that("blank and repeated headings lose no row and mix no columns", {
  noted <- saved(rbind(c(items, ""), cbind(codes, "ok")))
  expect_equal(values_of(noted), t(codes))
  twice <- saved(rbind(items[c(1:5, 1:5)], codes))
  data <- quietly(read_variables(twice, variables = 6:10))
  expect_equal(unname(data$values), unname(t(codes[, 6:10])))
  fit <- quietly(covclust(data))
  expect_identical(predict(fit, twice), predict(fit, data))
  frame <- data.frame(codes, NumReads = 1, z = I(codes))
  expect_equal(values_of(frame, variables = items), t(codes))
})

test_that("a fit's decimal mark is not forced on another kind of file", {
  fit <- quietly(covclust(saved(rbind(items, codes / 4))))
  later <- saved(rbind(items, replace(codes, TRUE, paste0(codes, ",000"))), ";")
  expect_refused(predict(fit, later), "file", "thousands or decimals")
})

test_that("numbers with leading zeros are codes, unless they are asked for", {
  file <- saved(rbind(c("site", items), cbind(c("01", "02"), codes)))
  expect_equal(values_of(file), t(codes))
  expect_equal(values_of(file, variables = 1:3)["site", 1:2], c(1, 2))
})
