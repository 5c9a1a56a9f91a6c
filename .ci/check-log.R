# Fails on every finding of R CMD check, except notes that depend on where it
# runs and not on the package. Fails on compiler warnings too: R CMD check
# passes over most of them, but users see them all.
folder <- commandArgs(TRUE)
findings <- tools::check_packages_in_dir_details(
  logs = file.path(folder, "00check.log")
)
harmless <- c(
  "installed package size", "CRAN incoming feasibility",
  "for future file timestamps"
)
serious <- findings$Status %in% c("ERROR", "WARNING", "FAILURE") |
  (findings$Status == "NOTE" & !findings$Check %in% harmless)
print(findings[serious, ])
install_log <- readLines(file.path(folder, "00install.out"))
warned <- grep("warning:", install_log, value = TRUE, useBytes = TRUE)
writeLines(utils::head(warned, 5))
quit(status = as.integer(any(serious) || length(warned) > 0))
