# How a fit stores the levels that it does not show. Of the one that it shows,
# its `levels` keep only `k`.

# The `fields` of a fit, without the variables' names, which the fit has anyway.
pack_level <- function(fit, fields) {
  variables <- names(fit[["labels"]])
  lapply(stats::setNames(nm = fields), function(field) {
    x <- fit[[field]]
    if (is.atomic(x) && !is.null(variables) && identical(names(x), variables)) {
      structure(unname(x), by_variable = TRUE)
    } else {
      pack_matrix(x)
    }
  })
}

unpack_field <- function(x, variables) {
  if (isTRUE(attr(x, "by_variable"))) {
    stats::setNames(as.vector(x), variables)
  } else {
    unpack_matrix(x)
  }
}

# Matrices that are mostly zeros are stored by their other entries.
pack_matrix <- function(x) {
  if (!is.matrix(x) || anyNA(x) || sum(x != 0) >= length(x) / 2) {
    return(x)
  }
  places <- which(x != 0)
  list(packed_places = places, values = x[places], shape = attributes(x))
}

unpack_matrix <- function(x) {
  if (!identical(names(x), c("packed_places", "values", "shape"))) {
    return(x)
  }
  values <- replace(numeric(prod(x$shape$dim)), x$packed_places, x$values)
  attributes(values) <- x$shape
  values
}
