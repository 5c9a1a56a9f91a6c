# The released interface. Arguments may be added after `...`; nothing here may
# be renamed, reordered or removed.
released <- list(
  as_communities = "fit graph",
  as_covariance = "s n",
  associate_traits = "fit x traits ... covariates correction adjust na assay",
  as_lavaan = "fit",
  flip_clusters = "fit clusters",
  name_variables = "fit aliases ... keytype mode",
  test_design = "fit x design ... unit by samples measure",
  cluster_connectivity = "fit x ... unit adjust na assay threads progress",
  individual_clusters = "fit x ... unit adjust na assay threads progress",
  at_level = "fit level",
  cluster_differences = c(
    "fit a b ... times adjust unit na assay variables_in threads"
  ),
  cluster_membership = "fit x ... adjust na assay variables_in",
  cluster_network = c(
    "fit x ... clusters max_nodes max_edges min_correlation adjust na assay",
    "variables_in"
  ),
  enrich_clusters = "fit sets ... aliases min_overlap correction mode",
  read_variables = c(
    "file variables_in ... sheet decimal header na_strings scale"
  ),
  associate_variables = c(
    "fit x traits ... covariates correction adjust unit na assay variables_in"
  ),
  cluster_correlations = "fit ... mode",
  cross_validate = "model x folds ... threads progress",
  item_table = "fit x ... adjust na assay variables_in unit",
  name_clusters = "fit names ... aliases mode",
  regress_outcome = c(
    "fit x outcome ... covariates unit adjust na assay variables_in samples"
  ),
  sample_quality = "fit x ... adjust na assay variables_in",
  scoring_keys = "fit",
  write_report = c(
    "fit x file ... traits enrichment title adjust na assay variables_in"
  ),
  cluster_labels = "fit ...",
  cluster_levels = "fit",
  cluster_preservation = c(
    "fit newdata times ... mode adjust na assay threads progress"
  ),
  cluster_sets = "fit ...",
  cluster_stability = c(
    "fit x times ... fraction adjust na assay threads progress"
  ),
  cod = c(
    "x alpha k distance linkage rule ... adjust criterion holdout splits",
    "transform na assay threads progress weights samples"
  ),
  cod_array = c(
    "x k method nested ... along keys value weights alpha sample_splitting",
    "standardize splits transform na threads progress"
  ),
  compare_clusters = "a b ... unassigned",
  compare_loadings = "a b",
  corrected_spectral = c(
    "x k gamma ... adjust criterion kappa holdout splits transform na assay",
    "threads progress"
  ),
  covariance = "x method ... transform na assay threads progress",
  covclust = c(
    "x k signed ... adjust fdr min_size transform na assay threads progress",
    "level weights samples"
  ),
  hub_variables = "fit n ... mode",
  love = c(
    "x k method ... adjust min_loading delta criterion lambda mu threshold",
    "min_size transform na assay threads progress level weights samples"
  ),
  pabm = c(
    "x k method ... weighted criterion clustering popularity two_mode",
    "threads progress"
  ),
  pecok = c(
    "x k gamma ... adjust criterion kappa holdout splits tolerance",
    "max_iterations keep_matrix transform na assay threads progress"
  ),
  simulate_array = "n design noise sizes signal shuffle",
  simulate_blocks = "n p k design shuffle",
  simulate_overlap = "n p k design pure shuffle",
  simulate_pabm = "n k design omega homophily degree sizes",
  write_gmt = "fit file ... prefix min_size mode",
  as.hclust.covclust_fit = "x ... mode",
  as.matrix.covclust_covariance = "x ...",
  autoplot.covclust_fit = "object data type clusters traits ... n unit samples",
  augment.covclust_fit = "x data ... adjust na assay along",
  cluster_labels.covclust_array = "fit mode layer ...",
  cluster_labels.covclust_fit = "fit ...",
  cluster_sets.covclust_array = "fit mode layer ...",
  cluster_sets.covclust_fit = "fit ...",
  cluster_sets.covclust_love = "fit ...",
  coef.covclust_array = "object mode ...",
  coef.covclust_love = "object ...",
  coef.covclust_pabm = "object ...",
  coef.covclust_variables = "object ...",
  fitted.covclust_array = "object mode ...",
  fitted.covclust_pabm = "object ...",
  fitted.covclust_variables = "object data ... adjust na assay",
  glance.covclust_fit = "x ...",
  nobs.covclust_fit = "object ...",
  plot.covclust_array = "x data type ... mode along na main",
  plot.covclust_pabm = "x data type ... main",
  plot.covclust_preservation = "x ... main",
  plot.covclust_stability = "x ... main",
  plot.covclust_traits = "x ... main",
  plot.covclust_variables = "x data type ... main adjust na assay",
  predict.covclust_array = "object newdata ... along na",
  predict.covclust_pabm = "object newdata ...",
  predict.covclust_variables = "object newdata ... adjust na assay",
  print.covclust_covariance = "x ...",
  print.covclust_fit = "x clusters ...",
  print.covclust_summary = "x ...",
  summary.covclust_array = "object ...",
  summary.covclust_fit = "object ...",
  tidy.covclust_fit = "x level ..."
)

# Named arguments that a later version added to several functions.
added <- list(
  unit = c(
    "associate_traits cluster_preservation cluster_stability cod",
    "corrected_spectral covclust love pecok"
  ),
  variables_in = c(
    "associate_traits cluster_preservation cluster_stability cod",
    "corrected_spectral covariance covclust love pecok augment.covclust_fit",
    "plot.covclust_variables predict.covclust_variables"
  ),
  samples = "associate_traits associate_variables",
  singletons = "pecok", weighted = "corrected_spectral",
  redraw = "simulate_blocks", overlap = "cod_array simulate_array",
  newdata = "augment.covclust_fit",
  trait = "plot.covclust_variables", clusters = "plot.covclust_variables"
)
for (argument in names(added)) {
  for (name in unlist(strsplit(added[[argument]], " "))) {
    released[[name]] <- c(released[[name]], argument)
  }
}

test_that("released functions keep their arguments", {
  for (name in names(released)) {
    expected <- unlist(strsplit(released[[name]], " "))
    found <- names(formals(get(name, asNamespace("covclust"))))
    positional <- seq_len(match("...", expected, length(expected)))
    expect_identical(found[positional], expected[positional], label = name)
    expect_identical(setdiff(expected, found), character(), label = name)
  }
})

test_that("the exports are the released ones, and mask nothing", {
  own <- grep(".", names(released), fixed = TRUE, invert = TRUE, value = TRUE)
  exports <- getNamespaceExports("covclust")
  expect_setequal(exports, c(own, "tidy", "glance", "augment"))
  expect_length(intersect(own, getNamespaceExports("stats")), 0)
  skip_if_not_installed("igraph")
  expect_length(intersect(own, getNamespaceExports("igraph")), 0)
})
