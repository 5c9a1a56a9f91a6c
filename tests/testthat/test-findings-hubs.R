local_findings()

test_that("hubs are ranked by strength, with their signs", {
  signed <- covclust(factor_data()$x)
  hubs <- hub_variables(signed, 3)
  expect_equal(hubs$rank, rep(1:3, 3))
  loadings <- signed$loadings[signed$labels == 2]
  expect_equal(hubs$strength[4:6], unname(loadings[order(-abs(loadings))][1:3]))
  expect_equal(nrow(hub_variables(array_fit, Inf, mode = 2)), 30)
  expect_equal(nrow(hub_variables(network_fit)), 20)
  expect_refused(hub_variables(fit, mode = 2), "argument", "cod_array")
})
