# What the exports of survey services imply; see file_formats().

qualtrics_records <- paste0(
  "^((Start|End|Recorded)Date|Status|IPAddress|Progress|Duration.*|Finished|",
  "Recipient.*|External(Data)?Reference|Location.*itude|DistributionChannel|",
  "UserLanguage|Q_[A-Za-z]+.*|SC[0-9]+)$"
)

qualtrics_extras <-
  "_TEXT$|_DO(_|$)|_(First.Click|Last.Click|Page.Submit|Click.Count)$"

# Under the names come the questions, and then Qualtrics' own IDs, in which only
# questions have "QID".
qualtrics_reading <- function(sheet, path) {
  top <- sheet$top
  ids <- grep("{\"ImportId\"", top[, 1], fixed = TRUE)[1]
  row <- if (is.na(ids)) sheet$row else max(ids - 2, 1)
  headings <- top[row, seq_along(sheet$headings)]
  last <- max(row + "Start Date" %in% top[-row, ], ids, na.rm = TRUE)
  asked <- grepl("QID", top[ids, seq_along(headings)], fixed = TRUE)
  records <- if (any(asked)) !asked else grepl(qualtrics_records, headings)
  id <- grep("^ResponseI[dD]$", headings)
  list(
    header = row:last, id = if (length(id) > 0) id[1],
    decimal = if (!is.na(ids) && !identical(sheet$sep, ";")) ".",
    aside = which(records | grepl(qualtrics_extras, headings)),
    descriptions = if (last > row) {
      stats::setNames(top[row + 1, seq_along(headings)], headings)
    }
  )
}

google_reading <- function(sheet, path) {
  list(aside = c(1, grep("^(Score|Email Address)$", sheet$headings)))
}

monkey_records <- paste0(
  "^(collector.?id|(start|end).?date|date.(created|modified)|ip.address|",
  "email.address|(first|last).?name|custom.(data.)?[0-9]*)$"
)

# A question stands over the first of its columns. The second row names each
# statement of a grid, or each box, whose cells then only repeat that name.
monkey_reading <- function(sheet, path) {
  top <- sheet$top
  has_two <- nrow(top) > 1 && top[2, 1] == ""
  parts <- if (has_two) top[2, ] else character(ncol(top))
  parts[parts %in% c("Response", "Open-Ended Response")] <- ""
  asked <- nzchar(top[1, ])
  questions <- top[1, asked][cumsum(asked)]
  whole <- ifelse(nzchar(parts), paste(questions, "-", parts), questions)
  repeated <- parts %in% c("", parts[duplicated(parts)])
  headings <- make.unique(ifelse(repeated, whole, parts))
  body <- t(top[-seq_len(1 + has_two), , drop = FALSE])
  boxes <- nzchar(parts) & rowSums(body != parts & body != "") == 0
  list(
    header = seq_len(1 + has_two), headings = headings, id = 1,
    aside = which(boxes | grepl(monkey_records, tolower(headings))),
    descriptions = stats::setNames(whole, headings)
  )
}
