# COVCLUST_SEED shifts the seed of every test, which gives them all other data.
# A test that fails then rests on luck.
seed_shift <- 1000L * as.integer(Sys.getenv("COVCLUST_SEED", "0"))

assign("set.seed", function(seed) base::set.seed(seed + seed_shift))

# The share of so many draws in which `code` is TRUE, for each of its elements.
rate_of <- function(draws, code) {
  results <- eval.parent(substitute(replicate(draws, code)))
  if (is.matrix(results)) rowMeans(results) else mean(results)
}

expect_rate <- function(code, least, draws) {
  rates <- eval.parent(substitute(rate_of(draws, code)))
  expect_gte(min(rates), least, label = toString(rates))
}

# The expectations in `code`, which draws its own data, must all hold in at
# least three draws of five.
expect_mostly <- function(code) {
  code <- substitute(code)
  frame <- parent.frame()
  outcomes <- character()
  while (sum(outcomes == "") < 3 && sum(outcomes != "") < 3) {
    outcomes <- c(outcomes, tryCatch(
      {
        eval(code, new.env(parent = frame))
        ""
      },
      expectation_failure = conditionMessage
    ))
  }
  expect(sum(outcomes == "") == 3, paste(outcomes, collapse = "\n"))
}
