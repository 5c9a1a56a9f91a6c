#' Data that the estimators accept
#'
#' All estimators of variable clusters read their data in the same way. Nothing
#' is dropped or changed without a message that names it.
#'
#' @section Classes:
#' | Class | The variables are |
#' | --- | --- |
#' | matrix, data frame, tibble, data.table, `ts` | as `variables_in` says |
#' | sparse matrices, `DelayedArray` | the same; sparse data stay sparse |
#' | the path of a file, [read_variables()] | as its format says |
#' | a long table | named in a column; see [read_variables()] |
#' | tximport's list, tximeta's result | the genes |
#' | `SummarizedExperiment`, `SingleCellExperiment` | the features |
#' | `DESeqDataSet`, `ExpressionSet`, `TreeSummarizedExperiment` | the same |
#' | limma's `EList` and `MAList`, edgeR's `DGEList` | the genes |
#' | `Seurat`; `phyloseq`, `otu_table` | the features; the taxa |
#' | [as_covariance()], [covariance()] | the rows and columns |
#'
#' Other classes are refused. The orientation is never guessed from the shape.
#' A fit remembers how its data were read, and reads later data in the same way.
#' The same values give the same clusters whether dense, sparse or on disk.
#'
#' Seurat's layers are joined if they were split, and a sketch has the
#' annotation of its own cells. BPCells' matrices are read into memory. The
#' offsets of DESeq2 and edgeR, and tximport's lengths, are divided out.
#'
#' @section Rules:
#' * One column of IDs gives the sample names: unique text or dates, or unique
#'   whole numbers under a name such as `id` or with no heading.
#' * Worded Likert answers on a common scale count in its order, from "Strongly
#'   disagree" or "Never" upwards. "Don't know" and the like are missing.
#'   Ordered and two-level factors count by the order of their levels.
#'   Answers such as "4 - Often" count as their number.
#' * Other text is annotation in a file. In a data frame it is an error, unless
#'   `features` names the variables.
#' * Codes that an SPSS file declares missing are missing.
#' * With `variables_in = "rows"`, text columns are annotation, and the first
#'   unique one names the variables. So are numeric columns with names such as
#'   `Length`, `Start` or `entrez`. All other columns are samples.
#' * A scale's mean or total among its items is left out, and so are the summary
#'   rows of HTSeq and STAR.
#' * To overrule any of these, pass the data frame through [read_variables()].
#' * Later data and gene sets may spell a variable in another letter case,
#'   without its Ensembl version, or as [make.names()] does. They are matched if
#'   only one variable fits.
#' * Constant variables get label 0; the others cluster as without them.
#' * Infinite values are an error.
#' * Repeated and empty names are made unique. Without any names, the variables
#'   are called `V1`, `V2` and so on.
#' * At least 4 samples and 3 variables that vary are needed.
#'
#' @section Matching samples:
#' Traits, covariates and units are paired with the samples by their IDs, which
#' may be row names or a column on either side. If they carry IDs that the data
#' lack or spell differently, the call is refused. Without IDs they are paired
#' by position. Row numbers such as 3, 1, 2, which a data frame keeps after
#' sorting, do not count as IDs. If they show that the two tables are in
#' different orders, the call stops.
#'
#' Traits that are numbers saved as text are tested as numbers. Codes from SPSS
#' or Stata are tested as categories if each has a label. A message names text
#' such as ">89" among numbers, and groups that differ only in spelling.
#'
#' @section Transforms:
#' * `"rank"` replaces each variable by its normal scores,
#'   `qnorm(rank / (n + 1))`. It suits skewed data and outliers.
#' * `"counts"` suits RNA-seq and other counts, bulk or single-cell. Each count
#'   becomes `log1p(count / size)`, and what is left of the sample's depth is
#'   regressed out. The size is the container's size factor if it has one.
#'   Otherwise it is the median ratio to the genes' means, or, where few genes
#'   are seen in all samples, a weighted total.
#' * `"clr"` suits proportions, such as those of microbes. Each value becomes
#'   its logarithm less the sample's mean logarithm, in which the steadier
#'   variables count for more. A zero counts as half of the sample's least
#'   value.
#' * `"ordinal"` clusters the correlations of the continuous traits behind the
#'   answers (tetrachoric or polychoric), and allows for their being noisier.
#'   Most questionnaires do better without it. It helps where yes-or-no items
#'   cluster by how often they are endorsed, and a note says when they do.
#'
#' The default is `"none"`, except for data that are known to hold counts:
#' `"counts"` for any container with an assay called `counts`, tximport's list
#' and files of counts, and `"clr"` for phyloseq and `TreeSummarizedExperiment`.
#'
#' Under `"counts"` and `"clr"`, a variable gets label 0 if it is 0 in
#' nearly all samples. It must be seen in 3 samples of a small study, in 10 once
#' there are 100 samples, and in one sample of every thousand in the largest.
#'
#' @section The weight of a sample:
#' Three things set how much a sample counts. [sample_quality()] lists the
#' result.
#' * Your `weights`, such as a survey's. Means and correlations are weighted as
#'   by [stats::cov.wt()]. Samples with weight 0 are dropped.
#' * Its depth, for counts. A sample with half of the median depth counts a
#'   quarter as much, since chance reads in shallow samples would pass for
#'   modules. A note names those with under a fifth of the median.
#' * For [covclust()] and the refined [love()], its distance from the rest. All
#'   samples are scaled to about equal length while the clusters are sought.
#'
#' With weights `w` from the first two, the samples count as
#' `sum(w)^2 / sum(w^2)`, which `print()` gives. Refits, and later functions
#' that correlate the variables, use the same weights. Tests of traits and
#' models of outcomes do not: they take every sample's score as equal.
#'
#' @section Samples that are not independent:
#' Replicates, repeated visits and the cells of one donor resemble each other,
#' and chance then passes for clusters. Name each sample's source in `unit`. The
#' variables can then be correlated in two ways: across the means of the units
#' (as in a pseudobulk analysis), or among the samples within each unit.
#' Genes that vary together between
#' patients need the first, and those that vary together between a patient's
#' cells the second. `compare` chooses. By default the way that shows more
#' correlation is used, but the means only if there are 8 units or more.
#' `print()` names the way, and a note says if the other holds further clusters.
#'
#' If a typical unit has over 20 samples, as a subject's scan does, each unit is
#' adjusted and standardised by itself. No unit then rules by its amplitude.
#' [covclust()] also checks its clusters in each of four or more such units.
#'
#' If most samples have a near copy, in whatever order, a note points to `unit`.
#'
#' If each sample resembles the one before it, as in a time series, a note says
#' so. Samples that are merely sorted into groups of six or more get no note.
#' Slow drifts correlate by chance, so [covclust()] and [love()] check
#' whether any clusters remain once that resemblance is removed. If none do,
#' they report none. They also require stronger correlations of members.
#'
#' @section Cautions:
#' A fit also gets a note if a cluster seems only to track sequencing depth, if
#' one outlier holds much of the variance, if the table seems the wrong way
#' round, if the missing values lie below a detection limit, or if the data seem
#' to need another transform. In a questionnaire, notes point to codes such as
#' -99, to columns such as age among the items, and to scales that a response
#' style has split by their wording.
#' A square symmetric matrix draws a warning, since it is more likely a
#' covariance matrix than data.
#'
#' @section Data on disk:
#' [covclust()], [love()] and `predict()` read a `DelayedArray` or an
#' HDF5-backed assay in blocks; see `vignette("large-data")`.
#'
#' @param x The data: a matrix or data frame, the path of a file, a container or
#'   a covariance object. See [covclust-input].
#' @param ... Must be empty. It is there to catch misspelt arguments.
#' @param adjust `NULL`, or covariates such as batch to regress out of every
#'   variable first: a vector, matrix or data frame with one row a sample; or
#'   names or a formula such as `~ batch + age` that pick columns of a data
#'   frame `x` or of a container's sample annotation. Text and factors are
#'   groups, and numbers are trends.
#' @param unit `NULL`, or the donor, subject or line of each sample, where
#'   samples are not independent. It is one column, in the forms of `adjust`.
#' @param weights `NULL`, or a weight of 0 or more for each sample, such as a
#'   survey's. It is one column, in the forms of `adjust`.
#' @param samples `NULL`, or a sample sheet whose columns `adjust`, `unit` and
#'   `weights` may name: a data frame, or the path of a file.
#' @param compare A string, with `unit`: whether to find the clusters in the
#'   differences `"within"` the units, or in those `"between"` their means.
#'   `"auto"` takes the one that shows more correlation.
#' @param features `NULL` for all variables, or those to cluster: their names,
#'   or one whole number for so many that vary most after the transform.
#'   Sequencing depth is still read from all of them.
#' @param transform A string: `"none"`; `"rank"` for skewed data; `"counts"` for
#'   sequencing counts; `"clr"` for proportions; or `"ordinal"` for yes-or-no
#'   and ordered answers. See [covclust-input].
#' @param na A string: what to do with missing values.
#'   * `"fail"` stops.
#'   * `"omit"` drops the samples that have any, in a variable or a covariate.
#'   * `"pairwise"` takes each correlation from the samples that have both
#'     values. With over 5,000 variables, scattered ones are imputed instead.
#'     The correlations of a variable with few values are shrunk towards 0.
#'   * `"impute"` puts in the variable's mean, after the transform and allowing
#'     for covariates and units. That shrinks its correlations by the share that
#'     is missing. If some variables tend to be missing together, filling them
#'     in would make them look alike. Such values are treated as under
#'     `"pairwise"`.
#' @param variables_in A string: whether the variables of a plain table are its
#'   `"columns"` or its `"rows"`.
#' @param assay A string or a whole number: the assay of a container. By default
#'   `"counts"` for a transform of counts, and else `"logcounts"` or `"exprs"`,
#'   if there is one; and otherwise the first.
#' @param threads A whole number. By default `getOption("covclust.threads", 2)`.
#'   Results do not depend on it.
#' @param progress `TRUE` or `FALSE`: whether a long job shows a progress bar.
#'   By default it does in interactive use.
#' @concept RNA-seq
#' @concept Likert
#' @concept pseudobulk
#' @concept batch effects
#' @concept missing values
#' @concept outliers
#' @concept polychoric
#' @name covclust-input
#' @examples
#' items <- data.frame(car = rownames(mtcars), mtcars, wheels = 4)
#' items$mpg[3] <- NA
#' try(covclust(items))
#' covclust(items, na = "omit")
NULL
