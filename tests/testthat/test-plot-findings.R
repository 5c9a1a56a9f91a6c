local_findings()

test_that("findings are plotted, and par() is left alone", {
  withr::local_pdf(NULL)
  before <- par(no.readonly = TRUE)
  result <- associate_traits(fit, x, traits)
  expect_equal(c(expect_invisible(plot(result))), result$correlation)
  findings <- list(
    cluster_stability(fit, x, 2), cluster_stability(array_fit, arrays, 1),
    cluster_preservation(fit, x, 9)
  )
  for (finding in findings) {
    expect_identical(expect_invisible(plot(finding)), finding)
  }
  expect_equal(par(no.readonly = TRUE), before)
})
