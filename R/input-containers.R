# Containers of Bioconductor, Seurat and phyloseq. Their features are the
# variables.

# For each kind, functions that give the `names` of its assays, the features x
# samples `values` of one, and the samples' `annotation` and `sizes`. `counts`
# says whether raw counts are wanted.
container_kinds <- list(
  SummarizedExperiment = list(
    names = function(x) {
      assays <- SummarizedExperiment::assays(x, withDimnames = FALSE)
      names(assays) %||% character(length(assays))
    },
    values = function(x, which, counts) SummarizedExperiment::assay(x, which),
    annotation = function(x) {
      as.data.frame(SummarizedExperiment::colData(x), optional = TRUE)
    },
    sizes = function(x) SummarizedExperiment::colData(x)[["sizeFactor"]]
  ),
  eSet = list(
    names = function(x) Biobase::assayDataElementNames(x),
    values = function(x, which, counts) {
      Biobase::assayDataElement(x, Biobase::assayDataElementNames(x)[which])
    },
    annotation = function(x) Biobase::pData(x)
  ),
  DGEList = list(
    names = function(x) "counts",
    values = function(x, which, counts) x$counts,
    annotation = function(x) x$samples,
    sizes = function(x) x$samples$lib.size * x$samples$norm.factors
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
      seurat_layer(x[[seurat_assays(x)[which]]], counts)
    },
    annotation = function(x) x[[]]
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
    }
  )
)
seurat_assays <- function(x) {
  union(SeuratObject::DefaultAssay(x), SeuratObject::Assays(x))
}

# The second of the two layers stands in if the first is empty.
seurat_layer <- function(assay, counts) {
  read <- function(layer) {
    suppressWarnings(if (utils::packageVersion("SeuratObject") >= "5") {
      SeuratObject::GetAssayData(assay, layer = layer)
    } else {
      SeuratObject::GetAssayData(assay, slot = layer)
    })
  }
  values <- read(if (counts) "counts" else "data")
  if (all(dim(values) > 0)) values else read(if (counts) "data" else "counts")
}

# Classes that are read as one of those kinds.
container_aliases <- c(EListRaw = "EList", otu_table = "phyloseq")

container_kind <- function(x) {
  kinds <- c(stats::setNames(nm = names(container_kinds)), container_aliases)
  class <- if (isS4(x)) Find(function(kind) methods::is(x, kind), names(kinds))
  if (!is.null(class)) kinds[[class]]
}

is_container <- function(x) !is.null(container_kind(x))

# The columns that `x` carries about its samples, or NULL.
own_annotation <- function(x) {
  if (is_container(x)) {
    container_kinds[[container_kind(x)]]$annotation(x)
  } else if (is.data.frame(x)) {
    x
  }
}

# Some classes hold counts by definition.
default_transform <- function(x, assay) {
  if (!is_container(x)) {
    return("none")
  }
  counts <- switch(container_kind(x),
    DGEList = TRUE,
    Seurat = {
      which <- choose_assay(assay, seurat_assays(x), TRUE, "x")
      raw <- container_kinds$Seurat$values(x, which, TRUE)
      is_sparse(raw) && all(raw@x >= 0 & raw@x %% 1 == 0)
    },
    methods::is(x, "DESeqDataSet") && all(assay %in% c("counts", 1))
  )
  if (counts) {
    "counts"
  } else if (inherits(x, c("phyloseq", "otu_table"))) {
    "clr"
  } else {
    "none"
  }
}

read_container <- function(x, options, arg) {
  kind <- container_kinds[[container_kind(x)]]
  names <- kind$names(x)
  counts <- any(options$transform %in% c("counts", "clr"))
  which <- choose_assay(options$assay, names, counts, arg)
  named <- nzchar(names[which])
  table <- new_table(
    transposed(table_values(kind$values(x, which, counts), arg)),
    paste0(
      "features of the ", class(x)[1], ", assay ",
      if (named) name_list(names[which]) else which
    ), arg
  )
  table$assay <- if (named) names[which] else which
  table$annotation <- kind$annotation(x)
  if (!is.null(kind$sizes)) table$sizes <- kind$sizes(x)
  table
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
fit_assay <- function(fit, x, arg) {
  fitted <- fit$recipe$assay %||% fit$settings$assay
  if (!is_container(x) || is.null(fitted)) {
    return(NULL)
  }
  names <- container_kinds[[container_kind(x)]]$names(x)
  if (is.numeric(fitted) || fitted %in% names) {
    return(fitted)
  }
  if (length(names) > 1 || !is.null(fit$settings$assay)) {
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
