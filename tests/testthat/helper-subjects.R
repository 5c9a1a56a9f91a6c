# Scans of unequal length, whose variables follow the factors of their `labels`.
# `loadings(i)` gives those of subject i.
subject_scans <- function(count, labels, loadings = function(i) 0.7, n = 60) {
  scans <- lapply(seq_len(count), function(i) {
    n <- n + sample(20, 1)
    l <- rep_len(loadings(i), length(labels))
    x <- scale_columns(gaussian_matrix(n, max(labels))[, labels], l) +
      scale_columns(gaussian_matrix(n, length(labels)), sqrt(1 - l^2))
    `colnames<-`(x, paste0("v", seq_along(labels)))
  })
  stats::setNames(scans, paste0("s", seq_len(count)))
}

# The arguments `x` and `unit` for each form of the same study.
study_forms <- function(scans) {
  unit <- rep(names(scans), vapply(scans, nrow, 1L))
  list(
    list = list(x = scans),
    functions = list(x = lapply(scans, function(x) function() x)),
    matrices = list(x = lapply(scans, \(x) as_covariance(cov(x), nrow(x)))),
    stacked = list(x = do.call(rbind, scans), unit = unit)
  )
}

# `f` of the leading arguments and each form.
by_form <- function(f, scans, ...) {
  lapply(study_forms(scans), function(form) {
    quietly(do.call(f, c(list(...), form)))
  })
}

expect_all_equal_to <- function(results, expected, ...) {
  for (name in names(results)) {
    expect_equal(results[[name]], expected, label = name, ...)
  }
}
