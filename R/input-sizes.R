# How much data an estimator needs, and how much it can hold.

# Fisher's test of a correlation needs four samples, and every estimator
# compares two variables through a third.
min_samples <- 4
min_variables <- 3

# Rating scales stop at about 10.
most_rating <- 12

# These checks look at so many variables, and so many samples.
max_checked <- c(variables = 1000, samples = 3000)

check_sample_count <- function(n, arg, least = min_samples) {
  if (n < least) {
    abort(
      "size", "`", arg, "` has ", count_of(n, "sample"), "; at least ", least,
      " are needed."
    )
  }
}

# A population covariance may stand for more samples than an integer holds.
check_sample_size <- function(n) {
  if (!is_within(n, 2, 1e15, FALSE) || n %% 1 != 0) {
    abort_argument("n", "a whole number from 2 to 1e15", n)
  }
  if (n <= .Machine$integer.max) as.integer(n) else as.double(n)
}

check_covariance_memory <- function(p, copies) {
  check_memory(
    copies * p^2, paste("The covariance of", count_of(p, "variable")),
    "`covclust()` works from the data without it."
  )
}
