# What a column's heading says of it, and which columns can name the rows.

# Each must match a whole heading, in lower case and with or without the spaces
# between its words.
heading_patterns <- c(
  id = paste0(
    "(.* )?id|(sample|subject|participant|patient|respondent|person)(no)?|",
    "([prsu]|subj(ect)?|pat(ient)?|resp(ondent)?|sample|participant|person|",
    "case|user)id"
  ),
  feature = paste0(
    "(ensembl|entrez|ncbi|hgnc)?(gene|probe|feature|transcript|protein|otu|",
    "symbol|ensembl|entrez)s?(set|group)?(stable)?(id|name|symbol)?s?|idref"
  ),
  of_features = "(gene|probe|feature|transcript|ensembl|protein|otu)s? .*",
  # Numbers under these may as well be amounts.
  amount = "proteins?|features?",
  of_samples = "(.* )?samples?( .*)?|sample(name|number)",
  # As featureCounts, salmon, kallisto, BioMart and array makers describe genes.
  gene_fact = paste0(
    "entrez( .*|gene.*|id)?|chr(om(osome)?)?(name|scaffoldname)?|strand|",
    "cytogeneticloc|(gene)?gc(content|percent)?|(ncbi|hgnc)?",
    "(gene|locus(link)?|probe(set)?|transcript|feature|tax)?",
    "(formerlyentrezgene)?id|(gene|tx|transcript|exon|eff(ective)?)?",
    "(length|start|end|stop|width)(pos(ition)?|bp)?"
  ),
  # The three columns of a long table.
  sample = paste0(
    "(sample|subject|participant|respondent|patient|person|cell)(id|name)?|",
    "id|barcode|date|time"
  ),
  variable = paste0(
    "(variable|name|key|item|question|gene|symbol|feature|transcript|probe|",
    "protein|metabolite|taxon|otu|ticker|region|roi)(id|name)?"
  ),
  value = paste0(
    "values?|counts?|abundance|expr(ession)?|intensity|score|response|answer|",
    "rating|return"
  )
)

# Whether each of the `headings` is of any of the `kinds`.
heading_is <- function(headings, kinds) {
  words <- gsub("([a-z])([A-Z])", "\\1 \\2", as_utf8(headings), perl = TRUE)
  words <- trimws(tolower(gsub("[^\\pL\\pN]+", " ", words, perl = TRUE)))
  pattern <- paste0("^(", paste(heading_patterns[kinds], collapse = "|"), ")$")
  grepl(pattern, words, perl = TRUE) |
    grepl(pattern, gsub(" ", "", words, fixed = TRUE), perl = TRUE)
}

# Whether the first of the `headings` is none, or one that R has made up.
is_unheaded <- function(headings) {
  any(headings[1] %in% c(
    "", "...1", "Unnamed: 0", if (!any(c("Y", "Z") %in% headings)) "X",
    if (!any(grepl("^V[0-9]+$", headings[-1], useBytes = TRUE))) "V1"
  ))
}

# How each of the columns could name the rows, or "" if it has gaps or repeats:
#   text     it holds text or dates
#   label    it holds numbers, comes first, and has no heading of its own
#   called   it holds numbers, and its heading calls them IDs
#   numbers  it holds whole numbers under any other heading
id_kinds <- function(columns) {
  first <- seq_along(columns) == 1
  called <- heading_is(names(columns), "id")
  sure <- first & (called | names(columns) == "")
  holds <- function(test) vapply(columns, test, NA, USE.NAMES = FALSE)
  # A few values rule most columns out.
  unique <- holds(function(x) {
    is.null(dim(x)) && !is.ordered(x) &&
      !anyDuplicated(x[seq_len(min(length(x), 200))]) && !anyNA(x) &&
      !anyDuplicated(x)
  })
  columns[!unique] <- list(NULL)
  slips <- holds(function(x) column_kind(x) == "mixed")
  text <- holds(is_date) | holds(is_text) &
    (sure | called | !slips | first & !holds(has_fractions))
  numbers <- holds(is.numeric) & (sure | holds(is_whole))
  label <- first & is_unheaded(names(columns))
  ifelse(
    numbers, ifelse(label, "label", ifelse(called, "called", "numbers")),
    ifelse(text, "text", "")
  )
}

is_row_count <- function(x) {
  is.numeric(x) && length(x) >= min_samples && isTRUE(all(x == seq_along(x)))
}

are_gene_ids <- function(names) {
  pattern <- "^(ENS[A-Z]*[GT][0-9]{9,}|FBgn[0-9]+|ILMN_[0-9]+|.+_at)([.|_].*)?$"
  isTRUE(share_matching(utils::head(names, 200), pattern) > 0.5)
}
