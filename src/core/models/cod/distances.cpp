#include "core/models/cod/distances.h"

#include "core/base/storage.h"

namespace covclust {
namespace {

// Calls visit(a, b, w) for all a < b, where Delta_ab is w times the difference
// of the two profiles.
template <typename Visit>
void for_each_scale(const Covariance& s, Runtime& runtime, const Visit& visit) {
  constexpr Index kBlock = 240;
  constexpr Index kPairCost = 20;
  const Index p = s.sd.size();
  for (Index piece = 0; piece < piece_count(p, kBlock); ++piece) {
    const Range columns = piece_range(piece, p, kBlock);
    const Range rows{columns.first, p - columns.first};
    const Matrix r = s.moments.block(rows, columns, runtime);
    runtime.parallel_ranges(columns.size, kPairCost * p, [&](Range some) {
      for (Index j = some.first; j < some.end(); ++j) {
        const Index a = columns.first + j;
        const Index later = p - a - 1;
        const Vector scales = inverse_sd_of_differences(
            s.sd[a], s.sd.tail(later), r.col(j).tail(later));
        for (Index i = 0; i < later; ++i) visit(a, a + 1 + i, scales[i]);
      }
    });
  }
}

}  // namespace

void cod_distances(const Covariance& s, Difference difference,
                   const Scope& scope, PairTable<double> out,
                   Runtime& runtime) {
  max_row_differences(profiles(s, difference, runtime), scope, out, runtime);
  if (difference == Difference::kPlain) return;
  for_each_scale(s, runtime, [&](Index a, Index b, double scale) {
    out(a, b) = std::min(out(a, b) * scale, 1.0);
  });
}

// The kernel finds max |d_test - ratio d_train|, to be multiplied by the test
// scale. Where X_a - X_b is constant in the test data, d_test is 0 and any
// scale will do: it is left at 1.
void cod_mismatches(const Covariance& train, const Covariance& test,
                    Difference difference, PairTable<double> out,
                    Runtime& runtime) {
  Matrix storage = allocate(out.size(), 1);
  const PairTable<double> ratio{storage.data(), out.items};
  const bool scaled = difference == Difference::kScaled;
  if (scaled) {
    for_each_scale(train, runtime, [&](Index a, Index b, double scale) {
      ratio(a, b) = scale;
    });
    for_each_scale(test, runtime, [&](Index a, Index b, double scale) {
      if (scale > 0) ratio(a, b) /= scale;
    });
  } else {
    runtime.parallel_ranges(out.size(), 1, [&](Range some) {
      storage.middleRows(some.first, some.size).setOnes();
    });
  }
  max_row_mismatches(profiles(train, difference, runtime),
                     profiles(test, difference, runtime), ratio, out, runtime);
  if (!scaled) return;
  for_each_scale(test, runtime, [&](Index a, Index b, double scale) {
    if (scale > 0) out(a, b) *= scale;
  });
}

}  // namespace covclust
