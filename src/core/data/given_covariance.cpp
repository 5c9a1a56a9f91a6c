#include "core/data/given_covariance.h"

#include <cmath>

namespace covclust {
namespace {

// `bound` is the product of the two standard deviations.
Flaw flaw_of(double entry, double mirror, double bound, double tolerance) {
  if (std::isnan(entry) || std::isnan(mirror)) return Flaw::kMissing;
  if (std::isinf(entry) || std::isinf(mirror)) return Flaw::kInfinite;
  if (std::abs(entry - mirror) > tolerance * bound) return Flaw::kAsymmetric;
  return std::abs(entry) > (1 + tolerance) * bound ? Flaw::kBeyondOne
                                                   : Flaw::kNone;
}

// Calls visit(a, b) for all a and b below `count`. A task has a few a, and
// takes the b in turn, so that both a row and a column are read in order.
template <typename Visit>
void for_each_entry(Index count, Runtime& runtime, const Visit& visit) {
  constexpr Index kBand = 16;
  runtime.parallel_for(piece_count(count, kBand), [&](Index task) {
    const Range band = piece_range(task, count, kBand);
    for (Index b = 0; b < count; ++b) {
      for (Index a = band.first; a < band.end(); ++a) visit(a, b);
    }
  });
}

}  // namespace

std::vector<Flaw> find_flaws(const MatrixView& s, double tolerance,
                             Runtime& runtime) {
  const Vector sd = s.diagonal().cwiseAbs().cwiseSqrt();
  std::vector<Flaw> flaws(s.cols());
  for (Index a = 0; a < s.cols(); ++a) {
    flaws[a] = s(a, a) < 0 ? Flaw::kNegativeVariance : Flaw::kNone;
  }
  for_each_entry(s.cols(), runtime, [&](Index a, Index b) {
    const Flaw flaw = flaw_of(s(b, a), s(a, b), sd[a] * sd[b], tolerance);
    if (flaw < flaws[a]) flaws[a] = flaw;
  });
  return flaws;
}

void symmetric_part(const MatrixView& s, const Eigen::VectorXi& which,
                    const VectorView& units, Eigen::Ref<Matrix> out,
                    Runtime& runtime) {
  for_each_entry(which.size(), runtime, [&](Index a, Index b) {
    const double mean = s(which[a], which[b]) / 2 + s(which[b], which[a]) / 2;
    out(b, a) = mean / (units[a] * units[b]);
  });
}

}  // namespace covclust
