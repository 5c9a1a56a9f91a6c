# The report's section for each cluster, of which the page shows one at a time.

# The hubs, and the rows of each table of tests, in a section.
section_rows <- 5

# `view` counts the levels, or the modes of an array.
cluster_anchor <- function(view, cluster) {
  paste0("cluster-", view, "-", cluster, recycle0 = TRUE)
}

cluster_link <- function(views, view, clusters) {
  tag(
    "a", escape_html(cluster_captions(views[[view]], clusters)),
    paste0("href=\"#", cluster_anchor(view, clusters), "\"")
  )
}

# A fit for each level, or each mode of an array.
report_views <- function(fit) {
  if (inherits(fit, "covclust_array")) {
    return(mode_views(fit))
  }
  levels <- seq_len(level_count(fit))
  names <- vapply(levels, level_name, "", fit)
  stats::setNames(
    lapply(levels, at_level, fit = fit),
    paste0("Level ", levels, if (length(levels) > 1) paste(":", names))
  )
}

# The `findings` are about the level that `fit` shows.
cluster_sections <- function(fit, views, findings) {
  has_levels <- !inherits(fit, "covclust_array")
  parents <- if (has_levels) lapply(views, cluster_parents)
  unlist(lapply(seq_along(views), function(view) {
    members <- shown_members(views[[view]])
    tested <- has_levels && view == shown_level(fit)
    table <- cluster_table(views[[view]])
    vapply(seq_along(members), function(k) {
      content <- c(
        tag("h3", paste0(
          "Cluster ", k, section_name(views[[view]], k),
          if (length(views) > 1) tag("small", escape_html(names(views)[view]))
        )),
        tag("p", c(
          cluster_facts(table[k, ], members[[k]]),
          if (tested) holding_facts(findings, k),
          if (has_levels) relatives(views, parents, view, k)
        )),
        if (tested) cluster_findings(findings, k),
        tag("h4", "Members and loadings"), loadings_list(members[[k]]),
        tag("p", tag("a", "Back to the table", "href=\"#clusters\""))
      )
      tag(
        "section", paste(content, collapse = "\n"),
        paste0("class=\"cluster\" id=\"", cluster_anchor(view, k), "\"")
      )
    }, character(1))
  }))
}

section_name <- function(view, k) {
  caption <- cluster_captions(view, k)
  if (caption != k) paste0(": ", escape_html(caption))
}

cluster_facts <- function(row, members) {
  known <- Filter(is.finite, c(alpha = row$alpha, omega = row$omega))
  hubs <- utils::head(names(members), section_rows)
  paste0(
    count_of(length(members), "member"), ". Hubs: ",
    paste(tag("strong", escape_html(hubs)), collapse = ", "), ".",
    if (isTRUE(row[["samples"]] > 0)) {
      paste0(" Carried by about ", count_of(round(row$samples), "sample"), ".")
    },
    if (length(known) > 0) {
      paste0(
        " Reliability of their sum: ",
        paste(names(known), sprintf("%.2f", known), collapse = ", "), "."
      )
    }
  )
}

holding_facts <- function(findings, k) {
  own <- function(result, column) result[[column]][result$cluster == k]
  c(
    sprintf("Stability: %.2f.", own(findings$stability, "stability")),
    sprintf("Preservation: z = %.1f.", own(findings$preservation, "z"))
  )
}

relatives <- function(views, parents, view, k) {
  parent <- parents[[view]][k]
  children <- if (view < length(views)) which(parents[[view + 1]] == k)
  c(
    if (isTRUE(parent > 0)) {
      paste0(
        "Parent, at the broader level: ", cluster_link(views, view - 1, parent),
        "."
      )
    },
    if (length(children) > 0) {
      paste0(
        "Children, at the finer level: ",
        paste(cluster_link(views, view + 1, children), collapse = ", "), "."
      )
    }
  )
}

loadings_list <- function(members) {
  items <-
    paste0(escape_html(names(members)), sprintf(" <em>%.2f</em>", members))
  tag("ul", paste0("<li>", items, collapse = ""), "class=\"loadings\"")
}

cluster_findings <- function(findings, k) {
  best <- function(tests, most = 1) {
    rows <- which(tests$cluster == k & tests$p_adjusted <= most)
    as.data.frame(tests)[
      utils::head(rows[order(tests$p_adjusted[rows])], section_rows), ,
      drop = FALSE
    ]
  }
  table <- function(tests, columns) {
    columns <- columns[intersect(names(columns), names(tests))]
    html_table(stats::setNames(tests[names(columns)], columns))
  }
  traits <- if (!is.null(findings$traits)) best(findings$traits)
  sets <- if (!is.null(findings$enrichment)) best(findings$enrichment, 0.05)
  effects <- if (!is.null(findings$design)) best(findings$design)
  if (NROW(traits) > 0) traits$trait <- trait_captions(traits)
  c(
    findings$pictures[[k]],
    if (NROW(traits) > 0) {
      c(tag("h4", "Traits"), table(traits, trait_columns[-1]))
    },
    if (NROW(effects) > 0) {
      c(tag("h4", "Design"), table(effects, design_headings[-1]))
    },
    if (NROW(sets) > 0) {
      if (!is.null(sets$members)) sets$members <- cut_list(sets$members, 120)
      columns <- c(direction = "Carried by", members = "Members")
      c(
        tag("h4", "Enriched sets"),
        table(sets, c(enrichment_columns[-1], columns))
      )
    }
  )
}
