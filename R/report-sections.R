#' Write a fit as one web page
#'
#' Writes an HTML file to send to a colleague. It needs no other file and no
#' network. It has the fit's notes, its levels, a heatmap, and a table of the
#' clusters that can be searched for a member. Trait associations, enrichment
#' and a model of an outcome are added if given. It ends with a paragraph for
#' the Methods section of a paper, with versions and references.
#'
#' Each cluster in the table links to a section of its own: its members and
#' loadings, its hubs, its parent and children, its enriched sets, and its
#' scores by the trait that it follows most. That picture needs `x`, and the
#' traits' values or columns of `x` by their names.
#'
#' Results that are passed in must be of the level that `fit` shows.
#'
#' The page names every variable, but holds no sample's values. With `x`, and up
#' to 10,000 samples, it names the ten that count least in [sample_quality()].
#'
#' @inheritParams hub_variables
#' @param x `NULL`, or the data, for a heatmap of the observed correlations in
#'   place of the model's.
#' @param file A string: the path to write.
#' @param traits `NULL`, a result of [associate_traits()], or traits to pass to
#'   it with `x`.
#' @param enrichment `NULL`, a result of [enrich_clusters()], or sets to pass to
#'   it.
#' @param outcome `NULL`, a result of [regress_outcome()], or an outcome to pass
#'   to it with `x`. It may name a column of `traits`.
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
                         unit = NULL, outcome = NULL) {
  check_dots_empty(...)
  check_fit(fit)
  check_path(file)
  if (!is_string(title)) abort_argument("title", "a string", title)
  reading <- Filter(length, reading_arguments())
  no_samples <- inherits(x, "covclust_covariance") || is_cohort_list(x)
  if (!is.null(x) && !no_samples && inherits(fit, "covclust_variables")) {
    x <- read_later(fit, x, "x", reading)
    if (!is.null(traits)) x$scored <- score_samples(x)
  }
  with_data <- function(f, ...) {
    do.call(f, c(list(fit, x, ...), reading), quote = TRUE)
  }
  findings <- report_findings(fit, with_data, traits, enrichment, outcome)
  if (no_samples) x <- NULL
  later <- if (inherits(x, "covclust_later")) x
  findings <- c(findings, trait_scores(later$scored, traits))
  views <- report_views(fit)
  summary <- summary(fit)
  body <- c(
    tag("h1", escape_html(title)),
    tag(
      "p",
      escape_html(c(summary$headline, paste(summary$model, summary$chosen_by)))
    ),
    tag("p", escape_html(summary$notes), "class=\"note\""),
    levels_section(fit), clusters_section(fit, views),
    cluster_sections(fit, views, findings),
    tag("h2", "Heatmap"),
    figure(function() with_data(plot), "Heatmap of the clusters"),
    samples_section(fit, later), traits_section(findings$traits, fit),
    enrichment_section(findings$enrichment, fit),
    outcome_section(findings$outcome), methods_section(fit, findings),
    tag(
      "footer", paste("Made with covclust", utils::packageVersion("covclust"))
    )
  )
  write_text(html_page(title, body), file)
}

# Runs what has not been run yet. `with_data(f, ...)` calls `f` on the data.
report_findings <- function(fit, with_data, traits, enrichment, outcome) {
  untested <- !is.null(traits) && !inherits(traits, "covclust_traits")
  if (!is.null(outcome) && !inherits(outcome, "covclust_outcome")) {
    is_sheet <- is.data.frame(traits) || names_file(traits, NULL)
    sheet <- if (untested && is_sheet) traits
    outcome <- with_data(regress_outcome, outcome, samples = sheet)
  }
  if (untested) {
    traits <- with_data(associate_traits, traits)
  }
  if (!is.null(enrichment) && !"p_adjusted" %in% names(enrichment)) {
    enrichment <- enrich_clusters(fit, enrichment)
  }
  check_same_clusters(traits, fit, "traits")
  check_same_clusters(enrichment, fit, "enrichment")
  if (!is.null(outcome)) {
    made <- with_clustering(data.frame(), outcome$fit, NULL)
    check_same_clusters(made, fit, "outcome")
    outcome$fit <- fit
  }
  list(traits = traits, enrichment = enrichment, outcome = outcome)
}

# The samples' `scores` and the `values` of those `traits` that can be found.
trait_scores <- function(scored, traits) {
  if (inherits(traits, "covclust_traits")) {
    traits <- intersect(traits$trait, names(scored$table$annotation))
  }
  if (!is.null(scored) && length(traits) > 0) {
    values <- suppressMessages(read_annotation(traits, scored$table, "traits"))
    list(scores = scored$scores, values = values)
  }
}

levels_section <- function(fit) {
  if (level_count(fit) == 1) {
    return(NULL)
  }
  levels <- cluster_levels(fit)
  levels$default <- ifelse(levels$level == shown_level(fit), "yes", "")
  levels$assigned <- sprintf("%.0f%%", 100 * levels$assigned)
  names(levels) <- c(
    if (!is.null(levels[["mode"]])) "Mode", "Level", "Clusters", "Smallest",
    "Median size", "Largest", "Assigned", "Shown", "Name"
  )
  c(
    tag("h2", "Levels"),
    tag("p", paste(
      "Each level is a complete clustering, from broad to fine. The heatmap",
      "and the tests describe the level that is marked as shown."
    )),
    html_table(levels),
    if (!inherits(fit, "covclust_array")) {
      figure(function() plot_levels(fit, NULL), "How the levels relate", 4.5)
    }
  )
}

# One table for each level, or for each mode of an array.
clusters_section <- function(fit, views) {
  first <- if (inherits(fit, "covclust_array")) 1 else shown_level(fit)
  shown <- seq_along(views) == first
  options <-
    tag("option", escape_html(names(views)), ifelse(shown, "selected", ""))
  c(
    tag("h2", "Clusters", "id=\"clusters\""),
    tag("p", paste(
      "Members are listed strongest first. A minus marks one that runs against",
      "its cluster. Strength is how closely the members follow it. Click a",
      "cluster for its details."
    )),
    "<p><label>Find a member <input id=\"search\" type=\"search\"></label>",
    tag(
      "select", paste(options, collapse = ""),
      paste(
        "id=\"view\" aria-label=\"Level\"", if (length(views) == 1) "hidden"
      )
    ),
    "<output id=\"count\"></output></p>",
    vapply(seq_along(views), function(view) {
      table <- paste(members_table(views, view), collapse = "\n")
      tag("div", table, paste("class=\"view\"", if (!shown[view]) "hidden"))
    }, character(1))
  )
}

members_table <- function(views, place) {
  view <- views[[place]]
  listed <- function(names, negative = FALSE) {
    items <-
      tag("i", escape_html(names), ifelse(negative, "class=\"minus\"", ""))
    tag("div", paste(items, collapse = " "), "class=\"members\"")
  }
  members <- ranked_members(view)
  alone <- unassigned(view)
  table <- data.frame(
    Cluster = c(cluster_link(views, place, seq_along(members)), "none"),
    Size = c(lengths(members), length(alone)),
    Strength = c(
      sprintf("%.2f", vapply(members, function(x) mean(abs(x)), 0)), ""
    ),
    Members = c(
      vapply(members, function(x) listed(names(x), x < 0), ""), listed(alone)
    )
  )
  html_table(table[table$Size > 0, ], markup = c("Cluster", "Members"))
}
