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

test_that("faint counts are out of the universe, which may also be given", {
  set.seed(9)
  data <- factor_data(60, c(150, 150), noise = 300, loadings = c(0.7, 0.9))
  level <- rep(c(4, -2), c(400, 200))
  signs <- rep(c(1, -1), 300)
  means <- t(exp(t(data$x) * signs / 2 + level))
  counts <- replace(means, TRUE, rpois(36000, means))
  fit <- quietly(covclust(counts, transform = "counts"))
  genes <- colnames(data$x)
  up <- genes[fit$labels == 1 & fit$loadings > 0]
  sets <- list(all = genes[1:400], up = up)
  expect_message(found <- enrich_clusters(fit, sets), "out of the universe")
  expect_gt(min(found$p_value[found$set == "all"]), 0.01)
  best <- found[1, ]
  expect_identical(c(best$rising, best$falling), c(best$overlap, 0L))
  given <- enrich_clusters(fit, sets, universe = c(genes, paste0("x", 1:400)))
  expect_equal(given$expected, given$size * given$set_size / 1000)

  file <- withr::local_tempfile()
  expect_message(write_gmt(fit, file), "opposite sign")
  lines <- strsplit(readLines(write_gmt(fit, file, by_sign = TRUE)), "\t")
  expect_identical(lines[[2]][1], "cluster_1_down")
  expect_true(all(fit$loadings[lines[[2]][-(1:2)]] < 0))
})
