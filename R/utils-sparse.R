# Operations that serve a double matrix and a dgCMatrix alike.

is_sparse <- function(x) isS4(x) && methods::is(x, "sparseMatrix")

stored_values <- function(x) if (is_sparse(x)) x@x else x

stored_count <- function(x) length(stored_values(x))

with_values <- function(template, values) {
  if (!is_sparse(template)) {
    return(values)
  }
  template@x <- values
  template
}

scale_columns <- function(x, factors) {
  sizes <- if (is_sparse(x)) diff(x@p) else rep.int(nrow(x), length(factors))
  # This is several times faster than rep(each = ).
  with_values(x, stored_values(x) * rep.int(unname(factors), sizes))
}

# `logged` takes log(1 + x) of the result.
scale_rows <- function(x, factors, runtime, logged = FALSE) {
  if (is_sparse(x)) {
    return(with_values(x, core_scale_rows(x, factors, logged, runtime)))
  }
  if (logged) log1p(x * factors) else x * factors
}

# The column of each stored entry of a sparse matrix.
entry_columns <- function(x) rep.int(seq_len(ncol(x)), diff(x@p))

# Joining sparse blocks by columns takes far less time than by rows.
join_blocks <- function(blocks) {
  if (length(blocks) == 1) {
    return(blocks[[1]])
  }
  if (!all(vapply(blocks, is_sparse, logical(1)))) {
    return(do.call(rbind, lapply(blocks, as.matrix)))
  }
  turned <- lapply(unname(blocks), Matrix::t)
  part <- function(f) unlist(lapply(turned, f))
  joined <- turned[[1]]
  joined@i <- part(function(x) x@i)
  joined@x <- part(function(x) x@x)
  joined@p <- c(0L, cumsum(part(function(x) diff(x@p))))
  joined@Dimnames[2] <- list(NULL)
  joined@Dim[2] <- length(joined@p) - 1L
  Matrix::t(joined)
}
