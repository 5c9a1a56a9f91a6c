# Containers of Bioconductor, Seurat and phyloseq. Their features are the
# variables.

# For each kind, functions that give the `names` of its assays, the features x
# samples `values` of one, and the samples' `annotation` and `sizes`. `counts`
# says whether raw counts are wanted. `offsets` are the logs of factors for each
# count, and `transform` is the class's default for an assay, or NULL.
container_kinds <- list(
  covclust_data = list(
    names = function(x) "values",
    values = function(x, which, counts) x$values,
    annotation = function(x) x[["annotation"]],
    offsets = function(x) x[["offsets"]],
    transform = function(x, assay) x$transform
  ),
  SummarizedExperiment = list(
    names = function(x) {
      assays <- SummarizedExperiment::assays(x, withDimnames = FALSE)
      names(assays) %||% character(length(assays))
    },
    values = function(x, which, counts) SummarizedExperiment::assay(x, which),
    annotation = function(x) {
      as.data.frame(SummarizedExperiment::colData(x), optional = TRUE)
    },
    sizes = function(x) SummarizedExperiment::colData(x)[["sizeFactor"]],
    offsets = function(x) experiment_offsets(x),
    transform = function(x, assay) assay_transform(x, assay)
  ),
  eSet = list(
    names = function(x) Biobase::assayDataElementNames(x),
    values = function(x, which, counts) {
      Biobase::assayDataElement(x, Biobase::assayDataElementNames(x)[which])
    },
    annotation = function(x) Biobase::pData(x),
    transform = function(x, assay) assay_transform(x, assay)
  ),
  DGEList = list(
    names = function(x) "counts",
    values = function(x, which, counts) x$counts,
    annotation = function(x) x$samples,
    sizes = function(x) x$samples$lib.size * x$samples$norm.factors,
    offsets = function(x) x[["offset"]],
    transform = function(x, assay) "counts"
  ),
  EList = list(
    names = function(x) "E",
    values = function(x, which, counts) x$E,
    annotation = function(x) x$targets
  ),
  MAList = list(
    names = function(x) "M",
    values = function(x, which, counts) x$M,
    annotation = function(x) x$targets
  ),
  Seurat = list(
    names = function(x) seurat_assays(x),
    values = function(x, which, counts) {
      seurat_values(x[[seurat_assays(x)[which]]], counts)
    },
    annotation = function(x) x[[]],
    transform = function(x, assay) {
      which <- choose_assay(assay, seurat_assays(x), TRUE, "x")
      raw <- container_kinds$Seurat$values(x, which, TRUE)
      if (holds_counts(raw)) "counts"
    }
  ),
  phyloseq = list(
    names = function(x) "counts",
    values = function(x, which, counts) {
      taxa <- phyloseq::otu_table(x)
      values <- methods::as(taxa, "matrix")
      if (phyloseq::taxa_are_rows(taxa)) values else t(values)
    },
    annotation = function(x) {
      sheet <- phyloseq::sample_data(x, errorIfNULL = FALSE)
      if (inherits(sheet, "sample_data")) {
        methods::as(
          sheet, "data.frame"
        )[phyloseq::sample_names(x), , drop = FALSE]
      }
    },
    transform = function(x, assay) "clr"
  )
)

# An assay called "counts" is read as such, unless another is asked for. Counts
# may be estimates, which are no whole numbers but run far beyond any logarithm.
assay_transform <- function(x, assay) {
  kind <- container_kinds[[container_kind(x)]]
  place <- match("counts", kind$names(x))
  if (is.na(place) || !all(assay %in% c("counts", place))) {
    NULL
  } else if (methods::is(x, "TreeSummarizedExperiment")) {
    "clr"
  } else if (holds_counts(kind$values(x, place, TRUE), estimated = TRUE)) {
    "counts"
  }
}

experiment_offsets <- function(x) {
  names <- container_kinds$SummarizedExperiment$names(x)
  # tximeta's counts hold the lengths, unless they were scaled by them.
  unscaled <- identical(x@metadata$countsFromAbundance, "no")
  lengths <- intersect(c("avgTxLength", "length"[unscaled]), names)
  if ("normalizationFactors" %in% names) {
    log(SummarizedExperiment::assay(x, "normalizationFactors"))
  } else if (length(lengths) > 0) {
    length_offsets(SummarizedExperiment::assay(x, lengths[1]))
  }
}

# Counts with what is particular to each feature taken out. The part that a
# sample's offsets share is its depth, which is left to that step.
without_offsets <- function(values, offsets, arg) {
  if (is.null(dim(offsets))) {
    return(values)
  }
  offsets <- as.matrix(offsets)
  if (!identical(dim(offsets), dim(values)) || !all(is.finite(offsets))) {
    abort("type", "`", arg, "` needs a finite offset for each of its counts.")
  }
  as.matrix(values) / exp(center_columns(offsets))
}

# Classes that are read as one of those kinds.
container_aliases <- c(EListRaw = "EList", otu_table = "phyloseq")

container_kind <- function(x) {
  kinds <- c(stats::setNames(nm = names(container_kinds)), container_aliases)
  class <- if (isS4(x)) {
    Find(function(kind) methods::is(x, kind), names(kinds))
  } else if (inherits(x, "covclust_data")) {
    "covclust_data"
  }
  if (!is.null(class)) kinds[[class]]
}

is_container <- function(x) !is.null(container_kind(x))

# Some classes hold counts by definition.
default_transform <- function(x, assay) {
  own <- if (is_container(x)) container_kinds[[container_kind(x)]]$transform
  (if (!is.null(own)) own(x, assay)) %||% "none"
}

read_container <- function(x, options, arg) {
  kind <- container_kinds[[container_kind(x)]]
  names <- kind$names(x)
  counts <- any(options$transform %in% c("counts", "clr"))
  which <- choose_assay(options$assay, names, counts, arg)
  assay <- if (nzchar(names[which])) names[which] else which
  values <- table_values(kind$values(x, which, counts), arg)
  offsets <- if (counts && !is.null(kind$offsets)) kind$offsets(x)
  values <- transposed(without_offsets(values, offsets, arg))
  if (inherits(x, "covclust_data")) {
    return(data_table(x, values, options, arg))
  }
  table <- new_table(values, paste0(
    "features of the ", class(x)[1], ", assay ",
    if (is.character(assay)) name_list(assay) else assay
  ), arg)
  table$assay <- assay
  table$annotation <- kind$annotation(x)
  # An assay may hold only some of the cells, or in another order.
  if (container_kind(x) == "Seurat") {
    table$annotation <- table$annotation[table$samples, , drop = FALSE]
  }
  if (!is.null(kind$sizes) && is.null(offsets)) table$sizes <- kind$sizes(x)
  table
}

# The columns of a file that serve as covariates or units are no variables.
data_table <- function(x, values, options, arg) {
  excluded <- colnames(values) %in% options$exclude
  if (any(excluded)) values <- values[, !excluded, drop = FALSE]
  c(
    new_table(values, paste("variables of", x$source), arg),
    Filter(length, unclass(x)[c("annotation", "numbered")]),
    list(reading = updated_reading(x))
  )
}

choose_assay <- function(assay, names, counts, arg) {
  if (length(names) == 0) abort("type", "`", arg, "` has no assay.")
  if (is.null(assay)) {
    usual <- if (counts) "counts" else c("logcounts", "exprs")
    return(c(stats::na.omit(match(usual, names)), 1L)[1])
  }
  if (is.numeric(assay) || !any(nzchar(names))) {
    return(check_whole(assay, highest = length(names)))
  }
  if (!is_string(assay) || !assay %in% names) {
    abort_argument("assay", paste("one of", name_list(names, 10)), assay)
  }
  match(assay, names)
}

# The assay that the fit was made from. Where that was not chosen by the user, a
# container that lacks it may offer its only one.
fit_assay <- function(fitted, chosen, x, arg) {
  if (!isS4(x) || !is_container(x) || is.null(fitted)) {
    return(NULL)
  }
  names <- container_kinds[[container_kind(x)]]$names(x)
  if (is.numeric(fitted) || fitted %in% names) {
    return(fitted)
  }
  if (length(names) > 1 || chosen) {
    abort(
      "names", "The fit was made from the assay ", name_list(fitted),
      ", which `", arg, "` lacks. Name the one that answers to it in `assay`."
    )
  }
  inform(
    "Reading the only assay of `", arg, "` in place of ", name_list(fitted), "."
  )
  NULL
}

is_cohort_list <- function(x) {
  is_data <- function(one) {
    length(dim(one)) == 2 || isS4(one) || is_string(one) || is_container(one) ||
      is.function(one)
  }
  is_chunk_list(x) && length(x) > 0 && all(vapply(x, is_data, NA))
}
