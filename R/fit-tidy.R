#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' A fit as data frames, a count or a tree
#'
#' @description
#' * `tidy()` gives a row for each variable, or for each cluster. A variable
#'   that [love()] puts in several clusters has a row for each.
#' * `as.data.frame()` gives the table of variables too, so
#'   `write.csv(fit, file)` saves it.
#' * `glance()` gives one row for the fit, or one for each mode of an array.
#' * `augment()` adds the cluster scores to a data frame of samples, or the edge
#'   probabilities to one of pairs of nodes.
#' * `nobs()` gives the number of samples, or of nodes.
#' * `as.hclust()` gives a tree. For [covclust()] and [love()] its leaves are
#'   the clusters, joined by the correlations of their factors. For a [cod()] or
#'   [cod_array()] fit that was cut from a tree, they are the variables.
#'
#' @param x,object A `covclust_fit`.
#' @param level A string: whether the rows are each a `"variable"` or a
#'   `"cluster"`. For another of the fit's levels, call [at_level()] first.
#' @param data `NULL`, or data as for `predict()`. The columns of a data frame
#'   or matrix of samples are kept, and so is the sample annotation of a
#'   Bioconductor container.
#' @param newdata The same as `data`, under the name that broom uses.
#' @param along For an array, as in [cod_array-methods].
#' @inheritParams hub_variables
#' @inheritParams predict.covclust_variables
#' @return
#' * `tidy()`: each `variable`, in the order of the input, with its `cluster` (0
#'   if it has none) and its `strength`, which says how closely it follows that
#'   cluster (see [hub_variables()]); or the table of
#'   [summary()][print.covclust_fit]. Arrays add the `mode`.
#' * `glance()`: `estimator`, `method`, `n`, `variables`, `k` and `unassigned`.
#' * `augment()`: `data` with the columns `.cluster_1` and so on, or `.fitted`
#'   for a network. After [name_clusters()], each score is also there under its
#'   name, such as `.Anxiety`. Omitted samples get `NA`. Without `data`, it is
#'   `tidy()`.
#' @family ways to read a fit
#' @examples
#' set.seed(1)
#' x <- simulate_blocks(n = 200, p = 9, k = 3)$x
#' fit <- cod(x, linkage = "complete")
#' tidy(fit)
#' glance(fit)
#' head(augment(fit, x), 2)
#' cutree(as.hclust(fit), 2)
#' @name covclust-tidiers
#' @export
tidy.covclust_fit <- function(x, level = c("variable", "cluster"), ...) {
  check_tidy_dots(...)
  by_mode(
    x, if (check_choice(level) == "cluster") cluster_table else variable_table
  )
}

#' @rdname covclust-tidiers
#' @export
as.data.frame.covclust_fit <- function(x, ...) tidy(x)

# Packages that call tidy() pass these on whatever the model.
check_tidy_dots <- function(...) {
  if (isTRUE(list(...)[["conf.int"]])) {
    abort("unsupported", "A fit has no confidence intervals.")
  }
  others <-
    setdiff(...names() %||% character(...length()), c("conf.int", "conf.level"))
  if (length(others) > 0) {
    abort(
      "argument", "Unknown argument ", name_list(others[1], quote = "`"),
      ". The arguments are `x`, `level`."
    )
  }
}

variable_table <- function(fit) {
  alone <- unassigned(fit)
  rows <- rbind(
    member_table(fit)[c("variable", "cluster", "strength")],
    data.frame(
      variable = alone, cluster = integer(length(alone)),
      strength = numeric(length(alone))
    )
  )
  rows <-
    rows[order(match(rows$variable, names(fit$labels)), -abs(rows$strength)), ]
  rownames(rows) <- NULL
  rows
}

#' @rdname covclust-tidiers
#' @export
glance.covclust_fit <- function(x, ...) {
  check_dots_empty(...)
  method <- x$settings$method %||%
    if (x$estimator == "covclust") "refined" else "published"
  by_mode(x, function(view) {
    data.frame(
      estimator = x$estimator, method = method, n = x$n,
      variables = length(view$labels),
      k = view$k, unassigned = length(unassigned(view))
    )
  })
}

#' @rdname covclust-tidiers
#' @export
augment.covclust_fit <- function(x, data = NULL, ..., adjust = NULL, na = NULL,
                                 assay = NULL, along = NULL, newdata = NULL,
                                 variables_in = NULL) {
  check_dots_empty(...)
  data <- newdata %||% data
  check_fit(x)
  if (is.null(data)) {
    return(tidy(x))
  }
  if (inherits(x, "covclust_pabm")) {
    chances <- stats::predict(x, data)
    return(with_columns(data, list(.fitted = chances)))
  }
  scored <- score_samples(read_later(x, data, "data"))
  rows <- match(seq_len(scored$table$count), scored$table$rows)
  scores <- scored$scores[rows, , drop = FALSE]
  is_array <- inherits(x, "covclust_array")
  clusters <- if (is_array) block_names(x$k) else seq_len(x$k)
  colnames(scores) <- sprintf(".cluster_%s", clusters)
  # Programs may rely on the numbered columns, so the named ones come beside.
  titles <- sprintf(".%s", x[["cluster_names"]])
  named <- which(!titles %in% colnames(scores))
  scores <- cbind(
    scores, `colnames<-`(scores[, named, drop = FALSE], titles[named])
  )
  rownames(scores) <- scored$table$samples
  plain <- is.matrix(data) && startsWith(scored$table$source %||% "", "columns")
  kept <- if (plain) data else scored$table$annotation
  if (is_array || is.null(kept)) {
    return(as.data.frame(scores))
  }
  with_columns(kept, scores)
}

with_columns <- function(data, columns) {
  data <- as.data.frame(data)
  columns <- as.list(as.data.frame(columns))
  data[names(columns)] <- columns
  data
}

#' @rdname covclust-tidiers
#' @importFrom stats nobs
#' @export
nobs.covclust_fit <- function(object, ...) check_fit(object)$n

#' @rdname covclust-tidiers
#' @importFrom stats as.hclust
#' @export
as.hclust.covclust_fit <- function(x, ..., mode = NULL) {
  check_dots_empty(...)
  fit_tree(one_clustering(x, mode))
}
