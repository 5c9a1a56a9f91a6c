set.seed(1)
x <- cbind(factor_data(300, c(10, 8, 6), noise = 30)$x, constant = 1)
fit <- quietly(covclust(x))
sets <- list(
  first = c(paste0("g", c(1:7, 40:42)), "elsewhere", "constant"),
  "caf\u00e9, 2" = paste0("g", c(9:14, 14))
)
expected <- enrich_clusters(fit, sets)

test_that("p-values are Fisher's, among the variables analysed", {
  all <- enrich_clusters(fit, sets, min_overlap = 0)
  expect_equal(nrow(all), 6)
  for (i in 1:6) {
    inside <- fit$labels[1:54] == all$cluster[i]
    known <- colnames(x)[1:54] %in% sets[[all$set[i]]]
    expect_equal(
      all$p_value[i],
      fisher.test(inside, known, alternative = "greater")$p.value
    )
  }
  expect_equal(all$p_adjusted, p.adjust(all$p_value, "BH"))
  expect_equal(expected, all[all$overlap > 0, ])
  expect_equal(enrich_clusters(fit, stack(sets)[2:1]), expected)
})

test_that("GMT files are read as people save them", {
  lines <- paste(
    names(sets), "about", sapply(sets, paste, collapse = "\t"), sep = "\t"
  )
  text <- function(lines, end = "\n") paste0(lines, end, collapse = "")
  encoded <- function(text, to = "UTF-8") {
    iconv(text, "UTF-8", to,
                        toRaw = TRUE)[[1]]
  }
  files <- list(
    encoded(text(lines, "\t\t\r\n")), encoded(text(lines, "\r")),
    encoded(paste0("\ufeff", text(lines))), encoded(text(lines), "latin1"),
    encoded(paste0("\ufeff", text(lines)), "UTF-16LE"),
    encoded(
      text(c("My sets", "", paste0('"', gsub("\t", '" \t"', lines), '"')))
    )
  )
  path <- withr::local_tempfile()
  for (bytes in files) {
    writeBin(bytes, path)
    expect_equal(quietly(enrich_clusters(fit, path)), expected)
  }
  packed <- gzfile(path, "wb")
  writeBin(files[[1]], packed)
  close(packed)
  expect_equal(enrich_clusters(fit, path), expected)
  writeLines("first,about,g1,g2", path)
  expect_refused(enrich_clusters(fit, path), "type", "tabs")
})

test_that("names that do not match are pointed out, and aliases mend that", {
  probes <- lapply(sets, paste0, "_at")
  expect_refused(enrich_clusters(fit, probes), "names", "aliases")
  expect_warning(enrich_clusters(fit, c(probes, other = "g1")), "Only 1 of")
  aliases <- setNames(paste0(colnames(x), "_at"), colnames(x))
  found <- enrich_clusters(fit, probes, aliases = aliases)
  expect_equal(found[1:8], expected[1:8])
  expect_identical(gsub("_at", "", found$members), expected$members)
})
