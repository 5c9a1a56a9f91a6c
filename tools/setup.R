# Set-up shared by the scripts in this folder. It needs only base R, and no
# root.

# Puts a library that we can write to first on the search path.
use_writable_library <- function() {
  if (file.access(.libPaths()[1], mode = 2) != 0) {
    paths <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]]
    personal <- path.expand(paths[1])
    dir.create(personal, recursive = TRUE, showWarnings = FALSE)
    .libPaths(c(personal, .libPaths()))
  }
}

# R's configured repositories, or its first listed mirror if CRAN is not set.
repositories <- function() {
  repos <- getOption("repos")
  unset <- repos == "@CRAN@"
  replace(repos, unset, utils::getCRANmirrors(local.only = TRUE)$URL[1])
}

# The packages in some fields of DESCRIPTION, as c(name = "least version").
requirements <- function(root, fields) {
  text <- read.dcf(file.path(root, "DESCRIPTION"), fields)
  entries <- trimws(unlist(strsplit(text[!is.na(text)], ",")))
  versions <- sub("^[^(]*(\\(>= *([^)]+)\\))?$", "\\2", entries)
  stats::setNames(sub("^$", "0.0", versions), sub("[ (].*", "", entries))
}

unmet <- function(wanted) {
  met <- function(name, version) {
    nzchar(system.file(package = name)) &&
      utils::packageVersion(name) >= version
  }
  unique(names(wanted)[!mapply(met, names(wanted), wanted)])
}

# Installs what the package needs, and those of its Suggests named in `also`.
install_dependencies <- function(root, also = character()) {
  use_writable_library()
  wanted <- c(
    requirements(root, c("Imports", "LinkingTo")),
    requirements(root, "Suggests")[also]
  )
  if (length(unmet(wanted)) == 0) {
    return(invisible())
  }
  # testthat needs fs, which otherwise wants a system library.
  Sys.setenv(USE_BUNDLED_LIBUV = "1")
  message("Installing ", toString(unmet(wanted)), " ...")
  logs <- tempfile()
  utils::install.packages(
    unmet(wanted),
    repos = repositories(), Ncpus = 2, quiet = TRUE, keep_outputs = logs
  )
  if (length(unmet(wanted)) > 0) {
    for (log in list.files(logs, full.names = TRUE)) {
      if (any(startsWith(readLines(log), "ERROR"))) show_log(log)
    }
    stop("Could not install: ", toString(unmet(wanted)), call. = FALSE)
  }
}

show_log <- function(log) writeLines(utils::tail(readLines(log), 50))

# Runs R with these arguments, and shows its output only if it fails.
run_quietly <- function(arguments, failure) {
  log <- tempfile()
  program <- file.path(R.home("bin"), "R")
  if (system2(program, arguments, stdout = log, stderr = log) != 0) {
    show_log(log)
    stop(failure, call. = FALSE)
  }
}

can_build_vignettes <- function() {
  length(unmet(c(knitr = "0.0", rmarkdown = "0.0"))) == 0 &&
    rmarkdown::pandoc_available()
}

# Puts the vignettes in `inst/doc` of the sources. They need the package
# installed.
build_vignettes <- function(sources) {
  code <- "tools::buildVignettes(dir = commandArgs(TRUE), tangle = TRUE)"
  run_quietly(
    c("--no-echo", "-e", shQuote(code), "--args", shQuote(sources)),
    "covclust is installed, but its vignettes did not build."
  )
  dir.create(file.path(sources, "inst", "doc"), showWarnings = FALSE)
  built <- list.files(file.path(sources, "vignettes"), full.names = TRUE)
  file.copy(built, file.path(sources, "inst", "doc"), overwrite = TRUE)
}

# Builds a copy of the sources, so that the checkout may be read-only and stale
# objects in it do no harm.
install_covclust <- function(root, library = .libPaths()[1], flags = NULL,
                             vignettes = FALSE) {
  copy <- file.path(tempfile(), "covclust")
  dir.create(copy, recursive = TRUE)
  parts <- c(
    "DESCRIPTION", "NAMESPACE", "LICENSE", "NEWS.md", "R", "inst", "man", "src",
    if (vignettes) "vignettes"
  )
  file.copy(file.path(root, parts), copy, recursive = TRUE, copy.mode = FALSE)
  unlink(
    list.files(copy, "\\.(o|so|dll)$", full.names = TRUE, recursive = TRUE)
  )
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) Sys.setenv(MAKEFLAGS = "-j2")
  install <- function() {
    places <- shQuote(c(paste0("--library=", library), copy))
    run_quietly(c("CMD INSTALL", flags, places), "covclust did not install.")
  }
  message("Compiling covclust, which takes a minute or two ...")
  install()
  if (vignettes) {
    message("Building the vignettes ...")
    build_vignettes(copy)
    install()
  }
}
