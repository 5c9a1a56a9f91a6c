# Builds the folder of benchmark data that data.csv lists, as far as it can.
#
#   Rscript inst/bench/build-data.R <folder> [<downloads>]
#
# Sets with a recipe in recipes*.R come from packages. If one is not installed,
# its sources are fetched from R's repositories. Bioconductor's qusage and
# org.Hs.eg.db must be installed. Any other set needs a folder
# <downloads>/<name>, such as downloads/items/hsq, with files that you fetched:
#
#   data.csv     a survey from openpsychometrics.org, as it comes
#   edges.csv    a network: from, to and perhaps weight
#   x.csv        otherwise: samples x variables, with the samples' names first.
#                The values of sp500 and genes/yeast come from packages
#   labels.csv   the known groups: a node or a stock, and its label
#   sets.gmt     the known gene sets, unless they are GO terms
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
for (path in list.files(folder, "^recipes.*\\.R$", full.names = TRUE)) {
  source(path)
}
package_recipes <- c(item_recipes, graph_recipes, array_recipes, other_recipes)
paths <- commandArgs(TRUE)
if (length(paths) == 0) stop("Name the folder to build.", call. = FALSE)

read_labels <- function(path) {
  labels <- utils::read.csv(path, colClasses = "character")
  stats::setNames(labels[[2]], labels[[1]])
}

read_gene_sets <- function(path) {
  fields <- strsplit(readLines(path), "\t", fixed = TRUE)
  stats::setNames(lapply(fields, `[`, -(1:2)), vapply(fields, `[`, "", 1))
}

from_download <- function(name, place) {
  file <- function(base) {
    path <- file.path(place, base)
    if (!file.exists(path)) stop("it needs your own ", base)
    path
  }
  values <- packaged_values[[name]] %||% function() {
    as.matrix(
      utils::read.csv(file("x.csv"), row.names = 1, check.names = FALSE)
    )
  }
  set <- sets[sets$name == name, ]
  if (name %in% names(survey_recipes)) {
    answers <- data.table::fread(file("data.csv"), data.table = FALSE)
    survey_recipes[[name]](answers)
  } else if (grepl("nodes", set$size)) {
    network(utils::read.csv(file("edges.csv")), read_labels(file("labels.csv")))
  } else if (grepl("cells", set$size)) {
    stop("single cells have no recipe")
  } else if (set$known.groups == "GO terms") {
    with_go_terms(values())
  } else if (startsWith(name, "genes/")) {
    gene_data(values(), read_gene_sets(file("sets.gmt")))
  } else {
    labels <- read_labels(file("labels.csv"))
    x <- values()
    list(x = x, truth = stats::setNames(labels[colnames(x)], colnames(x)))
  }
}

# The blogs and butterflies are kept as text.
save_set <- function(data, name) {
  path <- file.path(paths[1], name)
  as_text <- name %in% c("polblogs", "butterfly", "butterfly4")
  dir.create(if (as_text) path else dirname(path), FALSE, recursive = TRUE)
  if (!as_text) {
    return(saveRDS(data, paste0(path, ".rds")))
  }
  labels <- data.frame(node = names(data$truth), label = data$truth)
  utils::write.csv(data$x, file.path(path, "edges.csv"), row.names = FALSE)
  utils::write.csv(labels, file.path(path, "labels.csv"), row.names = FALSE)
}

sets <- utils::read.csv(file.path(folder, "data.csv"))
failures <- vapply(sets$name, function(name) {
  tryCatch(
    {
      recipe <- package_recipes[[name]] %||%
        function() from_download(name, file.path(paths[2], name))
      save_set(recipe(), name)
      ""
    },
    error = conditionMessage
  )
}, character(1))
failed <- nzchar(failures)
cat("Built", sum(!failed), "of", nrow(sets), "sets in", paths[1], "\n")
cat(sep = "", sprintf(
  "Not built: %s, as %s (%s)\n", sets$name, failures, sets$source
)[failed])
