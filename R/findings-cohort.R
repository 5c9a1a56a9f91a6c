# The second data set of cluster_preservation().

# The `variables` of the other data, and a function that sums w_a w_b R_ab over
# the pairs within each cluster.
read_cohort <- function(fit, view, newdata, reading, runtime) {
  if (!inherits(fit, "covclust_variables")) {
    check_no_annotation(c(reading$adjust, reading$unit), reading$assay)
  }
  if (inherits(fit, "covclust_pabm")) {
    network <- read_network(newdata, FALSE, "newdata", fit$settings$two_mode)
    pair_sums <- function(labels, weights) {
      w <- sparse_membership(labels, weights)
      Matrix::colSums(w * (network$graph %*% w))
    }
    nodes <- network$variables[network$used]
    return(list(variables = nodes, pair_sums = pair_sums))
  }
  if (inherits(fit, "covclust_array")) {
    fit$settings$na <- later_na(fit, reading$na)
    data <- standardize_cells(
      prepare_array(newdata, fit$settings, runtime, "newdata"), FALSE, runtime
    )
    if (length(data$shape) != length(fit$k)) {
      abort("size", "`newdata` must have the fit's ", length(fit$k), " modes.")
    }
    mode <- mode_order(names(fit$k), names(data$shape))[view$index]
    s <- naive_covariance(data, mode, data$active, runtime)
    moments <- list(correlation = stats::cov2cor(s), degrees = 1)
    variables <- data$shape[[mode]][data$active[[mode]] > 0]
  } else {
    input <- second_input(read_later(fit, newdata, "newdata", reading), runtime)
    moments <- as_moments(input$samples, runtime)
    variables <- used_variables(input)
  }
  list(variables = variables, pair_sums = function(labels, weights) {
    sums <- core_cluster_gram(
      moments, list(labels = labels, weights = weights), runtime
    )
    diag(sums) - cluster_totals(weights^2, labels)
  })
}
