skip_on_cran()
skip_if_not_installed("org.Hs.eg.db")
skip_if_not_installed("GO.db")
db <- org.Hs.eg.db::org.Hs.eg.db
ask <- function(keys, column, type = "SYMBOL") {
  quietly(AnnotationDbi::select(db, keys, column, type))
}
symbols <- c(
  "IFIT1", "IFIT2", "IFIT3", "MX1", "OAS1", "ISG15", "RSAD2",
  paste0("RPL", c(3:8, 11)), "CDK1", "CCNB1", "PLK1", "BUB1", "AURKA", "CDC20"
)
set.seed(1)
x <- block_data(100, c(7, 7, 6))$x
fit_as <- function(names) quietly(covclust(`colnames<-`(x, names)))
terms_of <- function(fit) quietly(enrich_clusters(fit, db, set_size = c(3, 15)))
found <- terms_of(fit_as(symbols))

test_that("terms have the genes below them, and Fisher's p-value", {
  all <- unique(ask(symbols, "GOALL")[c("SYMBOL", "GOALL", "ONTOLOGYALL")])
  all <- all[all$ONTOLOGYALL == "BP", ]
  expect_identical(found$set_size, as.vector(table(all$GOALL)[found$id]))
  row <- found[found$set == "defense response to virus", ][1, ]
  inside <- symbols %in% all$SYMBOL[all$GOALL == row$id]
  exact <- fisher.test(inside, seq_along(symbols) <= 7, alternative = "greater")
  expect_equal(row$p_value, exact$p.value)
})

test_that("the kind of ID is found, and gives the same symbols and terms", {
  for (type in c("ENTREZID", "ENSEMBL")) {
    ids <- ask(symbols, type)
    ids <- ids[[type]][match(symbols, ids$SYMBOL)]
    if (type == "ENSEMBL") ids <- paste0(ids, ".12")
    expect_message(fit <- name_variables(fit_as(ids), db), type)
    expect_identical(fit$aliases, symbols)
    terms <- terms_of(fit)
    expect_equal(sort(terms$p_value), sort(found$p_value))
    expect_setequal(terms$id, found$id)
  }
})

test_that("names of another species are not matched in silence", {
  mouse <- fit_as(sprintf("ENSMUSG%011d", 1:20))
  expect_refused(enrich_clusters(mouse, db), "names", "species")
})
