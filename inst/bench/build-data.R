# Builds the folder of benchmark data that data.csv lists, as far as it can.
#
#   Rscript inst/bench/build-data.R <folder> [<downloads>]
#
# Sets with a recipe in recipes.R come from packages, whose sources are fetched
# from R's repositories and not installed. Any other set needs a folder
# <downloads>/<name>, such as downloads/items/hsq, with files that you fetched:
#
#   data.csv     from openpsychometrics.org, as it comes
#   x.csv        otherwise: samples x variables, with the samples' names first
#   edges.csv    or a network: from, to and perhaps weight
#   labels.csv   the known groups: a variable or node, and its label
#   sets.gmt     or the known gene sets
#
# Single cells and arrays that have no recipe are not built.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "recipes.R"))
paths <- commandArgs(TRUE)
if (length(paths) == 0) stop("Name the folder to build.", call. = FALSE)

read_labels <- function(path) {
  labels <- utils::read.csv(path, colClasses = "character")
  stats::setNames(labels[[2]], labels[[1]])
}

# Of 5 to 300 of the `genes`.
read_gene_sets <- function(path, genes) {
  fields <- strsplit(readLines(path), "\t", fixed = TRUE)
  sets <- lapply(fields, function(line) intersect(line[-(1:2)], genes))
  names(sets) <- vapply(fields, `[`, "", 1)
  sets[lengths(sets) >= 5 & lengths(sets) <= 300]
}

from_download <- function(name, place) {
  file <- function(base) file.path(place, base)
  has <- function(...) all(file.exists(file(c(...))))
  if (name %in% names(survey_recipes) && has("data.csv")) {
    answers <- data.table::fread(file("data.csv"), data.table = FALSE)
    survey_recipes[[name]](answers)
  } else if (has("edges.csv", "labels.csv")) {
    network(utils::read.csv(file("edges.csv")), read_labels(file("labels.csv")))
  } else if (has("x.csv", "labels.csv") || has("x.csv", "sets.gmt")) {
    x <- as.matrix(
      utils::read.csv(file("x.csv"), row.names = 1, check.names = FALSE)
    )
    if (has("sets.gmt")) {
      list(x = x, sets = read_gene_sets(file("sets.gmt"), colnames(x)))
    } else {
      list(x = x, truth = read_labels(file("labels.csv"))[colnames(x)])
    }
  } else {
    stop("it needs your own files")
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
