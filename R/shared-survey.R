# What covclust() and the refined love() first learn about the data: the strong
# factors, the tight modules, and partitions into broad groups.

# This share of the components is tempered, up to a limit. The rest are mostly
# noise, which must not be lifted.
tempered_share <- 0.4
max_tempered <- 90

# Eigenvalues are raised to these powers. Broad groups show best near the square
# root, and modules need the broad factors toned down further.
group_power <- 0.6
module_power <- 0.1

module_options <- list(
  # The neighbours kept for each variable.
  neighbours = 8L,
  # Chance gives one pair in 370 a correlation of three times its spread.
  least_link = 3,
  # At 1, the best of all chance groups would pass about half of the time.
  least_evidence = 1.75,
  # Limits of time, which matter little to the result.
  most_exact = 6000L, most_in_tree = 2500L
)

# The variables that stand for all, where the cost is quadratic.
max_seeds <- 800

# Returns a list of
#   count       the number of strong factors
#   components  principal components, at least `k` if the data have so many
#   tempered    how many of them are tempered
#   explained   each variable's share of variance in the strong ones
#   typical     variables spread evenly over the range of that share
#   signed      whether opposite variables go together
survey_factors <- function(moments, k, signed, runtime) {
  runtime$stage("Counting factors")
  p <- length(moments$sd)
  rank <- min(p, moments$degrees)
  tempered <- min(max(floor(rank * tempered_share), 2), max_tempered)
  survey <- core_strong_factors(moments, min(max(tempered, k), rank), runtime)
  # A few more components than factors give weak clusters their chance.
  leading <- leading_columns(survey$components, survey$count + 3)
  explained <- rowSums(leading^2)
  c(survey, list(
    tempered = tempered, explained = explained, signed = signed,
    chance = stats::qbeta(
      0.99, ncol(leading) / 2, max(moments$degrees - ncol(leading), 1) / 2
    ),
    typical = order(-explained)[spread_places(p, max_seeds)]
  ))
}

tempering <- function(survey, power, count = survey$tempered) {
  list(
    components = leading_columns(survey$components, count), power = power,
    signed = survey$signed
  )
}

# The modules' `labels` and rough loadings as `weights`, with each variable's
# `neighbours`, their `closeness`, and the `spread` that chance gives that.
find_modules <- function(moments, survey, runtime) {
  runtime$stage("Finding tight modules")
  modules <- core_find_modules(
    moments, tempering(survey, module_power), survey$typical, module_options,
    runtime
  )
  c(modules, with_loadings(modules$labels, moments, survey, runtime)["weights"])
}

with_loadings <- function(labels, moments, survey, runtime) {
  core_rough_loadings(moments, labels, survey$explained, survey$signed, runtime)
}

# Passes over variables that the factors explain no better than noise, and
# samples the rest systematically, in proportion to what is explained. The order
# of the variables plays no part.
seed_variables <- function(survey, k, most = max_seeds) {
  ranked <- order(-survey$explained)
  excess <- survey$explained[ranked] - survey$chance
  count <- max(sum(excess > 0), min(4 * k, length(ranked)))
  ranked <- ranked[seq_len(count)]
  limit <- max(most, 4 * k)
  if (count <= limit) {
    return(ranked)
  }
  mass <- cumsum(pmax(excess[seq_len(count)], 0) + 1e-3)
  ranked[!duplicated(ceiling(limit * mass / mass[count]))]
}

# For each of the `counts`, a column of `labels` for the seeds, the number `k`
# of groups reached, and their share `within` and `expected`.
group_seeds <- function(moments, survey, counts, runtime) {
  groups <- core_group_seeds(
    moments, tempering(survey, group_power, max(survey$tempered, counts)),
    seed_variables(survey, max(counts)), counts, runtime
  )
  c(groups, list(k = cluster_counts(groups$labels)))
}

# Twice the strong factors and a few more. Without signs, a factor's two
# directions are two groups.
most_groups <- function(survey) {
  most <- (2 * survey$count + 8) * if (survey$signed) 1 else 2
  min(most, length(survey$explained) %/% 2)
}

# Every number of groups up to 20, and then steps of a tenth.
scan_groups <- function(moments, survey, runtime) {
  runtime$stage("Grouping the variables")
  most <- most_groups(survey)
  counts <- c(1:20, round(20 * 1.1^(1:60)))
  group_seeds(moments, survey, c(counts[counts < most], most), runtime)
}

# The broad level has the best modularity, and finer ones the best when chance
# counts this many times over.
level_resolutions <- c(1, 1.5, 3)

# Modularity is often flat near its peak. Multiplying it by the fall to the next
# eigenvalue, to this power, lets a clear gap decide between near equals.
gap_power <- 0.25

# The columns of the scan that are best at each resolution, broad to fine.
best_groupings <- function(groups, survey) {
  values <- colSums(survey$components^2)
  gaps <- (values / pmax(c(values[-1], Inf), 1e-8))[groups$k]
  gaps <- pmax(gaps, 1, na.rm = TRUE)
  best <- vapply(level_resolutions, function(resolution) {
    modularity <- groups$within - resolution * groups$expected
    which.max(modularity * gaps^(gap_power * (resolution == 1)))
  }, integer(1))
  unique(best[best >= best[1]])
}
