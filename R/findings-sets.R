# The known sets of an enrichment, and the universe from which chance draws.

# The variables' `names` in the sets, the `universe`, and the `sets` as a matrix
# with a row for each of its members.
known_sets <- function(sets, namings, view, universe) {
  sets <- read_sets(sets, unlist(namings))
  members <- unique(unlist(sets, use.names = FALSE))
  matches <- vapply(namings, function(names) {
    sum(name_keys(members) %in% name_keys(names[!is.na(names)]))
  }, integer(1))
  names <- namings[[which.max(matches)]]
  universe <- enrichment_universe(view, names, universe)
  spelt <- respell(members, c(universe), "sets", repeated = TRUE)
  if (!identical(spelt, members)) {
    places <- match(unlist(sets, use.names = FALSE), members)
    owners <- factor(rep(seq_along(sets), lengths(sets)), seq_along(sets))
    sets[] <- split(spelt[places], owners)
  }
  known <- incidence_matrix(sets, universe)
  check_names_match(known, sets, universe)
  list(names = names, universe = universe, sets = known)
}

known_terms <- function(db, namings, view, universe, ontology, keytype) {
  found <- database_keys(db, namings, keytype)
  terms <- ontology_sets(db, found, ontology)
  universe <- enrichment_universe(view, found$keys, universe)
  rows <- which(terms$genes %in% universe)
  among <- paste0(attr(universe, "among"), ", if they had any term")
  list(
    names = found$keys, universe = structure(terms$genes[rows], among = among),
    sets = terms$known[rows, , drop = FALSE]
  )
}

sets_of_size <- function(sets, range) {
  if (!is.numeric(range) || length(range) != 2 || anyNA(range)) {
    abort_argument("set_size", "two numbers", range)
  }
  sizes <- diff(sets@p)
  kept <- sizes >= max(range[1], 1) & sizes <= range[2]
  if (!any(kept)) {
    abort(
      "size", "No set has ", range[1], " to ", range[2], " members among the ",
      "variables. See `set_size`."
    )
  }
  sets[, kept, drop = FALSE]
}

# The `names` from which chance draws, and in words what they are `among`.
enrichment_universe <- function(view, names, given) {
  if (!is.null(given)) {
    own <- c(names(view$labels), view[["aliases"]])
    if (!is.atomic(given) || !any(given %in% c(names, own))) {
      abort_argument("universe", "names of the fit's variables", given)
    }
    given <- as_ids(given)
    renamed <- rep_len(names, length(own))[own %in% given]
    given <- c(given[!given %in% own], renamed)
    return(structure(setdiff(given, c(NA, "")), among = "a given universe"))
  }
  analysed <- names(view$labels) %in% known_variables(view)
  faint <- too_faint(view, analysed)
  if (any(faint)) {
    inform(
      "Leaving ", count_of(sum(faint), "variable"), " out of the universe, ",
      "since so faint ones hardly ever join a cluster. See `universe`."
    )
  }
  structure(
    setdiff(names[analysed & !faint], c(NA, "")),
    among = paste0("the variables analysed", ", less the faintest"[any(faint)])
  )
}

# Among counts, those up to the abundance below which variables join a cluster
# less than half as often as the more abundant half does. That must be far
# beyond chance.
too_faint <- function(view, analysed) {
  recipe <- updated_recipe(view)
  means <- recipe$scaling$means[match(names(view$labels), recipe$measured)]
  if (is.null(means)) {
    return(FALSE)
  }
  ranked <- intersect(order(means), which(analysed))
  joined <- view$labels[ranked] > 0
  rate <- mean(utils::tail(joined, length(joined) / 2))
  count <- which.max(c(0, cumsum(rate / 2 - joined))) - 1
  chance <- stats::pbinom(sum(joined[seq_len(count)]), count, rate)
  seq_along(means) %in% ranked[seq_len(count)] & chance < 0.01 / length(ranked)
}

known_variables <- function(fit) fit$recipe$variables %||% names(fit$labels)

# A sparse matrix with a column for each set, and 1 for its members.
incidence_matrix <- function(sets, universe) {
  rows <- match(unlist(sets, use.names = FALSE), universe)
  columns <- rep(seq_along(sets), lengths(sets))
  matrix_values(Matrix::sparseMatrix(
    rows[!is.na(rows)], columns[!is.na(rows)],
    dims = c(length(universe), length(sets)), dimnames = list(NULL, names(sets))
  ), "sets")
}

# Names are taken not to match if under this share of the variables is in a set,
# and under this share of the sets' members is a variable.
least_matching_share <- 0.1

check_names_match <- function(known, sets, universe) {
  matched <- sum(Matrix::rowSums(known) > 0)
  members <- setdiff(unlist(sets, use.names = FALSE), NA)
  if (matched >= max(
    least_matching_share * min(length(universe), length(members)), 1
  )) {
    return(invisible())
  }
  text <- paste0(
    if (matched == 0) "None" else paste(
      "Only", big_number(matched)
    ), " of the ",
    big_number(length(universe)), " variables (", name_list(universe, 2),
    ") match a member of `sets` (", name_list(members, 2), "). ",
    "Give their names in the sets as `aliases`, or by `name_variables()`."
  )
  if (matched == 0) abort("names", text) else warn(text)
}
