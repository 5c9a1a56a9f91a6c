# The folders of counts that 10x Genomics' Cell Ranger writes.

# `path` is the folder, or the matrix in it. GEO puts a prefix before each name.
read_10x <- function(path, reading) {
  matrix <- if (dir.exists(path)) {
    list.files(path, "matrix\\.mtx(\\.gz)?$", full.names = TRUE)
  } else {
    path
  }
  beside <- function(names) {
    prefix <- sub("(matrix)?\\.mtx(\\.gz)?$", "", matrix[1])
    endings <- outer(names, c(".tsv.gz", ".tsv"), paste0)
    Find(file.exists, paste0(prefix, endings))
  }
  files <- c(matrix, beside(c("features", "genes")), beside("barcodes"))
  if (length(matrix) != 1 || length(files) != 3) {
    abort(
      "file", name_list(path), " does not have one each of matrix.mtx, ",
      "features.tsv and barcodes.tsv, as a 10x folder does.",
      if (length(matrix) == 1) {
        sprintf(" Without them, pass `Matrix::readMM(%s)`.", deparse(matrix))
      }
    )
  }
  values <- read_matrix_market(matrix)
  fields <- lapply(files[2:3], function(file) {
    strsplit(Filter(nzchar, read_text_lines(file)), "\t", fixed = TRUE)
  })
  if (!identical(lengths(fields), dim(values))) {
    abort(
      "file", "The features and barcodes of ", name_list(path), " are not as ",
      "many as its matrix has rows and columns."
    )
  }
  field <- function(rows, j) vapply(rows, function(x) x[min(j, length(x))], "")
  dimnames(values) <- list(field(fields[[1]], 2), field(fields[[2]], 1))
  values <- only_genes(matrix_values(values, "file"), field(fields[[1]], 3))
  new_data(values, "a 10x folder", "counts")
}

# Antibodies and guides are counted on other scales.
only_genes <- function(values, kinds) {
  genes <- kinds == "Gene Expression"
  if (!any(genes) || all(genes)) {
    return(values)
  }
  inform("Leaving out ", count_of(sum(!genes), "feature"), " of other kinds.")
  values[genes, , drop = FALSE]
}

read_matrix_market <- function(path) {
  with_reader(path, {
    sizes <- grep("^[^%]", readLines(path, 1000, warn = FALSE), value = TRUE)[1]
    check_file_memory(path, 2 * sum(scan(text = sizes, quiet = TRUE)))
    Matrix::readMM(path)
  })
}
