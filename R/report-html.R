# Pieces of a self-contained web page.

# Control characters are not allowed in HTML, and become spaces.
escape_html <- function(x) {
  x <- gsub("\\p{Cc}", " ", as_utf8(x), perl = TRUE)
  entities <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", "\"" = "&quot;")
  for (from in names(entities)) x <- gsub(
    from, entities[[from]], x, fixed = TRUE
  )
  x
}

# `content` and `attributes` are markup already.
tag <- function(name, content, attributes = "") {
  paste0(
    "<", trimws(paste(name, attributes)), ">", content, "</", name, ">",
    recycle0 = TRUE
  )
}

# Three digits, but counts and other large numbers are never cut short.
table_numbers <- function(x) {
  whole <- is.finite(x) & abs(x) >= 100 & abs(x) < 1e15
  text <- as.character(signif(x, 3))
  text[whole] <- sprintf("%.0f", x[whole])
  halves <- whole & x %% 1 == 0.5
  replace(text, halves, sprintf("%.1f", x[halves]))
}

# All columns but those that hold `markup` are escaped.
html_table <- function(table, markup = NULL) {
  cells <- Map(function(x, name) {
    if (is.double(x)) x <- table_numbers(x)
    tag("td", if (name %in% markup) x else escape_html(x))
  }, table, names(table))
  heads <- paste(tag("th", escape_html(names(table))), collapse = "")
  c(
    "<table>", tag("thead", tag("tr", heads)), "<tbody>",
    tag("tr", do.call(paste0, unname(cells))), "</tbody></table>"
  )
}

# A smaller `scale` makes the text larger.
figure <- function(draw, description, height = 7, scale = 1) {
  if (!capabilities("png") && !capabilities("cairo")) {
    return(tag("p", "This copy of R cannot draw pictures."))
  }
  path <- tempfile(fileext = ".png")
  on.exit(unlink(path))
  previous <- grDevices::dev.cur()
  grDevices::png(path, 8 * scale, height, "in", res = 110 / scale)
  tryCatch(draw(), finally = {
    grDevices::dev.off()
    if (previous > 1) grDevices::dev.set(previous)
  })
  image <- base64(readBin(path, "raw", file.size(path)))
  paste0(
    "<img alt=\"", description, "\" src=\"data:image/png;base64,", image, "\">"
  )
}

base64 <- function(bytes) {
  padding <- -length(bytes) %% 3
  words <- colSums(matrix(as.integer(c(bytes, raw(padding))), 3) * 256^(2:0))
  digits <- c(
    LETTERS, letters, 0:9, "+", "/"
  )[rep(words, each = 4) %/% 64^(3:0) %% 64 + 1]
  digits[length(digits) + 1 - seq_len(padding)] <- "="
  paste(digits, collapse = "")
}

html_page <- function(title, body) {
  asset <- function(name) {
    readLines(system.file("report", name, package = "covclust"))
  }
  c(
    "<!DOCTYPE html>", "<html lang=\"en\">", "<head>",
    "<meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    tag("title", escape_html(title)), "<style>", asset("report.css"),
    "</style>",
    "</head>", "<body>", body, "<script>", asset("report.js"), "</script>",
    "</body>", "</html>"
  )
}
