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
#' The same values give the same clusters whether dense, sparse or on disk. Very
#' large data are the exception, where they may differ a little; see
#' `vignette("large-data")`.
#'
#' The default assay is `"counts"` for a transform of counts. Otherwise it is
#' `"logcounts"` or `"exprs"`, or else the first. Seurat's split layers are
#' joined, and a sketch (a subsample of the cells) gets those cells' annotation.
#' BPCells' matrices are read into memory. Counts are divided by the gene-wise
#' offsets of DESeq2 and edgeR, and by tximport's transcript lengths.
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
#' * To overrule these, give [read_variables()] the data frame and `variables`.
#' * Constant variables get label 0; the others cluster as without them.
#' * Infinite values are an error.
#' * Repeated and empty names are made unique. Without any names, the variables
#'   are called `V1`, `V2` and so on.
#' * At least 3 variables must vary. At least 4 samples are needed, or 8 where
#'   tuning splits them.
#'
#' @section Missing values:
#' * `"omit"` drops the samples that lack a variable or a covariate.
#' * `"pairwise"` takes each correlation from the samples that have both values,
#'   and shrinks it towards 0 if those are few. With over 5,000 variables,
#'   scattered gaps are imputed instead.
#' * `"impute"` puts in the variable's mean, after the transform and allowing
#'   for covariates and units. That weakens its correlations by the share that
#'   is missing. Variables that tend to be missing together would then look
#'   alike, so their gaps are treated as under `"pairwise"`.
#'
#' @section Later data:
#' A fit remembers how its data were read, and `predict()` and the tests read
#' later data in the same way. A table is turned round if only its other side
#' has the fit's names. Names may differ in letter case, in their Ensembl
#' version, or as by [make.names()], as long as only one variable fits. That
#' holds for gene sets too.
#'
#' Covariates and units are looked up by name in the data's own annotation. The
#' fitted effects are subtracted, and samples of new batches are adjusted by
#' themselves if each batch has four or more. In scores, `na = "impute"` puts in
#' the means of the fitted data, and `"pairwise"` uses the members present.
#'
#' @section Matching samples:
#' Traits, covariates and units are given as values with one row a sample, or as
#' columns of a data frame `x`, a container's annotation or a sample sheet. Text
#' and factors are groups, and numbers are trends.
#'
#' They are paired with the samples by their IDs, which may be row names or a
#' column on either side. A sheet may have further samples, but IDs that do not
#' match are refused. Without IDs, pairing is by position. Row numbers such as
#' 3, 1, 2, left by sorting, are no IDs; if they show that the two tables are in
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
#'   its logarithm less the sample's mean logarithm, in which noisy variables
#'   count for less. A zero counts as half of the sample's least value.
#' * `"ordinal"` clusters the correlations of the continuous traits behind the
#'   answers (tetrachoric or polychoric), and allows for their being noisier.
#'   Most questionnaires do better without it. It helps where yes-or-no items
#'   cluster by how often they are endorsed, and a note says when they do.
#'
#' The default is `"none"`, except for data that are known to hold counts:
#' `"counts"` for any container with an assay called `counts`, tximport's list
#' and files of counts, and `"clr"` for phyloseq and `TreeSummarizedExperiment`.
#'
#' Depth is read from all the variables, whatever `features` picks. Under
#' `"counts"` and `"clr"`, a variable that is 0 in nearly all samples gets label
#' 0. It must be seen in 3 samples of a small study, in 10 once there are 100
#' samples, and in one sample of every thousand in the largest.
#'
#' @section The weight of a sample:
#' Three things set how much a sample counts. [sample_quality()] lists the
#' result.
#' * Your `weights`, such as a survey's. Means and correlations are weighted as
#'   by [stats::cov.wt()]. Samples with weight 0 are dropped.
#' * Its depth, for counts. A sample with half of the median depth counts a
#'   quarter as much, since chance reads in shallow samples would pass for
#'   modules. A note names those with under a fifth of the median.
#' * For [covclust()] and the refined [love()], its distance from the average
#'   sample. While the clusters are sought, outliers are pulled in until all
#'   samples lie about equally far out.
#'
#' With weights `w` from the first two, the samples count as
#' `sum(w)^2 / sum(w^2)`, which `print()` gives. Refits, and later functions
#' that correlate the variables, use the same weights. Tests of traits and
#' models of outcomes do not: they take every sample's score as equal.
#'
#' @section Samples that are not independent:
#' Replicates, repeated visits and the cells of one donor resemble each other,
#' and chance then passes for clusters. Name each sample's source in `unit`.
#' Genes that vary together from patient to patient are then found *between* the
#' units' means, as in a pseudobulk analysis. Those that vary together among a
#' patient's cells are found *within* the units. By default the way that shows
#' more correlation is used, but the means only with 8 units or more. `print()`
#' names the way, and a note says if the other holds further clusters.
#'
#' If a typical unit has over 20 samples, as a scan does, each unit is adjusted
#' and standardised by itself, so a strong signal does not count for more.
#' [covclust()] also checks its clusters in each of four or more such units.
#'
#' A time series gets a note, unless its samples are merely sorted into groups
#' of six or more. Slow drifts correlate by chance. So [covclust()] and [love()]
#' require stronger correlations, and report no clusters unless some remain once
#' the drift is removed.
#'
#' @section Cautions:
#' A fit gets a note if it sees one of these. The absence of a note is no proof.
#' * A cluster seems only to track sequencing depth.
#' * The table seems the wrong way round, or seems to need another transform.
#' * One outlier holds much of the variance (with 10 variables or more).
#' * Most samples have a near copy (with 20 variables or more).
#' * Missing values lie below a detection limit (with 30 variables or more).
#' * A questionnaire has codes such as -99, columns such as age among the items,
#'   or scales that a response style has split by their wording.
#'
#' A square symmetric matrix draws a warning, since it is more likely a
#' covariance matrix than data.
#'
#' @param x A matrix, data frame, path, container or covariance object. See
#'   [covclust-input].
#' @param ... Must be empty.
#' @param adjust `NULL`, or covariates such as batch to regress out first: their
#'   values, their column names, or a formula such as `~ batch + age`.
#' @param unit `NULL`, or each sample's donor or subject, given as `adjust` is.
#' @param weights `NULL`, or each sample's weight, given as `adjust` is.
#' @param samples `NULL`, or a sample sheet whose columns the other arguments
#'   may name: a data frame or a path.
#' @param compare A string: whether clusters are sought `"within"` the units or
#'   `"between"` their means. `"auto"` takes the one with more correlation.
#' @param features `NULL` for all variables, their names, or a whole number for
#'   so many that vary most.
#' @param transform A string: `"none"`, `"rank"` for skewed data, `"counts"`,
#'   `"clr"` for proportions, or `"ordinal"` for yes-or-no and ordered answers.
#' @param na A string: whether missing values stop the call (`"fail"`), drop the
#'   sample (`"omit"`), are skipped (`"pairwise"`) or are filled (`"impute"`).
#' @param variables_in A string: whether a plain table has its variables in
#'   `"columns"` or `"rows"`.
#' @param assay A string or whole number: the assay of a container.
#' @param threads A whole number, by default 2. Results do not depend on it.
#' @param progress `TRUE` or `FALSE`: whether long jobs show a progress bar.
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
