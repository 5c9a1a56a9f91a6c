# The levels of the refined love(). They are those of covclust(), with members
# that may follow further clusters.

# Returns the `levels` as models, the `default` and those that are `named`. A
# `counted` model that holds takes the middle, and is the default.
love_levels <- function(search, counted, job, input, settings) {
  job$runtime$stage("Finding the overlaps")
  most <- length(search$relatives) + max(vapply(search$levels, function(level) {
    max(level$membership$labels)
  }, integer(1)))
  check_memory(
    5 * as.double(most) * length(input$used),
    paste("A matrix of loadings on", count_of(most, "cluster")),
    "`covclust()` needs none."
  )
  plain <- in_units(input$samples, input, job$moments$degrees)
  model_at <- function(place) {
    level <- search$levels[[place]]
    model <- if (has_method(level, "modules")) {
      nested_model(level, search$relatives, plain, job$runtime)
    } else {
      overlapping_model(level, plain, settings, job$runtime)
    }
    model$details <- list(
      factor_count = job$factors$count,
      tuning = with_choice(trial_table(search$trials), ncol(model$loadings)),
      chosen_by = level_methods[[level$method]]
    )
    model
  }
  if (is.null(counted)) {
    levels <- lapply(seq_along(search$levels), model_at)
    return(c(list(levels = levels), search[c("default", "named")]))
  }
  levels <- list(model_at(search$named[1]), counted, model_at(search$named[3]))
  list(levels = levels, default = 2L, named = seq_along(level_names))
}

overlapping_model <- function(level, moments, settings, runtime) {
  membership <- level$membership
  links <- unname(factor_correlation(moments, membership, runtime))
  rule <- selection_rule(selection_z, settings$min_loading)
  loadings <- core_cross_loadings(moments, membership, links, rule, runtime)
  love_model(
    scale_by_own(core_members(loadings, membership, settings$core), moments),
    links, level$fdr
  )
}

# The modules of a `level` with their `relatives`. The factor of one within
# another is what its members share beyond that one's, and is taken to be
# unrelated to the rest.
nested_model <- function(level, relatives, moments, runtime) {
  labels <- level$membership$labels
  modules <- c(
    unname(split(which(labels > 0), labels[labels > 0])),
    lapply(relatives, `[[`, "members")
  )
  ranked <- order(-lengths(modules))
  loadings <- core_nested_loadings(moments, modules[ranked], runtime)
  labels <- strongest_column((loadings != 0) + 0)
  outer <- sort(unique(labels[labels > 0]))
  outermost <- list(
    labels = match(labels, outer, 0L), weights = own_entries(loadings, labels)
  )
  links <- diag(ncol(loadings))
  links[outer, outer] <- factor_correlation(moments, outermost, runtime)
  fdr <- c(level$fdr, vapply(relatives, `[[`, numeric(1), "fdr"))[ranked]
  love_model(scale_by_own(loadings, moments), links, fdr)
}

# Where the model does not hold, very many loadings are significant. Beside its
# own members, a cluster keeps only those with the `share` of its largest.
core_members <- function(loadings, membership, share) {
  entries <- which(loadings != 0, arr.ind = TRUE)
  sizes <- abs(loadings[entries])
  weak <- sizes < share * stats::ave(sizes, entries[, 2], FUN = max) &
    entries[, 2] != membership$labels[entries[, 1]]
  loadings[entries[weak, , drop = FALSE]] <- 0
  alone <- which(membership$labels > 0 & rowSums(loadings != 0) == 1)
  loadings[cbind(alone, membership$labels[alone])] <- membership$weights[alone]
  loadings
}

# The allocation matrix, pure variables and scales for standardised `loadings`.
scale_by_own <- function(loadings, moments) {
  sd <- moments$sd
  own <- strongest_column(loadings) * (rowSums(loadings != 0) == 1)
  estimates <- own_entries(loadings, own)
  errors <- sqrt(pmax(1 - estimates^2, 0.1) / moments$degrees)
  scale_columns_by_pure(
    loadings * sd, own, estimates * sd, errors * sd, integer(length(sd))
  )
}
