# The scaling of samples that the searches for factors add to the steps, so that
# a few samples cannot pass for a factor. Later data do not need it.

# Adds the samples `scaled` to about one length, with their correlations.
with_scaled_samples <- function(input, runtime) {
  scaled <- input$samples
  if (is_scalable(scaled)) scaled <- scale_samples(scaled, runtime)
  if (!is.null(input$streamed$scaled)) {
    scaled$correlation <- input$streamed$scaled
    scaled$degrees <- input$samples$degrees
  }
  replace(input, "scaled", list(with_correlations(scaled, runtime)))
}

# Ordered answers have no extremes, and their latent correlations would not
# survive a scaling. Many subjects may as well come as correlation matrices,
# which have no samples to scale, and must give the same clusters.
is_scalable <- function(samples) {
  is.null(samples$rules$steps) && !has_many_subjects(samples)
}

# Heavy tails, or samples of uneven quality, would pass for extra factors.
scale_samples <- function(samples, runtime) {
  squares <- sample_squares(samples, runtime)
  scales <- length_scales(squares, length_prior(samples, runtime, squares))
  restandardize(samples, runtime, scales = scales)
}

length_scales <- function(squares, prior) 1 / sqrt(squares + prior)

# So many variables' worth of the typical length is mixed in, so that a sample
# near the mean is not blown up.
prior_variables <- 4

length_prior <- function(samples, runtime,
                         squares = sample_squares(samples, runtime)) {
  prior_variables * typical_size(squares) / length(samples$sd)
}

# The median, unless that is next to 0.
typical_size <- function(x) max(stats::median(x), mean(x) / 100)

# Each sample's sum of squares, as if it had no gaps and no weight.
sample_squares <- function(samples, runtime) {
  squares <-
    core_sample_squares(samples, runtime) / (samples[["weights"]] %||% 1)
  if (is.null(samples$gaps)) {
    return(squares)
  }
  p <- ncol(samples$gaps)
  squares * p / pmax(p - Matrix::rowSums(samples$gaps), 1)
}
