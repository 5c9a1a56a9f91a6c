template:
  bootstrap: 5

reference:
- title: Find clusters
  contents: [covclust, love, cod, pecok, corrected_spectral, cod_array, pabm]
- title: Data
  contents: [covclust-input, read_variables, as_covariance]
- title: Look at a fit
  contents:
  - covclust_fit
  - cluster_levels
  - print.covclust_fit
  - predict.covclust_variables
  - plot.covclust_variables
  - covclust-tidiers
  - cod_array-methods
  - pabm-methods
- title: Findings
  contents: [has_concept("findings")]
- title: Compare and simulate
  contents: [starts_with("compare_"), starts_with("simulate_")]
- title: Options and conditions
  contents: [covclust-package]
