# Reading a table of counts, against the parser that does most of the work.
file <- tempfile(fileext = ".tsv")
counts <- matrix(stats::rnbinom(6e7, 0.5, mu = 200), 60000)
data.table::fwrite(
  data.frame(gene_id = sprintf("ENSG%011d", 1:60000), counts), file, sep = "\t"
)
rm(counts)
report_ratio(
  "read_variables() over fread(), 60,000 x 1,000",
  timed(read_variables(file)), timed(data.table::fread(file, nThread = 2)),
  at_most = 1.5
)
unlink(file)
