# Each cluster's small pictures. They are written as SVG, since a page may have
# hundreds, and must need no other package.

# A box or a column stands for so many samples at least, so that no sample's
# values are given away.
least_pooled <- 3

# The most members and columns of a profile.
profile_shape <- c(members = 15, columns = 60)

# For each cluster its profile, and its scores by its closest trait.
cluster_pictures <- function(later, findings, traits) {
  scored <- later$scored
  if (is.null(scored)) {
    return(NULL)
  }
  fit <- later$fit
  frame <- known_traits(scored$table, traits, findings$design)
  members <- profile_members(fit, scored, profile_shape[["members"]])
  shown <- lapply(seq_along(frame), function(j) {
    tryCatch(
      plotted_samples(scored, frame[j], "traits"),
      covclust_error = function(error) NULL
    )
  })
  closest <- closest_traits(findings, names(frame), fit$k)
  batch <-
    max(values_per_batch %/% (nrow(scored$scores) * profile_shape[[1]]), 1)
  batches <- split(seq_len(fit$k), (seq_len(fit$k) - 1) %/% batch)
  unlist(lapply(unname(batches), function(clusters) {
    wanted <- unique(names(unlist(members[clusters])))
    values <- if (length(wanted) > 0) {
      suppressMessages(variable_values(later, wanted, scored$table$rows))
    }
    lapply(clusters, function(k) {
      own <- shown[closest[k]][[1]] %||% plotted_samples(scored, NULL)
      rows <- match(own$rows, scored$table$rows)
      if (length(members[[k]]) > 0) {
        some <- values[rows, names(members[[k]]), drop = FALSE]
        c(profile_picture(some, own, fit, k), score_boxes(own, k))
      }
    })
  }), recursive = FALSE)
}

# The values of the traits and of the design's variables, if they are at hand.
known_traits <- function(table, traits, design) {
  tested <- inherits(traits, "covclust_traits")
  read <- function(spec) {
    if (length(spec) > 0) {
      as.list(suppressMessages(read_annotation(spec, table, "traits")))
    }
  }
  names <- c(if (tested) traits$trait, attr(design, "design")$variables)
  c(if (!tested) read(traits), read(intersect(names, names(table$annotation))))
}

# For each cluster the place among `names` of the trait, or else of the design's
# variable, with its smallest p-value.
closest_traits <- function(findings, names, k) {
  tests <- findings$traits
  places <- match(tests$trait, names)
  if (all(is.na(places)) && length(names) > 0) {
    tests <- findings$design
    longest <- order(-nchar(names))
    places <- vapply(as.character(tests$term), function(term) {
      longest[startsWith(term, names[longest])][1]
    }, integer(1))
  }
  if (all(is.na(places))) {
    return(rep(NA_integer_, k))
  }
  ranked <- order(is.na(places), tests$p_value %||% tests$p_adjusted)
  places[ranked][match(seq_len(k), tests$cluster[ranked])]
}

svg_figure <- function(shapes, width, height, caption) {
  size <- sprintf(
    "width=\"%1$d\" viewBox=\"0 0 %1$d %2$d\" role=\"img\"", width, height
  )
  tag("figure", paste0(
    tag("svg", paste(shapes, collapse = ""), size), tag("figcaption", caption)
  ))
}

svg_text <- function(x, y, text, width = 22, extra = "") {
  paste0(
    sprintf("<text x=\"%.0f\" y=\"%.0f\"%s>", x, y, extra),
    escape_html(display_names(text, width)), "</text>",
    recycle0 = TRUE
  )
}

profile_picture <- function(values, shown, fit, k) {
  profile <- new_profile(
    values, shown$scores[, k], shown$traits, profile_shape[["columns"]],
    least_pooled
  )
  values <- profile$values
  if (nrow(values) < 2) {
    return(NULL)
  }
  scale <- colour_scale(values, TRUE)
  step <- scale$range[2] / 6
  colours <- scale$colour(round(values / step) * step)
  cells <- split(sprintf("M%d %dh1", row(values) - 1, col(values)), colours)
  width <- 600 / nrow(values)
  bottom <- 15 * ncol(values)
  runs <- if (length(profile$traits) > 0) level_runs(profile$traits[[1]])
  room <- width * (runs$to - runs$from)
  names <- levels(profile$traits[1][[1]])[runs$level]
  shapes <- c(
    sprintf("<g transform=\"matrix(%.3f 0 0 15 170 -7.5)\">", width),
    sprintf(
      "<path stroke=\"%s\" d=\"%s\"/>", sub("grey70", "#b3b3b3", names(cells)),
      vapply(cells, paste, "", collapse = "")
    ),
    "</g>",
    svg_text(
      164, 15 * seq_len(ncol(values)) - 3, shown_names(fit, colnames(values))
    ),
    sprintf(
      "<path class=\"rule\" d=\"M%.0f 0v%d\"/>", 170 + width * runs$from[-1],
      bottom + 6
    ),
    unlist(Map(function(x, name, room) {
      turned <- sprintf(" transform=\"rotate(-30 %.0f %d)\"", x, bottom + 14)
      if (7 * nchar(name) < room) turned <- " class=\"middle\""
      if (room >= 20) svg_text(x, bottom + 14, name, 18, turned)
    }, 170 + width * runs$from + room / 2, names, room))
  )
  caption <- paste0(
    "Profile of the ", count_of(ncol(values), "strongest member"),
    ", from blue (", signif(scale$range[1], 2), " standard deviations) to ",
    "red (", signif(scale$range[2], 2), "). Samples are ordered by ",
    paste0(escape_html(names(profile$traits)), ", then by ", recycle0 = TRUE),
    "score",
    ". A column is the mean of ", least_pooled, " or more."
  )
  turned <- any(7 * nchar(names) >= room)
  svg_figure(shapes, 780, bottom + if (turned) 75 else 20, caption)
}

# The quartiles of the scores in each group of the trait.
score_boxes <- function(shown, k) {
  if (length(shown$traits) == 0) {
    return(NULL)
  }
  shown$scores <- shown$scores[, k, drop = FALSE]
  shown$traits[[1]] <- trait_groups(shown$traits[[1]])
  points <- unit_points(shown)
  known <- !is.na(points$scores)
  groups <- split(points$scores[known], points$traits[[1]][known])
  groups <-
    utils::head(groups[lengths(groups) >= least_pooled], max_named_items)
  if (length(groups) == 0) {
    return(NULL)
  }
  q <- vapply(groups, stats::quantile, numeric(3), 1:3 / 4)
  x <- round(170 + 300 * (q - min(q)) / max(diff(range(q)), 1e-300))
  y <- 20 * seq_along(groups)
  shapes <- paste0(svg_text(160, y - 5, names(groups)), sprintf(
    "<path class=\"box\" d=\"M%d %dH%dv14H%dzM%d %dv14\"/>", x[1, ], y - 17,
    x[3, ], x[1, ], x[2, ], y - 17
  ))
  svg_figure(shapes, 480, max(y), paste0(
    "Scores by ", escape_html(names(shown$traits)), ": median and quartiles",
    if (!is.null(points$units)) " of the units' means", ", from ",
    signif(min(q), 2), " to ", signif(max(q), 2), "."
  ))
}
