# Fails if code uses a later layer, if one model uses another, or if files of
# the input layer call each other in a circle. CONTRIBUTING.md has the layers.
core_layers <- c(
  "base", "linalg", "data", "cluster", "factors", "search", "gblock", "models"
)
r_layers <- c(
  "utils", "input", "shared", "fit", "compare", "est", "findings", "plot",
  "report",
  "simulate"
)

# `from` and `to` are the parts of two paths: the layer, and in the layer
# `of_models` the model.
may_use <- function(from, to, layers, of_models) {
  places <- match(c(from[1], to[1]), layers)
  other_model <- from[1] == of_models && to[1] == of_models && from[2] != to[2]
  !anyNA(places) && places[1] >= places[2] && !other_model
}

# Any file may include the standard library and Eigen, whose headers have no
# extension, and the system's. Quotes are for the core's own.
core_faults <- function() {
  files <- list.files("src/core", "\\.(h|cpp)$", recursive = TRUE)
  unlist(lapply(files, function(file) {
    lines <- readLines(file.path("src/core", file))
    lines <- grep("^\\s*#\\s*include\\s*(\"|<core/|<R)", lines, value = TRUE)
    headers <- sub(".*[\"<](.*)[\">].*", "\\1", lines)
    from <- strsplit(file, "/")[[1]]
    allowed <- vapply(strsplit(headers, "/"), function(to) {
      to[1] == "core" && !".." %in% to &&
        may_use(from, to[-1], core_layers, "models")
    }, logical(1))
    c(
      if (!from[1] %in% core_layers) paste(file, "is in no layer"),
      sprintf("src/core/%s includes %s", file, headers[!allowed])
    )
  }))
}

# The names that a file assigns, and those that it takes from elsewhere.
r_names <- function(file) {
  assignments <- Filter(
    function(code) is.call(code) && identical(code[[1]], quote(`<-`)),
    as.list(parse(file.path("R", file)))
  )
  list(
    own = vapply(assignments, function(code) as.character(code[[2]]), ""),
    used = unique(unlist(lapply(assignments, function(code) {
      codetools::findGlobals(as.function(list(code[[3]])))
    })))
  )
}

# `calls` names the files that each file uses. Those that call none of the rest,
# or that none calls, go in turn. What is left lies on or between circles.
in_circles <- function(calls) {
  repeat {
    calls <- lapply(calls, intersect, names(calls))
    kept <- lengths(calls) > 0 & names(calls) %in% unlist(calls)
    if (all(kept)) {
      return(names(calls))
    }
    calls <- calls[kept]
  }
}

r_faults <- function() {
  files <- setdiff(list.files("R"), c("RcppExports.R", "covclust-package.R"))
  found <- lapply(files, r_names)
  own <- lapply(found, `[[`, "own")
  home <- stats::setNames(rep(files, lengths(own)), unlist(own))
  faults <- Map(function(file, names) {
    from <- strsplit(file, "[-.]")[[1]]
    used <- intersect(names$used, names(home))
    allowed <- vapply(
      strsplit(home[used], "[-.]"), may_use, logical(1),
      from = from, layers = r_layers, of_models = "est"
    )
    c(
      if (!from[1] %in% r_layers) paste(file, "is in no layer"),
      sprintf("R/%s uses %s of R/%s", file, used, home[used])[!allowed]
    )
  }, files, found)
  twice <- names(home)[duplicated(names(home))]
  calls <- Map(function(file, names) {
    setdiff(home[intersect(names$used, names(home))], file)
  }, files, found)
  circle <- in_circles(calls[startsWith(files, "input")])
  c(
    unlist(faults), sprintf("%s is defined twice", twice),
    sprintf("R/%s is in a circle of calls", circle)
  )
}

faults <- as.character(c(core_faults(), r_faults()))
writeLines(faults)
quit(status = as.integer(length(faults) > 0))
