# Gene sets, from a list, a table or a GMT file.

# A named list of character vectors. `known` holds the names of the variables.
read_sets <- function(sets, known = NULL) {
  if (is_string(sets)) {
    sets <- read_gmt(sets, known)
  } else if (is.data.frame(sets) && ncol(sets) == 2) {
    sets <- split(sets[[2]], as_ids(sets[[1]]))
  }
  if (!is_named_sets(sets)) {
    abort_argument("sets", paste(
      "a named list, a data frame of sets and their members, or the path of a",
      "GMT file"
    ), sets)
  }
  stats::setNames(
    lapply(sets, as_ids), repair_names(names(sets), length(sets), "set")
  )
}

is_named_sets <- function(sets) {
  is.list(sets) && !is.data.frame(sets) && !is.null(names(sets)) &&
    all(vapply(sets, function(x) is.null(x) || is.atomic(x), logical(1)))
}

# Each line has a set's name, a description and its members, between tabs.
read_gmt <- function(path, known) {
  lines <- read_text_lines(path)
  places <- grep("[^[:space:]\"]", lines)
  fields <- lapply(strsplit(lines[places], "\t", fixed = TRUE), unquote_fields)
  if (lacks_descriptions(fields, known)) {
    inform("The sets have no descriptions, so their second cells are members.")
    fields <- lapply(fields, append, "", 1)
  }
  # A title or a comment is a line with no members.
  is_set <- lengths(lapply(fields, function(x) which(nzchar(x[-(1:2)])))) > 0 &
    !startsWith(lines[places], "#")
  if (!any(is_set)) {
    abort(
      "type", name_list(path), " is no GMT file: no line has a name, a ",
      "description and members, separated by tabs. Save it as tab-delimited ",
      "text."
    )
  }
  if (!all(is_set)) {
    inform(
      "Skipping ", count_of(sum(!is_set), "line"), " with no set: ",
      name_list(places[!is_set], quote = ""), "."
    )
  }
  fields <- fields[is_set]
  # Enrichr's libraries put a weight after each member.
  members <- lapply(
    fields, function(x) setdiff(sub(",[0-9]\\.[0-9]+$", "", x[-(1:2)]), "")
  )
  stats::setNames(members, vapply(fields, `[`, "", 1))
}

# As spreadsheets pad and quote them.
unquote_fields <- function(fields) {
  odd <- grepl("^[\\h\"]|\\h$", fields, perl = TRUE)
  x <- trimws(fields[odd], whitespace = "\\h")
  quoted <- grepl("^\".*\"$", x)
  x[quoted] <- gsub("\"\"", "\"", substr(x[quoted], 2, nchar(x[quoted]) - 1))
  replace(fields, odd, trimws(x, whitespace = "\\h"))
}

# Whether the second cells are `known` about as often as the third, and are not
# the sets' own names again.
lacks_descriptions <- function(fields, known) {
  keys <- lapply(1:3, function(j) name_keys(vapply(fields, `[`, "", j)))
  found <- lapply(keys, `%in%`, name_keys(known))
  sum(found[[2]] & keys[[1]] != keys[[2]]) > sum(found[[3]]) / 2
}
