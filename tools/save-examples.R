# Writes the simulated example files of inst/extdata. Run it from the root.
set.seed(1)
folder <- file.path("inst", "extdata")
dir.create(folder, showWarnings = FALSE)

# Four modules of 25 genes among 300, of which the first follows a treatment.
treated <- rep(0:1, 20)
activity <- matrix(stats::rnorm(160), 40) + outer(treated, c(2, 0, 0, 0))
logs <- cbind(0.5 * activity, 0)[, rep(1:5, c(25, 25, 25, 25, 200))] +
  outer(stats::rnorm(40, sd = 0.4), stats::runif(300, 3, 6), "+") +
  stats::rnorm(12000, sd = 0.25)
samples <- sprintf("mouse%02d", 1:40)
counts <- matrix(stats::rpois(12000, t(exp(logs))), 300)
colnames(counts) <- paste0(samples, ".bam")
genes <- data.frame(
  Geneid = paste0("gene", 1:300), Chr = 1, Start = 1000L * 1:300,
  End = 1000L * 1:300 + 899L, Strand = "+", Length = 900
)
utils::write.table(
  cbind(genes, counts), gzfile(file.path(folder, "counts.txt.gz")),
  quote = FALSE, sep = "\t", row.names = FALSE
)
utils::write.csv(
  data.frame(sample = samples, group = c("control", "treated")[treated + 1]),
  file.path(folder, "samples.csv"),
  quote = FALSE, row.names = FALSE
)

# Three scales of five items, of which each fourth is worded in reverse.
traits <- matrix(stats::rnorm(600), 200)[, rep(1:3, each = 5)]
answers <- t(t(traits) * c(1, 1, 1, -1, 1)) + stats::rnorm(3000, sd = 0.8)
words <- c(
  "Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"
)
answers[] <- words[findInterval(answers, c(-Inf, -1.6, -0.5, 0.5, 1.6))]
colnames(answers) <- paste0(rep(c("calm", "social", "tidy"), each = 5), 1:5)
utils::write.csv(
  data.frame(id = 1:200, answers), file.path(folder, "survey.csv"),
  quote = FALSE, row.names = FALSE
)
