# The report's section on the samples.

# Each is compared with all the others, so the section is left out beyond this.
most_reported_samples <- 10000

samples_section <- function(fit, later) {
  if (is.null(later) || fit$n > most_reported_samples) {
    return(NULL)
  }
  quality <- suppressMessages(describe_samples(fit, later))
  least <- utils::head(quality[order(quality$weight, -quality$distance), ], 10)
  least <- Filter(function(column) !all(is.na(column)), as.data.frame(least))
  names(least) <- sub("^(.)", "\\U\\1", names(least), perl = TRUE)
  c(
    tag("h2", "Samples"),
    tag("p", paste(
      "These samples count for least. Depth, weight and distance are 1 for a",
      "typical sample. The last two columns give the sample that each",
      "resembles most."
    )),
    html_table(least),
    figure(function() plot(quality), "The samples' distances", 4.5)
  )
}
