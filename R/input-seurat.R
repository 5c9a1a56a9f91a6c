# Seurat's assays, in versions 3 to 5.

seurat_assays <- function(x) {
  union(SeuratObject::DefaultAssay(x), SeuratObject::Assays(x))
}

# The counts or the normalised data. Each stands in if the other is lacking.
seurat_values <- function(assay, counts) {
  wanted <- if (counts) c("counts", "data") else c("data", "counts")
  for (name in wanted) {
    values <- seurat_layer(assay, name)
    if (length(dim(values)) == 2 && all(dim(values) > 0)) {
      return(values)
    }
  }
  abort("type", "This Seurat assay has neither counts nor data.")
}

# Seurat would take "scale.data" for "data", and only the first of the layers
# into which it has split one.
seurat_layer <- function(assay, name) {
  if (!methods::is(assay, "StdAssay")) {
    return(methods::slot(assay, name))
  }
  # These functions came with version 5.
  call <- function(f, ...) getExportedValue("SeuratObject", f)(...)
  layers <- call("Layers", assay)
  parts <- layers[startsWith(layers, paste0(name, "."))]
  if (name %in% layers) {
    call("LayerData", assay, layer = name)
  } else if (length(parts) == 1) {
    call("LayerData", assay, layer = parts)
  } else if (length(parts) > 1) {
    joined <- call("JoinLayers", assay, layers = paste0("^", name), new = name)
    call("LayerData", joined, layer = name)
  }
}
