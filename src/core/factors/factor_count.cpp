#include "core/factors/factor_count.h"

#include <cmath>
#include <stdexcept>

#include "core/factors/factor_analysis.h"

namespace covclust {
namespace {

// The 99th percentile of the Tracy-Widom law.
constexpr double kTracyWidom99 = 2.02;

// Factors found after whitening count only if a gap this wide follows them.
// Without one they are the slow decay that all real data show.
constexpr double kClearGap = 1.2;

// Eigenvalues that pass the noise's edge with no gap even this wide are a part
// of the noise. Fitting them would only lift the next ones over the edge.
constexpr double kFaintGap = 1.03;

// Eigenvalues computed beyond the count, to be sure that it has ended.
constexpr Index kLookAhead = 12;

// Krylov steps. The first count must resolve the noise's edge; after whitening,
// only eigenvalues that stand clear of it matter, and those converge fast.
constexpr int kRoughSteps = 3;
constexpr int kEdgeSteps = 22;
constexpr int kWhitenedSteps = 6;

// Whitening needs only rough noise variances.
constexpr double kNoiseTolerance = 0.02;
constexpr int kNoiseSteps = 12;
constexpr int kMaxWhitenings = 6;

// A count that grows by more than this is following a slow decay, not a gap.
constexpr Index kMostWeakFactors = 40;

Index most_factors(const Moments& moments) {
  return std::min(moments.variables(),
                  static_cast<Index>(moments.degrees()) + 1) /
         2;
}

// The largest eigenvalue that white noise gives X' X, for X of this shape.
double noise_edge(double rows, double columns) {
  const double a = std::sqrt(rows);
  const double b = std::sqrt(columns);
  return square(a + b) + kTracyWidom99 * (a + b) * std::cbrt(1 / a + 1 / b);
}

// The sum of 1 / (e - z) over the eigenvalues e that were not computed. They
// are taken to follow the Marchenko-Pastur law that has their mean and ends at
// the last known one, which lies below z.
double unseen_resolvent(const Vector& known, Index p, double z) {
  const auto unseen = static_cast<double>(p - known.size());
  if (unseen == 0) return 0;
  const double mean = (static_cast<double>(p) - known.sum()) / unseen;
  const double edge = known[known.size() - 1];
  if (mean <= 0 || edge <= mean) return unseen / (std::min(mean, edge) - z);
  const double shape = square(std::sqrt(edge / mean) - 1);
  const double root = std::sqrt(
      std::max(0.0, square(z - mean * (1 + shape)) - 4 * shape * square(mean)));
  return -2 * unseen / (z - mean * (1 - shape) + root);
}

Index count_corrected(const Vector& values, Index p, double degrees,
                      Index most) {
  const double threshold = 1 + std::sqrt(static_cast<double>(p) / degrees);
  for (Index j = std::min(most, values.size() - 1); j > 0; --j) {
    const double value = values[j - 1];
    if (value <= threshold || value <= values[j]) continue;
    const auto rest = static_cast<double>(p - j);
    const double resolvent =
        ((values.tail(values.size() - j).array() - value).inverse().sum() +
         4 / (values[j] - value) + unseen_resolvent(values, p, value)) /
        rest;
    const double ratio = rest / degrees;
    if (1 / ((1 - ratio) / value - ratio * resolvent) > threshold) return j;
  }
  return 0;
}

// Applies `count` to ever more leading eigenvalues, until its answer lies well
// within them. Rough values are enough to show that it does not.
template <typename Count>
Index count_with_look_ahead(Spectrum& spectrum, Index guess, Index p, int steps,
                            const Count& count) {
  Index found = 0;
  for (Index wanted = guess + 2 * kLookAhead;; wanted *= 2) {
    const auto lies_within = [&](int effort) {
      const Vector& values = spectrum.values(std::min(wanted, p), effort);
      found = count(values);
      return values.size() == p || found + kLookAhead <= values.size();
    };
    if (lies_within(kRoughSteps) && lies_within(steps)) return found;
  }
}

bool has_gap(const VectorView& falling) {
  const Index steps = falling.size() - 1;
  return (falling.head(steps).array() >=
          kFaintGap * falling.tail(steps).array())
      .any();
}

// Refits and recounts while the count grows.
Index count_whitened(const Moments& moments, Matrix start, Index most,
                     Runtime& runtime) {
  const Index p = moments.variables();
  const Index first_count = start.cols();
  for (int round = 0; round < kMaxWhitenings; ++round) {
    const Index k = start.cols();
    const double left = moments.degrees() - static_cast<double>(k);
    const Vector noise_sd =
        fit_factors(moments, start, kNoiseTolerance, kNoiseSteps, runtime)
            .noise_variance.cwiseSqrt();
    Spectrum whitened(moments, noise_sd.cwiseInverse(), runtime);
    const double edge = noise_edge(left, static_cast<double>(p - k)) / left;
    const Index found = count_with_look_ahead(
        whitened, k, p, kWhitenedSteps, [&](const Vector& values) {
          return std::min(most + 1, (values.array() > edge).count());
        });
    const Vector& values = whitened.known_values();
    if (found <= k || !has_gap(values.segment(k, found - k + 1))) {
      return values[k - 1] >= kClearGap * values[k] ? k : first_count;
    }
    if (found > most) break;
    start = noise_sd.asDiagonal() * whitened.rough_components(found);
  }
  return first_count;
}

}  // namespace

Index count_strong_factors(const Moments& moments, Spectrum& spectrum) {
  const Index p = moments.variables();
  const double degrees = moments.degrees();
  const Index strong = count_with_look_ahead(
      spectrum, 0, p, kEdgeSteps, [&](const Vector& values) {
        return count_corrected(values, p, degrees, most_factors(moments));
      });
  const double edge = noise_edge(degrees, static_cast<double>(p)) / degrees;
  return spectrum.known_values()[0] > edge ? strong : 0;
}

Index count_all_factors(const Moments& moments, const MatrixView& strong,
                        Runtime& runtime) {
  if (strong.cols() == 0) return 0;
  try {
    return count_whitened(
        moments, strong,
        std::min(most_factors(moments), strong.cols() + kMostWeakFactors),
        runtime);
  } catch (const std::domain_error&) {
    // A given matrix can be too far from positive definite for a likelihood.
    return strong.cols();
  }
}

}  // namespace covclust
