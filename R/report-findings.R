# The report's sections on the findings.

# The rows of a table of tests that the page shows.
max_reported_tests <- 200

tests_table <- function(tests, columns, fit) {
  if (is.numeric(tests$cluster) && any(tests$cluster > fit$k[1])) {
    abort(
      "argument", "The tests have clusters that this fit, at this level, lacks."
    )
  }
  if (!all(names(columns) %in% names(tests))) {
    abort(
      "argument", "The tests must have the columns ",
      name_list(names(columns), 9), "."
    )
  }
  cautions <- attr(tests, "cautions")
  tests <- as.data.frame(tests)[which(tests$p_adjusted < 0.05), ]
  count <- nrow(tests)
  tests <- utils::head(
    tests[order(tests$p_adjusted), names(columns)], max_reported_tests
  )
  tests$cluster <- linked_clusters(fit, tests$cluster)
  c(
    tag("p", escape_html(cautions), "class=\"note\""),
    tag("p", paste0(
      count_of(count, "test has", "tests have"),
      " an adjusted p-value below 0.05.",
      if (count > nrow(tests)) {
        paste(" These are the first", nrow(tests), "of them.")
      }
    )),
    if (count > 0) scrolling_table(stats::setNames(tests, columns))
  )
}

# The most clusters in the picture of the traits.
max_pictured_clusters <- 25

trait_columns <- c(
  cluster = "Cluster", trait = "Trait", type = "Type", n = "Samples",
  correlation = "Correlation", p_adjusted = "Adjusted p"
)

traits_section <- function(traits, fit) {
  if (NROW(traits) == 0) {
    return(NULL)
  }
  captioned <- replace(traits, "trait", list(trait_captions(traits)))
  table <- tests_table(captioned, trait_columns, fit)
  traits <- with_names(traits, fit)
  best <- utils::head(
    unique(traits$cluster[order(traits$p_adjusted)]), max_pictured_clusters
  )
  draw <- function() plot(traits[traits$cluster %in% best, ])
  c(
    tag("h2", "Traits"), figure(draw, "Correlations of clusters with traits"),
    if (!all(traits$cluster %in% best)) {
      tag("p", paste(
        "The picture has the", length(best), "clusters of smallest p-value."
      ))
    },
    table
  )
}

enrichment_columns <- c(
  cluster = "Cluster", set = "Set", overlap = "Overlap", expected = "By chance",
  p_adjusted = "Adjusted p"
)

enrichment_section <- function(enrichment, fit) {
  if (is.null(enrichment)) {
    return(NULL)
  }
  table <- tests_table(enrichment, enrichment_columns, fit)
  c(
    tag("h2", "Enrichment"),
    if (inherits(enrichment, "covclust_enrichment") &&
      any(is_significant(enrichment))) {
      result_figure(with_names(enrichment, fit), "The enriched sets", 5)
    },
    table
  )
}

# The tables hold the same, so the page does without these if it must.
result_figure <- function(result, description, height) {
  if (requireNamespace("ggplot2", quietly = TRUE)) {
    figure(function() plot(result), description, 0.8 * height, 0.8)
  }
}

design_headings <- c(
  cluster = "Cluster", other = "With", stratum = "Within", term = "Term",
  reference = "Against", estimate = "Estimate", conf_low = "95% from",
  conf_high = "to", df = "df", p_adjusted = "Adjusted p"
)

design_section <- function(tests, fit) {
  if (NROW(tests) == 0) {
    return(NULL)
  }
  absent <- setdiff(c("other", "stratum"), names(tests))
  columns <- design_headings[!names(design_headings) %in% absent]
  table <- tests_table(tests, columns, fit)
  # The picture has six panels at most, with the smallest p-values.
  paired <- !is.null(tests[["other"]])
  panels <- paste(tests$term, if (paired) tests[["stratum"]])
  best <- utils::head(unique(panels[order(tests$p_value)]), max_score_panels)
  shown <- with_names(tests[panels %in% best, ], fit)
  grouped <- !paired && !is.null(tests[["stratum"]])
  lines <- unique(if (grouped) shown$stratum else shown$cluster)
  rows <- if (length(best) > 3 || grouped) 2 else 1
  line <- if (paired) 1 / 3 else 1 / 6
  height <- 1 + rows * (1 + line * min(length(lines), 20))
  c(
    tag("h2", "Design"),
    result_figure(shown, "The effects of the design", height), table
  )
}

stability_section <- function(stability, preservation, fit) {
  section <- function(result, title, text, columns) {
    if (NROW(result) == 0) {
      return(NULL)
    }
    columns <- c(mode = "Mode", cluster = "Cluster", size = "Size", columns)
    columns <- columns[names(columns) %in% names(result)]
    table <- stats::setNames(as.data.frame(result)[names(columns)], columns)
    table$Cluster <- linked_clusters(fit, table$Cluster)
    c(
      tag("h2", title), tag("p", text),
      figure(function() plot(with_names(result, fit)), title, 4.5),
      scrolling_table(table)
    )
  }
  c(
    section(
      stability, "Stability", paste(
        "How well each cluster comes back in subsets of the samples, as a mean",
        "Jaccard index. Above 0.75 is stable, and below 0.5 is not."
      ),
      c(stability = "Stability", recovered = "Share of refits at 0.75 or more")
    ),
    section(
      preservation, "Preservation", paste(
        "How much more closely each cluster's members go together in the other",
        "data than random sets do. A z above 10 is strong, and below 2 is none."
      ),
      c(
        shared = "Shared", density = "Density", z = "z",
        p_adjusted = "Adjusted p"
      )
    )
  )
}

scrolling_table <- function(table) {
  lines <- paste(html_table(table, "Cluster"), collapse = "\n")
  tag("div", lines, "class=\"tests\"")
}

linked_clusters <- function(fit, clusters) {
  if (!is.numeric(clusters) || inherits(fit, "covclust_array")) {
    return(escape_html(clusters))
  }
  level <- shown_level(fit)
  cluster_link(replace(list(), level, list(fit)), level, clusters)
}

# Each measure of cross_validate(), with its value for a model of no skill.
skill_measures <- list(
  r_squared = c("R squared", "0"), auc = c("AUC", "0.5"),
  concordance = c("concordance", "0.5")
)

describe_skill <- function(skill) {
  if (!is.null(skill)) {
    measure <- skill_measures[[names(skill)[1]]]
    sprintf(paste(
      "In %s-fold cross-validation, with the clusters and the model refitted",
      "for each fold, the %s was %.2f (n = %s). No skill would give %s."
    ), skill$folds, measure[1], skill[[1]], big_number(skill$n), measure[2])
  }
}

outcome_section <- function(model, validation) {
  skill <- tag("p", escape_html(describe_skill(validation)))
  if (is.null(model)) {
    return(if (!is.null(validation)) c(tag("h2", "Outcome"), skill))
  }
  columns <- c(
    cluster = "Cluster", estimate = "Estimate", if (!model$selected) {
      c(
        std_error = "Standard error", conf_low = "95% from", conf_high = "to",
        p_value = "p"
      )
    }
  )
  table <- clearest_effects(model)[names(columns)]
  table$cluster <- linked_clusters(model$fit, table$cluster)
  c(
    tag("h2", "Outcome"), tag("p", escape_html(describe_outcome(model))), skill,
    tag("p", escape_html(model$note), "class=\"note\""),
    if (nrow(table) > 0) {
      c(
        figure(
          function() plot(model), "Effects of the clusters",
          2.5 + nrow(table) / 6
        ),
        html_table(stats::setNames(table, columns), "Cluster")
      )
    }
  )
}
