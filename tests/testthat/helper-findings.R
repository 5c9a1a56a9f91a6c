# Data, fits and traits of each kind, defined in the calling test file.
local_findings <- function(frame = parent.frame()) {
  set.seed(1)
  x <- block_data(200)$x
  rownames(x) <- paste0("s", 1:200)
  fit <- covclust(x)
  scores <- predict(fit, x)
  traits <- data.frame(
    dose = replace(scores[, 1] + rnorm(200), 1:9, NA),
    sick = scores[, 2] + rnorm(200) < 0,
    site = sample(letters[1:4], 200, TRUE), row.names = rownames(x)
  )
  arrays <- simulate_array(120, "small")$x
  array_fit <- cod_array(arrays)
  network <- simulate_pabm(200, 2, omega = 0.3)
  network_fit <- quietly(pabm(network$x, 2))
  list2env(mget(setdiff(ls(), "frame")), frame)
}
