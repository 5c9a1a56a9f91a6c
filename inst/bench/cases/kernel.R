# The all-pairs kernel against the same instructions on data that stay in the
# level-1 cache.
core <- asNamespace("covclust")
p <- 4000
runtime <- core$new_runtime()
samples <- core$standardize(matrix(stats::rnorm(50 * p), 50), runtime)
moments <- list(
  correlation = core$core_correlation(samples, runtime), sd = rep(1, p),
  degrees = 49
)
all_pairs <- function(threads) {
  runtime <- core$new_runtime(threads)
  timed(core$core_cod_distances(moments, FALSE, runtime), 5)
}
one <- all_pairs(1)
rate <- choose(p, 2) * p / c(one)
report("Billion triples a second, one thread", rate / 1e9)
report_ratio("Gain from a second thread", one, all_pairs(2), 1.7)

# The same tile, subtractions and maxima, on panels of 128 coordinates.
mixes <- list(
  avx512 = list(
    target = "avx512f,avx512dq", bits = 512, vectors = 3, columns = 8,
    maximum = "_mm512_range_pd(best[j][v], d, 11)"
  ),
  avx2 = list(
    target = "avx2,fma", bits = 256, vectors = 3, columns = 4,
    maximum = "_mm256_max_pd(_mm256_andnot_pd(-Vec{}, d), best[j][v])"
  )
)
loop <- '#include <immintrin.h>
#define UNROLL _Pragma("GCC unroll 8")
using Vec = __m@bits@d;
volatile double unit = 1;
__attribute__((target("@target@"))) void spin(long rounds) {
  static Vec left[128][@vectors@];
  static double right[128][@columns@];
  const Vec one = _mm@bits@_set1_pd(unit);
  Vec best[@columns@][@vectors@] = {};
  for (long i = 0; i < rounds; ++i) {
    asm volatile("" : : "r"(left), "r"(right) : "memory");
    for (int c = 0; c < 128; ++c) {
      UNROLL for (int j = 0; j < @columns@; ++j) {
        const Vec b = _mm@bits@_set1_pd(right[c][j]);
        UNROLL for (int v = 0; v < @vectors@; ++v) {
          const Vec d = _mm@bits@_fmsub_pd(left[c][v], one, b);
          best[j][v] = @maximum@;
        }
      }
    }
  }
  UNROLL for (int j = 0; j < @columns@; ++j) {
    UNROLL for (int v = 0; v < @vectors@; ++v) unit = best[j][v][0] + 1;
  }
}'
mix <- mixes[[runtime$kernels]]
if (is.null(mix)) {
  cat("Skipped: no peak loop for the", runtime$kernels, "kernels.\n")
} else {
  for (name in names(mix)) {
    loop <- gsub(paste0("@", name, "@"), mix[[name]], loop)
  }
  Rcpp::cppFunction(
    "void peak_loop() { spin(3e5); }",
    includes = loop, env = environment()
  )
  triples <- 3e5 * 128 * mix$columns * mix$vectors * mix$bits / 64
  peak <- triples / c(timed(peak_loop(), 5))
  report(
    "Share of the peak (%)", 100 * rate / peak, 70,
    note = sprintf("peak %.3g", peak / 1e9)
  )
}
