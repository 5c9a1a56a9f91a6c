# Installs covclust and what it needs, then clusters 24 real ability tests.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
root <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))
source(file.path(root, "tools", "setup.R"))

install_dependencies(root)
vignettes <- can_build_vignettes()
install_covclust(root, vignettes = vignettes)
if (!vignettes) {
  message("To get the vignettes too, install rmarkdown and pandoc, and rerun.")
}

library(covclust)
print(covclust(as_covariance(datasets::Harman74.cor)))
