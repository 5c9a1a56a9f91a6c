# The report's paragraph for the Methods section of a paper.

methods_section <- function(fit, findings) {
  outcome <- findings$outcome
  cited <- c(
    fit$estimator,
    if (isTRUE(outcome$selected)) "glmnet" else outcome$data$family
  )
  c(
    tag("h2", "Methods"),
    tag("p", "This states what was run. Adapt it for your paper."),
    tag("blockquote", escape_html(paste(
      c(clustering_methods(fit), findings_methods(findings)),
      collapse = " "
    ))),
    tag("ul", paste(tag("li", escape_html(references(cited))), collapse = ""))
  )
}

clustering_methods <- function(fit) {
  summary <- summary(fit)
  settings <- fit$settings
  c(
    paste0(
      "Clusters were found with the function ", fit$estimator, "() of the R ",
      "package covclust, ", fit_versions(fit), "."
    ),
    sub(
      "^[a-z_]+\\(\\): ", "It gave ",
      sub(" \\(the [^)]*\\)", "", summary$headline)
    ),
    summary$model, method_steps(fit), summary$chosen_by,
    if (!is.null(fit[["fdr"]]) && !is.null(settings$fdr)) {
      failed <- sum(fit$fdr > settings$fdr, na.rm = TRUE)
      paste0(
        if (length(settings[["k"]]) == 1) "The number of clusters was given. ",
        "Clusters and their members were tested against chance at a false ",
        "discovery rate of ", settings$fdr, ".",
        if (failed > 0) {
          paste0(" ", count_of(failed, "cluster"), " did not pass, but stayed.")
        }
      )
    },
    consensus_methods(fit),
    if (!is.null(fit$recipe[["weights"]])) "The samples had given weights.",
    if (!is.null(fit$recipe$scaling$typical)) {
      "Samples under the median depth were weighted by their squared share."
    },
    if (level_count(fit) > 1) {
      paste0(
        "Of its ", level_count(fit), " levels of resolution, level ",
        shown_level(fit), " is reported",
        if (shown_level(fit) == default_level(fit)) ", which was the default",
        "."
      )
    },
    switch(fit[["na_used"]] %||% settings$na %||% "fail",
      omit = "Any samples with missing values were left out.",
      impute = "Any missing values were replaced by their variable's mean.",
      pairwise = "Any missing values were left out pair by pair."
    )
  )
}

# What the estimator does, for a reader who does not know it.
method_steps <- function(fit) {
  switch(fit$estimator,
    covclust = factor_steps(fit),
    love = paste(
      "In this model a variable may follow several hidden factors, and each",
      "factor has pure variables that follow it alone. The pure variables are",
      "found first, and the others' loadings are estimated from them.",
      if (fit$settings$method == "refined") factor_steps(fit)
    ),
    cod = paste(
      "Two variables are put together if their covariances with every third",
      "variable are nearly the same."
    ),
    pecok = paste(
      "The clusters solve a convex relaxation of K-means on the covariance",
      "matrix."
    ),
    corrected_spectral = paste(
      "The clusters come from K-means on the leading eigenvectors of the",
      "covariance matrix."
    ),
    cod_array = paste(
      "The levels of each mode are grouped by their covariances, averaged over",
      "the other modes."
    ),
    pabm = paste(
      "In this model each node has its own popularity with each community, and",
      "two nodes are joined with the product of their popularities with each",
      "other's community. Communities were added for as long as they described",
      "the graph better than chance could. Broader and finer levels have the",
      "highest modularity at other resolutions."
    )
  )
}

# A fit says by which method its level was found.
factor_steps <- function(fit) {
  found_by <- function(method) {
    identical(fit$chosen_by, level_methods[[method]])
  }
  shrunk <- paste(
    "The largest principal components of the correlation matrix were shrunk,",
    "so that they did not hide weaker patterns."
  )
  if (found_by("modules")) {
    paste(
      shrunk, "The variables were then joined in an average-linkage tree by",
      "the sizes of their correlations. A module is a branch that stands apart",
      "from the variables nearest to it, and is tighter than in shuffled data."
    )
  } else if (found_by("path")) {
    paste(
      shrunk, "The variables were then divided into the groups with the",
      "highest modularity, by the Leiden method. Groups whose factors",
      "correlated closely were merged."
    )
  } else if (fit$estimator == "covclust") {
    paste(
      "Variables were grouped by their correlations. Each was given to the",
      "cluster whose factor it followed best, with loadings by least squares."
    )
  }
}

consensus_methods <- function(fit) {
  if (is.null(fit[["holds_in"]])) {
    return(NULL)
  }
  count <- ncol(fit$cohort_strength)
  paste0(
    "Each of the ", big_number(count), " data sets was standardised by itself.",
    " Clusters and members were kept if they held in ",
    if (are_many(count)) {
      "most of them, or if their mean stood clear of the spread among them."
    } else {
      "all of them."
    }
  )
}

# Older fits do not say what made them, but each format had one release.
fit_versions <- function(fit) {
  made <- fit[["made_with"]]
  if (is.null(made)) {
    return(paste("version", c("0.1.0", "0.2.0")[fit$format_version]))
  }
  paste0("version ", made[["covclust"]], ", in R ", made[["R"]])
}

findings_methods <- function(findings) {
  corrected <- function(result) {
    method <- attr(result, "correction") %||% "a method for multiple tests"
    if (method %in% c("BH", "fdr")) method <- "Benjamini and Hochberg (1995)"
    if (method == "none") {
      return(".")
    }
    paste0(", with p-values adjusted by ", method, ".")
  }
  outcome <- findings$outcome
  c(
    if (NROW(findings$traits) > 0) {
      paste0(
        "Each cluster's score was tested against each trait in a linear model",
        if (any(findings$traits$compared != "samples", na.rm = TRUE)) {
          " that took the units as the replicates"
        },
        corrected(findings$traits)
      )
    },
    if (NROW(findings$design) > 0) {
      made <- attr(findings$design, "design")
      paste0(
        if (is.null(findings$design[["other"]])) {
          "Each cluster's score was"
        } else {
          "The connectivity within and between the clusters was"
        },
        " tested in the linear model ", made$formula %||% "of the design",
        if (!is.null(findings$design[["stratum"]])) ", within each group",
        if (isTRUE(made$in_units)) ", with the units as the replicates",
        corrected(findings$design)
      )
    },
    holding_methods(findings),
    if (!is.null(findings$enrichment)) {
      ontology <- attr(findings$enrichment, "ontology")
      paste0(
        "Over-representation of ",
        if (is.null(ontology)) {
          "known sets"
        } else {
          paste0("Gene Ontology terms (", toString(ontology), ")")
        },
        " was tested by Fisher's exact test, among ",
        attr(findings$enrichment, "universe") %||% "the variables analysed",
        corrected(findings$enrichment)
      )
    },
    if (!is.null(outcome)) {
      c(describe_outcome(outcome), if (outcome$selected) {
        "Selection was by a cross-validated elastic net (Friedman et al. 2010)."
      } else if (outcome$data$family != "numeric") {
        "The correction is by regression calibration (Carroll et al. 2006)."
      } else {
        "The correction follows Bing, Bunea and Wegkamp (2022)."
      })
    },
    describe_skill(findings$validation)
  )
}

holding_methods <- function(findings) {
  refits <- attr(findings$stability, "refits")$refit
  c(
    if (NROW(findings$stability) > 0) {
      paste0(
        "Stability is each cluster's mean Jaccard index with its best match ",
        "in ", if (length(refits) > 0) paste0(max(refits), " "),
        "refits to random subsets of the samples."
      )
    },
    if (NROW(findings$preservation) > 0) {
      paste(
        "Preservation is a z score of the members' mean correlation in other",
        "data, against random sets of the same size."
      )
    }
  )
}

# The package's own citation, and those whose heading names one of the `cited`.
references <- function(cited) {
  entries <- utils::readCitationFile(
    system.file("CITATION", package = "covclust"),
    utils::packageDescription("covclust")
  )
  headings <- lapply(unclass(entries), attr, "header")
  pattern <- paste0("\\b(", paste(cited, collapse = "|"), ")\\b")
  wanted <- vapply(headings, function(x) is.null(x) || grepl(pattern, x), TRUE)
  text <- format(entries[wanted], "text")
  trimws(gsub("\\s+", " ", gsub("[_*]|<https?:[^>]*>\\.?", "", text)))
}
