#' Write a fit as one web page
#'
#' Writes an HTML file to send to a colleague. It needs no other file and no
#' network. It has the fit's notes, its levels, a heatmap, and a table of the
#' clusters that can be searched for a member. Any findings that you pass are
#' added. It ends with a paragraph for the Methods section of a paper, with
#' versions and references.
#'
#' Each cluster in the table links to a section of its own: its members and
#' loadings, its hubs, its parent and children, and its own findings. With `x`
#' it also has the cluster's profile, and its scores by the trait that it
#' follows most. For that, the traits must be given as values, or be columns of
#' `x` or of `samples`.
#'
#' Results that are passed in must be of the level that `fit` shows.
#'
#' The page names every variable, but holds no sample's values: a box, or a
#' column of a profile, stands for three samples or more. With `x`, and up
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
#' @param design `NULL`, a result of [test_design()], or a formula to pass to it
#'   with `x`. If `x` is a list of subjects, their connectivity is tested.
#' @param stability,preservation `NULL`, or results of [cluster_stability()] and
#'   [cluster_preservation()].
#' @param validation `NULL`, or a result of [cross_validate()].
#' @inheritParams associate_traits
#' @param title A string: the page's heading.
#' @inheritParams predict.covclust_variables
#' @return `file`, invisibly.
#' @examples
#' fit <- covclust(mtcars[1:7])
#' write_report(fit, mtcars, tempfile(fileext = ".html"), traits = ~ am + gear)
#' @concept findings
#' @export
write_report <- function(fit, x = NULL, file, ..., traits = NULL,
                         enrichment = NULL, title = "Clusters", adjust = NULL,
                         na = NULL, assay = NULL, variables_in = NULL,
                         unit = NULL, outcome = NULL, design = NULL,
                         stability = NULL, preservation = NULL,
                         validation = NULL, samples = NULL) {
  check_dots_empty(...)
  check_fit(fit)
  check_path(file)
  if (!is_string(title)) abort_argument("title", "a string", title)
  reading <- Filter(length, reading_arguments())
  x <- with_paths_listed(x)
  no_samples <- inherits(x, "covclust_covariance") || is_cohort_list(x)
  if (!is.null(x) && !no_samples && inherits(fit, "covclust_variables")) {
    x <- read_later(fit, x, "x", reading)
    reading$samples <- NULL
    if (fit$k > 0) x$scored <- score_samples(x)
  }
  with_data <- function(f, ...) {
    arguments <- reading
    given <- Filter(length, list(...))
    if (!is.null(names(given))) arguments[names(given)] <- NULL
    do.call(f, c(list(fit, x), given, arguments), quote = TRUE)
  }
  findings <- report_findings(fit, with_data, list(
    traits = traits, enrichment = enrichment, outcome = outcome,
    design = design, stability = stability, preservation = preservation,
    validation = validation
  ), if (is_cohort_list(x)) "connectivity")
  if (no_samples) x <- NULL
  reading$samples <- NULL
  later <- if (inherits(x, "covclust_later")) x
  findings$pictures <- cluster_pictures(later, findings, traits)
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
    design_section(findings$design, fit),
    enrichment_section(findings$enrichment, fit),
    stability_section(findings$stability, findings$preservation, fit),
    outcome_section(findings$outcome, findings$validation),
    methods_section(fit, findings),
    tag(
      "footer", paste("Made with covclust", utils::packageVersion("covclust"))
    )
  )
  write_text(html_page(title, body), file)
}

# Runs what has not been run yet. `with_data(f, ...)` calls `f` on the data. A
# design is tested on the `measure`.
report_findings <- function(fit, with_data, given, measure) {
  is_new <- function(name) {
    !inherits(given[[name]], c("NULL", paste0("covclust_", name)))
  }
  if (is_new("outcome")) {
    is_sheet <- is.data.frame(given$traits) || names_file(given$traits, NULL)
    sheet <- if (is_new("traits") && is_sheet) given$traits
    given$outcome <- with_data(regress_outcome, given$outcome, samples = sheet)
  }
  if (is_new("traits")) {
    given$traits <- with_data(associate_traits, given$traits)
  }
  if (is_new("design")) {
    given$design <- with_data(test_design, given$design, measure = measure)
  }
  sets <- given$enrichment
  tested <- is.data.frame(sets) && "p_adjusted" %in% names(sets)
  if (!is.null(sets) && !tested) given$enrichment <- enrich_clusters(fit, sets)
  for (name in Filter(is_new, c("stability", "preservation"))) {
    expected <- paste0("a result of `cluster_", name, "()`")
    abort_argument(name, expected, given[[name]])
  }
  check_findings(given, fit)
  if (!is.null(given$outcome)) given$outcome$fit <- fit
  given
}

check_findings <- function(findings, fit) {
  for (name in c("stability", "preservation", "validation")) {
    check_same_clusters(findings[[name]], fit, name)
  }
  for (name in c("traits", "design", "enrichment")) {
    check_same_direction(findings[[name]], fit, name)
  }
  if (!is.null(findings$outcome)) {
    made <- with_clustering(data.frame(), findings$outcome$fit, NULL)
    check_same_direction(made, fit, "outcome")
  }
  if (!is.null(findings$validation)) {
    check_validation(findings$validation, findings$outcome)
  }
}

check_validation <- function(skill, model) {
  if (!is.data.frame(skill) || nrow(skill) != 1 ||
    !names(skill)[1] %in% names(skill_measures)) {
    abort_argument("validation", "a result of `cross_validate()`", skill)
  }
  made <- attr(skill, "outcome")
  if (!is.null(made) && !is.null(model) && !identical(made, model$data$y)) {
    abort("argument", "`validation` is of another outcome than `outcome`.")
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
  known <- !is.null(view[["aliases"]])
  listed <- function(names, shown, negative = FALSE) {
    marks <- paste(
      ifelse(negative, "class=\"minus\"", ""),
      if (known) paste0("title=\"", escape_html(names), "\"")
    )
    items <- tag("i", escape_html(shown), marks)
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
      unlist(Map(
        function(x, shown) listed(names(x), names(shown), x < 0),
        members, shown_members(view)
      )),
      listed(alone, shown_names(view, alone))
    )
  )
  html_table(table[table$Size > 0, ], markup = c("Cluster", "Members"))
}
