# Matrices in HDF5, from AnnData and 10x Genomics, and in both forms of BIOM.

read_hdf5 <- function(path, reading) {
  with_reader(path, package = "HDF5Array", suppressWarnings({
    # Where both share one HDF5 library, as on Debian, HDF5Array turns off the
    # errors of rhdf5 and yet relies on them.
    rhdf5::h5errorHandling()
    found <- rhdf5::h5ls(path, recursive = 3, datasetinfo = FALSE)
    places <- sub("^/*", "", file.path(found$group, found$name))
    ten_x <- dirname(grep("^[^/]*/barcodes$", places, value = TRUE))
    if (all(c("obs", "var") %in% places)) {
      read_h5ad(path, places, reading)
    } else if (length(ten_x) > 0) {
      read_10x_hdf5(path, places, chosen_part(ten_x, reading))
    } else if ("observation/ids" %in% places) {
      read_biom_hdf5(path)
    } else {
      abort_file(
        path, "is HDF5, but not h5ad, BIOM or from 10x. `rhdf5::h5ls(",
        deparse(path), ")` lists its parts. Pass one by ",
        "`HDF5Array::HDF5Array()`.",
        kind = "type"
      )
    }
  }))
}

# The first of the `parts`, unless `sheet` names another.
chosen_part <- function(parts, reading) {
  known <- intersect(reading$known$sheet, parts)
  part <- reading$sheet %||% c(known, parts)[1]
  if (is.numeric(part)) part <- parts[part]
  if (!part %in% parts) {
    abort_argument("sheet", paste("one of", name_list(parts)), reading$sheet)
  }
  if (length(parts) > 1 && is.null(c(reading$sheet, reading$fitted))) {
    inform(
      "Of ", name_list(parts), ", reading ", name_list(part),
      ". `sheet` names another."
    )
  }
  part
}

read_part_of <- function(path, place) {
  rhdf5::h5read(path, place, bit64conversion = "double", read.attributes = TRUE)
}

# So many values are read at once. More stay on disk.
most_loaded_values <- 1e7

# `stored` counts the values that the file holds.
loaded_if_small <- function(values, stored) {
  if (stored > min(most_loaded_values, memory_limit() / 100)) {
    values
  } else if (DelayedArray::is_sparse(values)) {
    matrix_values(methods::as(values, "CsparseMatrix"), "file")
  } else {
    as.matrix(values)
  }
}

stored_length <- function(path, group) {
  length(HDF5Array::HDF5Array(path, paste0(group, "/data")))
}

# Cell Ranger 3 has one group, "matrix". Before, there was one for each genome.
read_10x_hdf5 <- function(path, places, group) {
  field <- function(...) {
    place <- intersect(paste0(group, "/", c(...)), places)
    if (length(place) > 0) as.vector(read_part_of(path, place[1]))
  }
  values <- HDF5Array::TENxMatrix(path, group)
  values <- loaded_if_small(values, stored_length(path, group))
  dimnames(values) <-
    list(field("features/name", "gene_names"), field("barcodes"))
  values <- only_genes(values, field("features/feature_type"))
  data <- new_data(values, "10x's HDF5", "counts")
  replace(data, "reading", list(list(sheet = group)))
}

# As in other containers, a layer called "counts" comes first.
read_h5ad <- function(path, places, reading) {
  layers <- basename(grep("^layers/[^/]*$", places, value = TRUE))
  parts <- c(
    intersect("counts", layers), intersect("X", places), layers,
    "raw"["raw/X" %in% places]
  )
  part <- chosen_part(unique(parts), reading)
  place <- switch(part, X = "X", raw = "raw/X", paste0("layers/", part))
  values <- if (paste0(place, "/indptr") %in% places) {
    values <- HDF5Array::H5SparseMatrix(path, place)
    loaded_if_small(values, stored_length(path, place))
  } else {
    values <- HDF5Array::HDF5Array(path, place)
    loaded_if_small(values, length(values))
  }
  cells <- h5ad_frame(path, "obs")
  genes <- h5ad_frame(path, if (part == "raw") "raw/var" else "var")
  dimnames(values) <- list(genes$index, cells$index)
  transform <- if (holds_counts(values)) "counts" else "none"
  data <- new_data(values, "an h5ad file", transform, cells$columns)
  replace(data, "reading", list(list(sheet = part)))
}

# The `index` and the other `columns` of one of AnnData's data frames.
h5ad_frame <- function(path, place) {
  parts <- read_part_of(path, place)
  index <- c(rhdf5::h5readAttributes(path, place)[["_index"]], names(parts))[1]
  names <- stats::setNames(nm = setdiff(names(parts), "__categories"))
  columns <- lapply(names, function(name) {
    h5ad_column(parts[[name]], parts[["__categories"]][[name]])
  })
  count <- length(columns[[index]])
  others <- columns[names != index & lengths(columns) == count]
  list(index = as_ids(columns[[index]]), columns = list2DF(others, count))
}

# Before AnnData 0.8, the `categories` stood apart from their codes.
h5ad_column <- function(x, categories = NULL) {
  if (is.list(x) && !is.null(x[["mask"]])) {
    return(replace(h5ad_column(x$values), h5ad_column(x$mask), NA))
  }
  if (is.list(x)) {
    categories <- x[["categories"]]
    x <- x[["codes"]]
  }
  if (is.null(categories)) {
    # Truth values are stored as a factor, and bytes come as raw.
    if (is.raw(x)) x <- as.integer(x)
    return(if (is.factor(x)) as.logical(x) else as.vector(x))
  }
  labels <- as_ids(h5ad_column(categories))
  factor(as.integer(x), seq_along(labels) - 1, labels)
}

# biomformat would hold every zero of it.
read_biom_hdf5 <- function(path) {
  check_file_memory(path, 2 * stored_length(path, "sample/matrix"))
  samples <- read_part_of(path, "sample")
  names <- list(c(read_part_of(path, "observation/ids")), c(samples$ids))
  slots <- lapply(samples$matrix, as.vector)
  values <- Matrix::sparseMatrix(
    i = slots$indices + 1, p = slots$indptr, x = as.double(slots$data),
    dims = lengths(names), dimnames = names
  )
  sheet <- Filter(\(x) length(x) == ncol(values), as.list(samples$metadata))
  biom_data(values, lapply(sheet, as.vector))
}

read_biom_json <- function(path, reading) {
  check_file_memory(path, 2 * file.size(path))
  with_reader(path, package = "biomformat", suppressWarnings({
    biom <- biomformat::read_biom(path)
    check_file_memory(path, 2 * prod(biom$shape))
    values <- as.vector(biomformat::biom_data(biom))
    if (!is.numeric(values)) stop("its values are not numbers.")
    ids <- function(entries) vapply(entries, function(x) as_ids(x$id), "")
    names <- list(ids(biom$rows), ids(biom$columns))
    sheet <- as.list(biomformat::sample_metadata(biom))
    biom_data(array(values, lengths(names), names), sheet)
  }))
}

biom_data <- function(values, sheet) {
  annotation <- if (length(sheet) > 0) typed_columns(sheet)
  new_data(values, "a BIOM file", "clr", annotation)
}
