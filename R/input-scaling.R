# What the searches for factors add to the steps, so that a few samples cannot
# pass for a factor. Later data need neither.

# Adds the samples `scaled` to about one length, with their correlations.
with_scaled_samples <- function(input, runtime) {
  if (is.null(input$streamed)) input <- without_spikes(input, runtime)
  scaled <- input$samples
  if (is_scalable(scaled)) scaled <- scale_samples(scaled, runtime)
  if (!is.null(input$streamed$scaled)) {
    scaled$correlation <- input$streamed$scaled
    scaled$degrees <- input$samples$degrees
  }
  replace(input, "scaled", list(with_correlations(scaled, runtime)))
}

# Ordered answers have no extremes, and their latent correlations would not
# survive a scaling.
is_scalable <- function(samples) is.null(samples$rules$steps)

# Heavy tails, or samples of uneven quality, would pass for extra factors.
scale_samples <- function(samples, runtime) {
  squares <- sample_squares(samples, runtime)
  weights <- length_weights(squares, length_prior(samples, runtime, squares))
  restandardize(samples, runtime, weights = weights)
}

length_weights <- function(squares, prior) 1 / sqrt(squares + prior)

# So many variables' worth of the typical length is mixed in, so that a sample
# near the mean is not blown up.
prior_variables <- 4

length_prior <- function(samples, runtime,
                         squares = sample_squares(samples, runtime)) {
  typical <- max(stats::median(squares), mean(squares) / 100)
  prior_variables * typical / length(samples$sd)
}

# Each sample's sum of squares, as if it had no gaps.
sample_squares <- function(samples, runtime) {
  squares <- core_sample_squares(samples, runtime)
  if (is.null(samples$gaps)) {
    return(squares)
  }
  p <- ncol(samples$gaps)
  squares * p / pmax(p - Matrix::rowSums(samples$gaps), 1)
}

# With fewer samples than this, two can hold most of anything.
least_influence_samples <- 30

# Variables whose two most extreme samples hold this share of their variance
# agree with each other by coincidence, and in such numbers that they would
# crowd real modules out of the search.
most_extreme_share <- 0.65

# Sets those variables `aside`. A sample that is extreme in all of them is
# toned down first.
without_spikes <- function(input, runtime) {
  samples <- input$samples
  is_spike <- function(x) core_extreme_shares(x, runtime) > most_extreme_share
  if (NROW(samples$values) < least_influence_samples) {
    return(input)
  }
  spikes <- is_spike(samples)
  if (any(spikes)) {
    spikes <- spikes & is_spike(scale_samples(samples, runtime))
  }
  if (!any(spikes) || sum(!spikes) < min_variables) {
    return(input)
  }
  input$aside <- replace(input$used, input$used, spikes)
  inform(
    "Giving label 0 to ", count_of(sum(spikes), "variable"), " whose variance ",
    "lies in a sample or two: ", name_list(input$variables[input$aside]),
    ". If those are outliers, use `transform = \"rank\"`."
  )
  input$used <- input$used & !input$aside
  input$samples <- subset_variables(samples, !spikes)
  input$depth <- input$depth[!spikes]
  input
}
