#' Write a fit as one web page
#'
#' Writes an HTML file to send to a colleague. It needs no other file and no
#' network. It has the fit's notes, its levels, a heatmap, and a table of the
#' clusters that can be searched for a member. Trait associations and enrichment
#' are added if given.
#'
#' Results that are passed in must be of the level that `fit` shows.
#'
#' The page names every variable, but holds no sample's values.
#'
#' @inheritParams hub_variables
#' @param x `NULL`, or the data, for a heatmap of the observed correlations in
#'   place of the model's.
#' @param file A string: the path to write.
#' @param traits `NULL`, a result of [associate_traits()], or traits to pass to
#'   it with `x`.
#' @param enrichment `NULL`, a result of [enrich_clusters()], or sets to pass to
#'   it.
#' @param title A string: the page's heading.
#' @inheritParams predict.covclust_variables
#' @return `file`, invisibly.
#' @examples
#' fit <- covclust(mtcars[1:7])
#' write_report(fit, mtcars, tempfile(fileext = ".html"), traits = ~ am + gear)
#' @family findings
#' @export
write_report <- function(fit, x = NULL, file, ..., traits = NULL,
                         enrichment = NULL, title = "Clusters", adjust = NULL,
                         na = NULL, assay = NULL, variables_in = NULL,
                         unit = NULL) {
  check_dots_empty(...)
  check_fit(fit)
  check_path(file)
  if (!is_string(title)) abort_argument("title", "a string", title)
  reading <- Filter(length, reading_arguments())
  with_data <- function(f, ...) {
    do.call(f, c(list(fit, x, ...), reading), quote = TRUE)
  }
  if (!is.null(traits) && !inherits(traits, "covclust_traits")) {
    traits <- with_data(associate_traits, traits)
  }
  if (!is.null(enrichment) && !"p_adjusted" %in% names(enrichment)) {
    enrichment <- enrich_clusters(fit, enrichment)
  }
  check_same_clusters(traits, fit, "traits")
  check_same_clusters(enrichment, fit, "enrichment")
  if (inherits(x, "covclust_covariance") || is_cohort_list(x)) x <- NULL
  summary <- summary(fit)
  body <- c(
    tag("h1", escape_html(title)),
    tag(
      "p",
      escape_html(c(summary$headline, paste(summary$model, summary$chosen_by)))
    ),
    tag("p", escape_html(summary$notes), "class=\"note\""),
    levels_section(fit), clusters_section(fit),
    tag("h2", "Heatmap"),
    figure(function() with_data(plot), "Heatmap of the clusters"),
    traits_section(traits, fit), enrichment_section(enrichment, fit),
    tag(
      "footer", paste("Made with covclust", utils::packageVersion("covclust"))
    )
  )
  write_text(html_page(title, body), file)
}

levels_section <- function(fit) {
  if (level_count(fit) == 1) {
    return(NULL)
  }
  levels <- cluster_levels(fit)
  levels$default <- ifelse(levels$level == shown_level(fit), "yes", "")
  levels$assigned <- sprintf("%.0f%%", 100 * levels$assigned)
  names(levels) <- c(
    "Level", "Clusters", "Smallest", "Median size", "Largest", "Assigned",
    "Shown"
  )
  c(
    tag("h2", "Levels"),
    tag("p", paste(
      "Each level is a complete clustering, from broad to fine. The heatmap",
      "and the tests describe the level that is marked as shown."
    )),
    html_table(levels),
    figure(function() plot_levels(fit, NULL), "How the levels relate", 4.5)
  )
}

# One table for each level, or for each mode of an array.
clusters_section <- function(fit) {
  views <- if (inherits(fit, "covclust_array")) {
    mode_views(fit)
  } else {
    levels <- seq_len(level_count(fit))
    stats::setNames(lapply(levels, at_level, fit = fit), paste("Level", levels))
  }
  shown <- seq_along(views) == shown_level(fit)
  options <-
    tag("option", escape_html(names(views)), ifelse(shown, "selected", ""))
  c(
    tag("h2", "Clusters"),
    tag("p", paste(
      "Members are listed strongest first. A minus marks one that runs against",
      "its cluster. Strength is how closely the members follow it."
    )),
    "<p><label>Find a member <input id=\"search\" type=\"search\"></label>",
    tag(
      "select", paste(options, collapse = ""),
      paste(
        "id=\"view\" aria-label=\"Level\"", if (length(views) == 1) "hidden"
      )
    ),
    "<output id=\"count\"></output></p>",
    unlist(Map(function(view, shown) {
      table <- paste(members_table(view), collapse = "\n")
      tag("div", table, paste("class=\"view\"", if (!shown) "hidden"))
    }, views, shown), use.names = FALSE)
  )
}

members_table <- function(view) {
  listed <- function(names, negative = FALSE) {
    items <-
      tag("i", escape_html(names), ifelse(negative, "class=\"minus\"", ""))
    tag("div", paste(items, collapse = " "), "class=\"members\"")
  }
  members <- ranked_members(view)
  alone <- unassigned(view)
  table <- data.frame(
    Cluster = c(seq_along(members), "none"),
    Size = c(lengths(members), length(alone)),
    Strength = c(
      sprintf("%.2f", vapply(members, function(x) mean(abs(x)), 0)), ""
    ),
    Members = c(
      vapply(members, function(x) listed(names(x), x < 0), ""), listed(alone)
    )
  )
  html_table(table[table$Size > 0, ], markup = "Members")
}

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
        paste(html_table(stats::setNames(tests, columns)), collapse = "\n"),
        "class=\"tests\""
      )
    }
  )
}

# The most clusters in the picture of the traits.
max_pictured_clusters <- 25

traits_section <- function(traits, fit) {
  if (NROW(traits) == 0) {
    return(NULL)
  }
  columns <- c(
    cluster = "Cluster", trait = "Trait", type = "Type", n = "Samples",
    correlation = "Correlation", p_adjusted = "Adjusted p"
  )
  table <- tests_table(traits, columns, fit)
  best <- utils::head(
    unique(traits$cluster[order(traits$p_adjusted)]), max_pictured_clusters
  )
  draw <- function() plot(traits[traits$cluster %in% best, ])
  c(
    tag("h2", "Traits"), figure(draw, "Correlations of clusters with traits"),
    table
  )
}

enrichment_section <- function(enrichment, fit) {
  columns <- c(
    cluster = "Cluster", set = "Set", overlap = "Overlap",
    expected = "By chance",
    p_adjusted = "Adjusted p"
  )
  if (!is.null(enrichment)) {
    c(tag("h2", "Enrichment"), tests_table(enrichment, columns, fit))
  }
}
