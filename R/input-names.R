# The names of variables and samples: made unique, and found in other data.

# Without letter case, an Ensembl version, or what make.names() changes.
name_keys <- function(names) {
  names <- sub("^(ENS[A-Z]*[0-9]+)\\.[0-9]+$", "\\1", toupper(as_utf8(names)))
  make.names(names)
}

# `theirs`, with our spelling for each name that answers to just one of `ours`.
# Unless they may be `repeated`, two of theirs never get the same.
respell <- function(theirs, ours, arg, repeated = FALSE) {
  open <- which(!theirs %in% ours & !is.na(theirs))
  if (length(open) == 0 || (!repeated && all(ours %in% theirs))) {
    return(theirs)
  }
  single <- function(keys) replace(keys, keys %in% keys[duplicated(keys)], NA)
  keys <- if (repeated) name_keys(theirs) else single(name_keys(theirs))
  ours <- unique(ours)
  places <- match(keys[open], single(name_keys(ours)), incomparables = NA)
  changed <- open[!is.na(places)]
  places <- places[!is.na(places)]
  if (length(changed) > 0) {
    inform(
      "Matching ", count_of(length(changed), "name"), " of `", arg, "` in ",
      "another spelling, such as ", name_list(theirs[changed[1]]), " to ",
      name_list(ours[places[1]]), "."
    )
  }
  replace(theirs, changed, ours[places])
}

# Numbers become the same text whatever their type: 100000, never 1e+05.
as_ids <- function(x) {
  if (!is.numeric(x) || is.object(x)) {
    return(as.character(x))
  }
  distinct <- unique(x[!is.na(x)])
  sprintf("%.16g", as.double(distinct))[match(x, distinct)]
}

repair_names <- function(names, count, noun = "variable") {
  fallback <- sprintf("V%d", seq_len(count))
  if (is.null(names)) {
    return(fallback)
  }
  names <- as.character(names)
  empty <- is.na(names) | !nzchar(names)
  if (!any(empty) && !anyDuplicated(names)) {
    return(names)
  }
  # Given names come first, so that a made-up one never displaces them.
  repaired <- replace(names, empty, fallback[empty])
  repaired[order(empty)] <- make.unique(repaired[order(empty)])
  changed <- empty | repaired != names
  inform(
    "Made ", count_of(sum(changed), paste("repeated or empty", noun, "name")),
    " unique: ", name_list(repaired[changed]), "."
  )
  repaired
}

abort_repeated <- function(names, arg) {
  abort(
    "names", "Several variables are called ", name_list(unique(names)),
    ", and `", arg, "` has its variables in another order, so they cannot be ",
    "told apart. Give them unique names."
  )
}

# Those of the `wanted` variables that the table has.
present_variables <- function(wanted, table) {
  absent <- setdiff(wanted, table$variables)
  if (length(absent) == length(wanted)) {
    locate_variables(wanted, table$variables, table$arg)
  } else if (length(absent) > 0) {
    inform(
      "`", table$arg, "` lacks ", big_number(length(absent)), " of the ",
      big_number(length(wanted)), " members: ", name_list(absent),
      ". Clusters are scored from the rest, and get NA if none is left."
    )
  }
  setdiff(wanted, absent)
}

locate_variables <- function(wanted, present, arg) {
  columns <- match(wanted, present)
  if (anyNA(columns)) {
    abort(
      "names", "`", arg, "` lacks ", count_of(sum(is.na(columns)), "variable"),
      " of the fit: ", name_list(wanted[is.na(columns)]), "."
    )
  }
  columns
}

check_shared <- function(shared, present, arg = "newdata") {
  if (length(shared) < min_variables) {
    abort(
      "names", "`", arg, "` has ", count_of(length(shared), "variable"),
      " of the fit; at least ", min_variables, " are needed. Its names begin ",
      name_list(present, 3), "."
    )
  }
}

name_cells <- function(cells, shape) {
  places <- arrayInd(utils::head(cells, 5), lengths(shape))
  levels <- lapply(seq_along(shape), function(m) shape[[m]][places[, m]])
  text <- paste0("[", do.call(paste, c(levels, sep = ", ")), "]")
  name_list(text, quote = "", count = length(cells))
}

# The nodes of both sides. Where those share a name, all get their side's
# prefix.
side_names <- function(first, second, prefixes) {
  if (any(first %in% second)) {
    first <- paste0(prefixes[1], "_", first)
    second <- paste0(prefixes[2], "_", second)
  }
  list(
    nodes = repair_names(c(first, second), length(c(first, second)), "node"),
    sides = rep(0:1, c(length(first), length(second)))
  )
}

# An index from an index or a name; by default the last.
choose_dimension <- function(which, names, count, arg = "along") {
  if (is_string(which) && which %in% names) {
    return(match(which, names))
  }
  if (is.character(which) && any(nzchar(names))) {
    abort_argument(arg, paste("one of", name_list(names, Inf)), which)
  }
  check_whole(which %||% count, highest = count, arg = arg)
}
