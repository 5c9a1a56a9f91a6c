# Whatever comes in, the result is valid or the error is ours.

has_nan <- function(x) {
  if (is.list(x)) {
    any(vapply(x, has_nan, logical(1)))
  } else {
    is.double(x) && any(is.nan(x))
  }
}

# The value of `code`, or NULL if it was refused.
survives <- function(code, case) {
  result <- tryCatch(
    suppressWarnings(quietly(code), "covclust_warning"),
    covclust_error = function(error) NULL,
    condition = identity
  )
  problem <- if (inherits(result, "condition")) {
    conditionMessage(result)
  } else if (has_nan(result)) {
    "NaN"
  }
  expect(
    is.null(problem),
    paste0(case, ": ", deparse(substitute(code))[1], ": ", problem)
  )
  if (is.null(problem)) result
}

exercise <- function(fit, data, newdata, case) {
  if (is.null(fit)) {
    return()
  }
  survives(
    list(coef(fit), fitted(fit), tidy(fit), glance(fit), hub_variables(fit)),
    case
  )
  survives(list(capture.output(print(summary(fit))), cluster_sets(fit)), case)
  survives(list(predict(fit, newdata), augment(fit, newdata)), case)
  survives(associate_traits(fit, data, seq_len(nobs(fit)) %% 3), case)
  survives(cluster_preservation(fit, data, 3), case)
  survives(cluster_stability(fit, data, 1), case)
  survives(compare_clusters(fit, fit), case)
  survives(plot(fit, data), case)
  for (type in c("heatmap", "loadings", "tuning")) {
    survives(plot(fit, type = type), case)
  }
}

odd_values <- list(
  noise = function(n, p) gaussian_matrix(n, p),
  groups = function(n, p) {
    3 * gaussian_matrix(n, 2)[, rep_len(1:2, p)] + gaussian_matrix(n, p)
  },
  ties = function(n, p) matrix(rbinom(n * p, 1, 0.15), n),
  rank_one = function(n, p) outer(rnorm(n), rnorm(p)),
  copies = function(n, p) matrix(rnorm(n), n, p),
  scales = function(n, p) {
    scale_columns(
      rnorm(n) + gaussian_matrix(n, p), 10^sample(c(-150, 0, 150), p, TRUE)
    )
  },
  outlier = function(n, p) {
    replace(gaussian_matrix(n, p), seq(1, n * p, n), 1e12)
  }
)
pick <- function(x) x[[sample.int(length(x), 1)]]
rounds <- as.integer(Sys.getenv("COVCLUST_ROUNDS", "3"))

test_that("variable estimators survive odd shapes and values", {
  withr::local_pdf(NULL)
  set.seed(1)
  for (kind in rep(names(odd_values), rounds)) {
    n <- pick(c(4, 5, 8, 9, 17, 40))
    x <- odd_values[[kind]](n, pick(c(1:5, 7:9, 23:25, 49)))
    k <- pick(list(NULL, NULL, 1, 2, 1:3, ncol(x) %/% 2))
    case <- paste(kind, nrow(x), "x", ncol(x), "k", toString(k))
    for (name in names(estimators)) {
      fit <- survives(estimators[[name]](x, k = k), paste(name, case))
      exercise(fit, x, x, paste(name, case))
    }
    survives(covclust(x, k, signed = FALSE, transform = "rank"), case)
    survives(
      cod(x, k = k, distance = "cov", linkage = "complete", criterion = "loss"),
      case
    )
    survives(pecok(x, k, "exact", criterion = "penalty"), case)
    for (method in c("pearson", "kendall")) {
      s <- survives(covariance(x, method), case)
      for (name in names(estimators)) {
        survives(estimators[[name]](s, k = k), paste(name, method, case))
      }
    }
  }
})

test_that("cod_array() survives odd shapes and values", {
  withr::local_pdf(NULL)
  set.seed(2)
  for (kind in rep(names(odd_values), rounds)) {
    shape <- sample(c(1:5, 9, 25), pick(2:3))
    n <- pick(c(4, 5, 9, 16))
    x <- array(t(odd_values[[kind]](n, prod(shape))), c(shape, n))
    for (method in c("refined", "published")) {
      case <- paste(kind, method, toString(dim(x)))
      exercise(survives(cod_array(x, method = method), case), x, x, case)
      survives(cod_array(x, method = method, nested = TRUE), case)
      survives(cod_array(x, pmin(shape, 2), method), case)
    }
  }
})

test_that("pabm() survives odd graphs", {
  withr::local_pdf(NULL)
  set.seed(3)
  for (round in seq_len(7 * rounds)) {
    n <- pick(c(1:5, 8, 9, 25, 60))
    weights <- pick(list(1, runif(n^2), 10^runif(n^2, -150, 150)))
    x <- matrix(weights * (runif(n^2) < pick(c(0.03, 0.3, 1))), n)
    k <- pick(list(NULL, 1, 2, 1:3, min(n, 9)))
    for (method in c("refined", "published")) {
      case <- paste("graph", round, method, n, "k", toString(k))
      exercise(survives(pabm(x, k, method), case), x, cbind(1, n), case)
    }
  }
})

test_that("every argument of every export survives the wrong type", {
  set.seed(4)
  withr::local_dir(withr::local_tempdir())
  x <- block_data(40, c(3, 3))$x
  fit <- covclust(x)
  graph <- kronecker(diag(2), 1 - diag(4))
  valid <- list(
    as_communities = list(pabm(graph, 2)), as_covariance = list(cov(x), 40),
    associate_traits = list(fit, x, 1:40), cluster_labels = list(fit),
    test_design = list(fit, data.frame(x, dose = 1:40), ~dose),
    cluster_connectivity = list(fit, x),
    individual_clusters = list(fit, list(x, x)),
    as_lavaan = list(fit), scoring_keys = list(fit),
    cluster_membership = list(fit, x), cluster_network = list(fit, x),
    cluster_differences = list(fit, x[1:20, ], x[21:40, ]),
    enrich_clusters = list(fit, list(a = "g1")),
    write_report = list(fit, x, "report.html"),
    at_level = list(fit, 1), cluster_levels = list(fit),
    cluster_preservation = list(fit, x, 2), cluster_sets = list(fit),
    cluster_stability = list(fit, x, 1), cod = list(x),
    cod_array = list(array(x, c(3, 4, 20))),
    compare_clusters = list(1:3, 1:3),
    compare_loadings = list(diag(2), diag(2)),
    corrected_spectral = list(x), covariance = list(x), covclust = list(x),
    name_variables = list(fit, c(g1 = "A")), flip_clusters = list(fit, 1),
    hub_variables = list(fit), name_clusters = list(fit),
    cluster_correlations = list(fit), item_table = list(fit, x),
    sample_quality = list(fit, x),
    associate_variables = list(fit, x, 1:40),
    regress_outcome = list(fit, x, x[, 1] + 1:40 %% 2),
    cross_validate = list(regress_outcome(fit, x, x[, 1] + 1:40 %% 2), x, 2),
    read_variables = list(saved(with_names(`rownames<-`(x, 1:40)))),
    love = list(x), pabm = list(graph), pecok = list(x),
    simulate_array = list(2, "tensor"),
    simulate_blocks = list(5, 9, 3), simulate_overlap = list(5, 12, 2),
    simulate_pabm = list(9),
    write_gmt = list(fit, "sets.gmt")
  )
  expect_setequal(
    c(names(valid), "tidy", "glance", "augment"),
    getNamespaceExports("covclust")
  )
  wrong <- list(
    NA, "text", -1, 0.5, Inf, numeric(), list(1, "a"), sum, matrix("a"),
    data.frame()
  )
  for (name in names(valid)) {
    arguments <- setdiff(names(formals(name)), "...")
    names(valid[[name]]) <- arguments[seq_along(valid[[name]])]
    for (argument in arguments) {
      for (value in wrong) {
        given <- replace(valid[[name]], argument, list(value))
        survives(do.call(name, given), paste(name, argument, deparse(value)[1]))
      }
    }
  }
})
