# The real data with known groups, and how results on them are scored.

data_folder <- Sys.getenv("COVCLUST_DATA")

# Whether there is a folder, with all the sets that are `needed`.
has_real_data <- function(needed = character()) {
  if (!nzchar(data_folder)) {
    cat("Skipped: set COVCLUST_DATA to the folder of real data.\n")
  }
  nzchar(data_folder) && all(needed %in% present(needed))
}

regulon_sets <- paste0("genes/", c("bsubtilis", "ecoli", "saureus", "yeast"))
bulk_go_sets <- paste0("genes/", c("flu", "mouse_liver", "human_liver"))
other_term_sets <- paste0("genes/", c("proteins", "metabolites", "blood_tb"))
predicted_sets <- paste0(
  "genes/", c("ecoli", "yeast", "saureus", "mouse_liver", "human_liver")
)

listed_sets <- utils::read.csv(file.path(folder, "data.csv"))

# Those of the sets that the folder has. It says which it lacks.
present <- function(names) {
  paths <- file.path(data_folder, names)
  found <- file.exists(paths) | file.exists(sprintf("%s.rds", paths))
  if (!all(found)) cat("Skipped:", toString(names[!found]), "not built.\n")
  names[found]
}

sets_in <- function(kind) {
  present(grep(paste0("^", kind, "/"), listed_sets$name, value = TRUE))
}

stored <- function(name) readRDS(file.path(data_folder, paste0(name, ".rds")))

# Missing values get the variable's mean, and cells their log counts per 10,000,
# so that every method sees the same numbers. `answers` is `x` as it was.
real_set <- function(name) {
  data <- stored(name)
  if (!is.null(data$genes)) {
    depth <- Matrix::rowSums(data$counts)
    data$x <- log1p(1e4 * as.matrix(data$counts[, data$genes]) / depth)
  }
  if (!startsWith(name, "graphs") && !is.null(data$x)) {
    data$answers <- data$x
    data$x <- apply(data$x, 2, function(v) {
      replace(v, is.na(v), mean(v, na.rm = TRUE))
    })
  }
  data
}

every_level <- function(fit) {
  lapply(unique(cluster_levels(fit)$level), at_level, fit = fit)
}

# The ARI with the nearer of the data's keys. Each unassigned variable counts as
# a cluster.
key_agreement <- function(labels, data) {
  keys <- Filter(length, data[c("truth", "coarse")])
  max(vapply(keys, function(key) {
    key <- key[!is.na(key)]
    found <- unname(labels[names(key)])
    ari(ifelse(found > 0, found, max(found) + seq_along(found)), key)
  }, numeric(1)))
}

# The overlaps of the modules that have three of the `genes` with the `known`
# sets, and their Jaccard indices.
overlaps <- function(modules, known, genes) {
  members <- function(sets) {
    vapply(sets, function(set) genes %in% set, logical(length(genes)))
  }
  found <- members(modules)
  found <- found[, colSums(found) >= 3, drop = FALSE]
  known <- members(known)
  shared <- as.matrix(Matrix::crossprod(Matrix::drop0(found + 0), known + 0))
  sizes <- list(colSums(found)[row(shared)], colSums(known)[col(shared)])
  list(
    shared = shared, sizes = sizes,
    jaccard = shared / (sizes[[1]] + sizes[[2]] - shared)
  )
}

# The harmonic mean of the recovery and relevance of Saelens, Cannoodt and Saeys
# (2018), less its mean over ten shufflings of the genes.
regulon_agreement <- function(modules, data) {
  genes <- unique(unlist(data$sets))
  score <- function(modules) {
    jaccard <- overlaps(modules, data$sets, genes)$jaccard
    if (length(jaccard) == 0) {
      return(0)
    }
    best <- vapply(1:2, function(side) mean(apply(jaccard, side, max)), 0)
    1 / mean(1 / best)
  }
  score(modules) - mean(replicate(10, {
    renamed <- stats::setNames(sample(genes), genes)
    score(lapply(modules, function(set) renamed[set]))
  }))
}

# The Gene Ontology terms with which some module has a Jaccard index of 0.25,
# and an overlap that is significant after Bonferroni's correction. Each module
# and each term counts once, the best matches first.
sharp_go_terms <- function(modules, data) {
  genes <- ncol(data$x)
  pairs <- overlaps(modules, data$sets, colnames(data$x))
  p <- stats::phyper(
    pairs$shared - 1, pairs$sizes[[2]], genes - pairs$sizes[[2]],
    pairs$sizes[[1]],
    lower.tail = FALSE
  )
  sharp <- pairs$jaccard * (pairs$jaccard >= 0.25 & p * length(p) < 0.05)
  count <- 0
  while (any(sharp > 0)) {
    best <- arrayInd(which.max(sharp), dim(sharp))
    sharp[best[1], ] <- sharp[, best[2]] <- 0
    count <- count + 1
  }
  count
}

fine_modules <- function(x, estimator = covclust, ...) {
  cluster_sets(suppressMessages(estimator(x, ..., level = "fine")))
}

# The share of two fits' modules that have a match in the other, with a Jaccard
# index of 0.5.
recurrence <- function(a, b) {
  if (min(length(a), length(b)) == 0) {
    return(0)
  }
  alike <- overlaps(a, b, unique(unlist(c(a, b))))$jaccard >= 0.5
  mean(c(rowSums(alike), colSums(alike)) > 0)
}

between_halves <- function(x, ...) {
  first <- sample(rep_len(c(TRUE, FALSE), nrow(x)))
  recurrence(fine_modules(x[first, ], ...), fine_modules(x[!first, ], ...))
}

# The share of a variable's variance in a third of the samples that the rest of
# its cluster predicts, on average. `cluster` gives the labels from the other
# samples, as do the weights and slopes.
predicted_share <- function(x, cluster) {
  rows <- seq_len(nrow(x)) %% 3 > 0
  labels <- cluster(x[rows, ])
  x <- scale(x, colMeans(x[rows, ]), apply(x[rows, ], 2, stats::sd))
  shares <- lapply(setdiff(labels[duplicated(labels)], 0), function(k) {
    own <- x[, labels == k]
    weights <- svd(own[rows, ], 0, 1)$v[, 1]
    rest <- drop(own %*% weights) - sweep(own, 2, weights, "*")
    slopes <- colSums((own * rest)[rows, ]) / colSums(rest[rows, ]^2)
    errors <- (own - sweep(rest, 2, slopes, "*"))[!rows, ]
    pmax(1 - colSums(errors^2) / colSums(own[!rows, ]^2), -1)
  })
  sum(unlist(shares)) / ncol(x)
}

middle_labels <- function(x) cluster_labels(at_level(covclust(x), "middle"))

# A matrix of sets x methods, with one row for each family of related sets.
by_family <- function(scores) {
  family <- listed_sets$family[match(rownames(scores), listed_sets$name)]
  family <- ifelse(family %in% c("", NA), rownames(scores), family)
  rowsum(scores, family) / c(table(family))
}

family_means <- function(scores) colMeans(by_family(scores), na.rm = TRUE)

standard_errors <- function(scores) {
  apply(by_family(scores), 2, function(x) {
    stats::sd(x, na.rm = TRUE) / sqrt(sum(!is.na(x)))
  })
}

# Prints such a matrix, its means and how far the first method leads each other,
# with their standard errors over the families. Returns the means.
print_scores <- function(title, scores) {
  cat(title, "\n")
  lead <- scores[, 1] - scores
  print(width = 160, round(digits = 3, rbind(
    scores,
    mean = family_means(scores), "  error" = standard_errors(scores),
    lead = family_means(lead), "  error" = standard_errors(lead)
  )))
  family_means(scores)
}

# A questionnaire whole, with 250 people, and with half of its scales.
item_versions <- function(data) {
  complete <- which(rowMeans(is.na(data$answers)) < 0.2)
  scales <- unique(data$truth)
  version <- function(people, scales) {
    rows <- sample(complete, min(people, length(complete)))
    items <- names(data$truth)[data$truth %in% scales]
    items <- items[apply(data$x[rows, items], 2, stats::sd) > 0]
    list(
      x = data$x[rows, items], answers = data$answers[rows, items],
      truth = data$truth[items], coarse = data$coarse[items]
    )
  }
  half <- sample(scales, min(8, ceiling(length(scales) / 2)))
  c(
    list(version(5000, scales)),
    if (length(complete) > 400) list(version(250, scales)),
    if (length(scales) >= 4) list(version(700, half))
  )
}

# A row for each set of a `kind`: the means of `score(version)` over three draws
# of its versions.
over_versions <- function(kind, score) {
  t(sapply(sets_in(kind), function(name) {
    draws <- lapply(rep(list(real_set(name)), 3), item_versions)
    rowMeans(sapply(do.call(c, draws), score))
  }))
}
