
test_that("a file that is unread, or read as one column, draws advice", {
  expect_error(covclust("counts.csv"), "Read a file first")
  x <- utils::read.delim(text = c("gene,a,b", "g1,1,2", "g2,3,4"))
  expect_error(covclust(x, variables_in = "rows"), "commas")
})
