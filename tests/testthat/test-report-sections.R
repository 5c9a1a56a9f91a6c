skip_if_not_installed("glmnet")
set.seed(1)
x <- module_data()$x
colnames(x)[1:4] <- c("<b>", "=1+1", "</script><script>alert(1)", "a&amp;b")
fit <- name_clusters(covclust(x), c("1" = "<q>\"onclick=\"alert(2)"))
report <- withr::local_tempfile(fileext = ".html")
quietly(write_report(
  fit, x, report,
  title = "<i>Title", traits = data.frame("<u>" = x[, 1], check.names = FALSE),
  enrichment = list("<s>" = colnames(x)[1:5]),
  outcome = x[, 1] + rnorm(nrow(x))
))
page <- paste(readLines(report), collapse = "\n")

# The page as the browser has it after searching for `text`, and its log.
browse <- function(text, path = report) {
  browser <- Sys.which(c("chromium", "chromium-browser", "google-chrome"))
  skip_if(all(browser == ""), "Chromium is not installed")
  flags <- c(
    "--headless", "--disable-gpu", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update",
    "--enable-logging=stderr", "--dump-dom", "--window-size=1200,900",
    paste0("--user-data-dir=", withr::local_tempdir()),
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox",
    paste0("file://", path, "#", utils::URLencode(text, reserved = TRUE))
  )
  output <- system2(
    browser[browser != ""][1], shQuote(flags), TRUE, TRUE, timeout = 120
  )
  paste(output, collapse = "\n")
}

test_that("the page is whole, stands alone, and keeps names as text", {
  for (heading in c(
    "Levels", "Clusters", "Heatmap", "Traits", "Enrichment", "Outcome",
    "Methods"
  )) {
    expect_match(page, paste0(heading, "</h2>"), fixed = TRUE)
  }
  expect_false(grepl("https?:|href=\"[^#]|src=\"[^d]", page))
  expect_false(grepl("<b>|<u>|<s>|<q>|\"onclick|<i>Title|<script>alert", page))
  after <- function(start) {
    sub("\".*", "", strsplit(page, start, fixed = TRUE)[[1]][-1])
  }
  expect_length(setdiff(after("href=\"#"), after("id=\"")), 0)
  expect_match(page, "covclust, version", fixed = TRUE)
  expect_match(page, "Journal of Statistical Software", fixed = TRUE)
  for (text in c(
    "&lt;b&gt;", "=1+1", "a&amp;amp;b", "&lt;u&gt;", "&lt;s&gt;"
  )) {
    expect_match(page, text, fixed = TRUE)
  }
})

test_that("a browser searches the page without an error", {
  skip_on_cran()
  shown <- browse("=1+")
  expect_match(shown, "<output id=\"count\">1 found", fixed = TRUE)
  expect_match(shown, "hit\">=1+1</i>", fixed = TRUE)
  hidden <- lengths(gregexpr("<tr hidden", shown, fixed = TRUE))
  expect_equal(hidden, fit$k)
  expect_false(grepl("Uncaught|:CONSOLE", shown))
})

test_that("a click in the table opens the cluster's section", {
  skip_on_cran()
  click <- "<script>
    const open = () => [...document.querySelectorAll('section')]
      .filter((section) => section.offsetHeight > 0);
    const before = open().length;
    document.querySelector('.view:not([hidden]) a').click();
    document.title = [before, open().length, open()[0].innerText].join('|');
  </script></body>"
  path <- withr::local_tempfile(fileext = ".html")
  writeLines(sub("</body>", click, page, fixed = TRUE), path)
  shown <- browse("", path)
  expect_match(shown, "<title>0|1|Cluster 1: &lt;q&gt;", fixed = TRUE)
  expect_match(shown, "<title>[^<]*Hubs[^<]*Scores by[^<]*loadings")
  expect_false(grepl("Uncaught|:CONSOLE", shown))
})

test_that("every kind of fit can be reported", {
  files <- test_path("fixtures", c("fits-1.rds", "fits-3.rds"))
  for (saved in do.call(c, lapply(files, readRDS))) {
    path <- write_report(saved$fit, file = withr::local_tempfile())
    expect_match(readLines(path), "data:image/png", all = FALSE)
  }
})

test_that("the methods name the fit's own version, and what it did of gaps", {
  methods <- function(fit) paste(clustering_methods(fit), collapse = " ")
  old <- readRDS(test_path("fixtures", "fits-2.rds"))$covclust$fit
  expect_match(methods(old), "version 0.2.0.", fixed = TRUE)
  fit$made_with[] <- c("0.3.9", "4.9.9")
  expect_match(methods(fit), "version 0.3.9, in R 4.9.9.", fixed = TRUE)
  imputed <- function(x) methods(quietly(covclust(x, na = "impute")))
  expect_match(imputed(replace(x, 1:2, NA)), "variable's mean")
  x[1:60, 1:100] <- NA
  expect_match(imputed(x), "pair by pair")
})

test_that("images are encoded in base 64", {
  encoded <-
    sapply(c("f", "fo", "foo", "foob"), function(x) base64(charToRaw(x)))
  expect_identical(unname(encoded), c("Zg==", "Zm8=", "Zm9v", "Zm9vYg=="))
})

test_that("the Methods say if the number was given, and if a cluster failed", {
  set.seed(12)
  fit <- covclust(block_data(200)$x, k = 3)
  said <- function(fit) paste(clustering_methods(fit), collapse = " ")
  expect_match(said(fit), "number of clusters was given")
  fit$fdr[3] <- 0.4
  expect_match(said(fit), "1 cluster did not pass")
})

test_that("further findings have sections, and no table is too wide", {
  sheet <- data.frame(dose = x[, 1], site = rep_len(c("<a>", "b"), nrow(x)))
  aliases <- setNames(paste0("<S", seq_len(ncol(x))), colnames(x))
  fit <- name_variables(fit, aliases)
  model <- quietly(regress_outcome(fit, x, x[, 1] + rnorm(nrow(x))))
  path <- withr::local_tempfile(fileext = ".html")
  quietly(write_report(
    fit, x, path,
    design = ~ dose + site, samples = sheet, outcome = model,
    stability = cluster_stability(fit, x, 2),
    preservation = cluster_preservation(fit, x, 5),
    validation = cross_validate(model, x, 2)
  ))
  page <- paste(readLines(path), collapse = "\n")
  for (text in c(
    "&lt;S1<", "Profile of the", "linear model ~dose + site", "Jaccard index",
    "Preservation is a z score", "cross-validat"
  )) {
    expect_match(page, text, fixed = TRUE)
  }
  expect_no_match(page, "<S1", fixed = TRUE)
  expect_refused(write_report(fit, x, path, stability = 1), "argument")
  other <- quietly(regress_outcome(fit, x, x[, 2] + rnorm(nrow(x))))
  skill <- quietly(cross_validate(other, x, 2))
  expect_refused(
    write_report(fit, x, path, outcome = model, validation = skill), "argument"
  )
  skip_on_cran()
  measure <- "<script>
    document.title = 'wide:' + [...document.querySelectorAll('table')]
      .filter((t) => t.offsetWidth > t.parentElement.clientWidth).length;
  </script></body>"
  writeLines(sub("</body>", measure, page, fixed = TRUE), path)
  expect_match(browse("", path), "<title>wide:0<", fixed = TRUE)
})

test_that("counts in the tables are not rounded", {
  expect_match(table_numbers(c(12345, 7))[1], "^12,?345$")
})

test_that("the cautions of a test are on the page", {
  fit <- quietly(covclust(mtcars[1:7]))
  expect_message(
    tests <- associate_traits(fit, mtcars, ~ mpg + am), "themselves.*\"mpg\""
  )
  page <- withr::local_tempfile(fileext = ".html")
  quietly(write_report(fit, file = page, traits = tests))
  expect_match(readLines(page), "follow it by design", all = FALSE)
})

test_that("the items of a survey's grid are shown without their question", {
  question <- "How well does each of these statements describe you"
  items <- c("I like people", "I worry")
  expect_identical(display_names(paste0(question, " [", items, "]")), items)
  expect_identical(display_names(paste0("-", question, "? - I nap")), "-I nap")
  expect_match(display_names(paste(question, "- I nap")), "^How well")
})
