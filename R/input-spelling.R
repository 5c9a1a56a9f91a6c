# Names that are spelt in two ways.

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
