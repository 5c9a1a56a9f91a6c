# How a fit stores the levels that it does not show. Of the one that it shows,
# its `levels` keep only `k`.

# The `fields` of a fit, without the variables' names, which the fit has anyway.
pack_level <- function(fit, fields) {
  variables <- names(fit[["labels"]])
  lapply(stats::setNames(nm = fields), function(field) {
    x <- fit[[field]]
    if (is.atomic(x) && !is.null(variables) && identical(names(x), variables)) {
      structure(pack_values(unname(x)), by_variable = TRUE)
    } else if (is.matrix(x)) {
      pack_values(x)
    } else {
      x
    }
  })
}

unpack_field <- function(x, variables) {
  values <- unpack_values(x)
  if (!isTRUE(attr(x, "by_variable"))) {
    return(values)
  }
  stats::setNames(as.vector(values), variables)
}

# Numbers that are mostly 0, or mostly 1, are stored by their other entries.
pack_values <- function(x) {
  if (!is.numeric(x) || anyNA(x)) {
    return(x)
  }
  rest <- as.vector(!is.matrix(x) && sum(x == 1) > length(x) / 2, typeof(x))
  places <- which(x != rest)
  if (length(places) >= length(x) / 2) {
    return(x)
  }
  list(
    packed_places = places, values = x[places], shape = attributes(x),
    rest = rest, length = length(x)
  )
}

# Format 3 packed only matrices, whose rest is 0.
unpack_values <- function(x) {
  if (!is.list(x) || !identical(names(x)[1], "packed_places")) {
    return(x)
  }
  values <- rep(x$rest %||% 0, x$length %||% prod(x$shape$dim))
  values[x$packed_places] <- x$values
  attributes(values) <- x$shape
  values
}
