local_findings()
symbols <- setNames(paste0("SYM", 1:17), paste0("g", 1:17))
named <- quietly(name_variables(fit, symbols))
shown <- function(names) unname(ifelse(names == "g18", names, symbols[names]))

test_that("aliases are read from a vector or a table, and can be removed", {
  expect_message(name_variables(fit, symbols), "No alias for 1 variable")
  expect_identical(named$aliases, c(unname(symbols), NA))
  table <- data.frame(id = names(symbols), factor(symbols), more = 1)[17:1, ]
  expect_identical(quietly(name_variables(fit, table)), named)
  expect_identical(name_variables(named, NULL), fit)
  expect_refused(name_variables(fit, c(other = "A")), "argument", "g1")
  expect_refused(name_variables(fit, symbols, keytype = "SYMBOL"), "argument")
})

test_that("what people read has aliases, and data keep their names", {
  expect_output(print(named), "SYM1")
  expect_identical(cluster_labels(named), cluster_labels(fit))
  expect_identical(predict(named, x), predict(fit, x))
  tables <- list(
    hub_variables(named), tidy(named), item_table(named, x),
    associate_variables(named, x, traits$dose)
  )
  for (table in tables) {
    expect_identical(table$alias, unname(symbols[table$variable]))
  }
  nodes <- cluster_network(named, x)$nodes
  expect_identical(nodes$alias, unname(symbols[nodes$name]))
  expect_match(name_clusters(named)$cluster_names[1:2], "^SYM")
  file <- withr::local_tempfile(fileext = ".gmt")
  write_gmt(named, file)
  first <- strsplit(readLines(file)[1], "\t")[[1]][-(1:2)]
  expect_setequal(first, shown(cluster_sets(fit)[[1]]))
})

test_that("sets may use either kind of name", {
  by_name <- enrich_clusters(named, list(a = names(symbols)[1:5]))
  by_alias <- enrich_clusters(named, list(a = symbols[1:5]))
  expect_identical(by_name$overlap, 5L)
  expect_identical(by_alias$overlap, 5L)
  expect_setequal(strsplit(by_name$members, ", ")[[1]], symbols[1:5])
})

test_that("aliases hold at every level, and belong to one mode", {
  for (level in seq_len(nrow(cluster_levels(named)))) {
    expect_identical(at_level(named, level)$aliases, named$aliases)
  }
  rows <- names(cluster_labels(array_fit, 1))
  arrays <- name_variables(
    array_fit, setNames(paste0("R", seq_along(rows)), rows),
    mode = 1
  )
  hubs <- hub_variables(arrays, mode = 1)
  expect_identical(hubs$alias, paste0("R", match(hubs$variable, rows)))
  expect_null(hub_variables(arrays, mode = 2)[["alias"]])
  expect_identical(sum(!is.na(tidy(arrays)$alias)), length(rows))
})

test_that("augment() has the scores under numbers and under names", {
  fit <- name_clusters(fit, c("Calm", "Bold", "Kind"))
  columns <- augment(fit, x)
  expect_equal(columns$.Bold, unname(predict(fit, x)[, 2]))
  expect_identical(columns$.cluster_2, columns$.Bold)
})
