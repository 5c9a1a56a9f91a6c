# The report's tables of traits, enrichment and the outcome.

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
  tests <- as.data.frame(tests)[which(tests$p_adjusted < 0.05), ]
  count <- nrow(tests)
  tests <- utils::head(
    tests[order(tests$p_adjusted), names(columns)], max_reported_tests
  )
  if (is.numeric(tests$cluster) && !inherits(fit, "covclust_array")) {
    tests$cluster <- linked_clusters(fit, tests$cluster)
  } else {
    tests$cluster <- escape_html(tests$cluster)
  }
  c(
    tag("p", paste0(
      count_of(count, "test has", "tests have"),
      " an adjusted p-value below 0.05.",
      if (count > nrow(tests)) {
        paste(" These are the first", nrow(tests), "of them.")
      }
    )),
    if (count > 0) {
      tag(
        "div",
        paste(
          html_table(stats::setNames(tests, columns), "Cluster"),
          collapse = "\n"
        ),
        "class=\"tests\""
      )
    }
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
  traits <- with_cluster_names(traits, fit)
  best <- utils::head(
    unique(traits$cluster[order(traits$p_adjusted)]), max_pictured_clusters
  )
  draw <- function() plot(traits[traits$cluster %in% best, ])
  c(
    tag("h2", "Traits"), figure(draw, "Correlations of clusters with traits"),
    table
  )
}

enrichment_columns <- c(
  cluster = "Cluster", set = "Set", overlap = "Overlap", expected = "By chance",
  p_adjusted = "Adjusted p"
)

enrichment_section <- function(enrichment, fit) {
  if (!is.null(enrichment)) {
    c(tag("h2", "Enrichment"), tests_table(enrichment, enrichment_columns, fit))
  }
}

linked_clusters <- function(fit, clusters) {
  level <- shown_level(fit)
  cluster_link(replace(list(), level, list(fit)), level, clusters)
}

outcome_section <- function(model) {
  if (is.null(model)) {
    return(NULL)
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
    tag("h2", "Outcome"), tag("p", escape_html(describe_outcome(model))),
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
