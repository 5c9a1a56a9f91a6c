#include "core/models/pecok/solve.h"

#include <cmath>
#include <utility>

#include "core/base/storage.h"
#include "core/cluster/kmeans.h"
#include "core/models/pecok/admm.h"

namespace covclust {
namespace {

// A partition is certified if it is this close to a proven bound, relatively.
constexpr double kCertain = 1e-8;

// Iterations between looks at the gap.
constexpr int kCheckEvery = 10;

// The gap is that of the means over about this share of the iterations so far.
constexpr double kAveraged = 0.15;

// The multipliers price B's negative entries correctly only once those are
// small: within this multiple of the tolerance.
constexpr double kViolationAllowance = 30;

// The solver goes on past its tolerance while the partition may yet be
// certified: until its own gap is this share of the partition's, which in turn
// is over this share of the tolerance; or for kMaxChase iterations. Such small
// gaps need the latest iterate, and accurate eigenpairs now and then.
constexpr double kClearlyApart = 0.2;
constexpr int kMaxChase = 500;
constexpr int kThoroughEvery = 3;

double penalized(const PartitionSums& sums, const TraceRule& rule) {
  return sums.objective() - rule.charge(static_cast<double>(sums.sizes.size()));
}

// K-means on the rows of B's factor, then local search.
PartitionSums round_solution(const MatrixView& w, const Admm& admm,
                             const TraceRule& rule, Runtime& runtime) {
  const Index p = w.rows();
  const int k = rule.penalty ? static_cast<int>(std::min<Index>(
                                   std::lround(admm.solution().trace()), p))
                             : rule.k;
  Matrix points(p, admm.factor().cols() + 1);
  points.leftCols(admm.factor().cols()) = admm.factor();
  points.rightCols(1).setConstant(1 / std::sqrt(static_cast<double>(p)));
  return improve_partition(w, kmeans(points, k, Matrix(), runtime), runtime);
}

SdpResult certified_result(const PartitionSums& sums, double objective,
                           double bound, int iterations) {
  return {sums.labels, objective, std::max(bound, objective), true, true,
          iterations,  Matrix()};
}

SdpResult iterate(const MatrixView& w, PartitionSums best, double scale,
                  const TraceRule& rule, const SdpOptions& options,
                  Runtime& runtime) {
  Admm admm(w, best, build_certificate(w, best, rule, runtime).m, rule,
            runtime);
  int chase_ends = 0;
  for (int iteration = 1;; ++iteration) {
    admm.step(chase_ends > 0 && iteration % kThoroughEvery == 0);
    const bool last = iteration == options.max_iterations;
    if (iteration % kCheckEvery != 0 && !last) continue;

    admm.average(chase_ends > 0
                     ? 1
                     : std::min(1.0, kCheckEvery / (kAveraged * iteration)));
    PartitionSums rounded = round_solution(w, admm, rule, runtime);
    if (rule.penalty || rounded.objective() > best.objective()) {
      best = std::move(rounded);
    }
    const double objective = penalized(best, rule);
    const double value = admm.value();
    const auto certifies = [&](double bound) {
      return bound - objective <= kCertain * scale;
    };
    const auto converges = [&](double bound) {
      return std::abs(bound - value) <= options.tolerance * scale &&
             admm.violation() <= kViolationAllowance * options.tolerance;
    };
    const auto stands_apart = [&](double bound) {
      const double gap = bound - objective;
      return gap > kClearlyApart * options.tolerance * scale &&
             std::abs(bound - value) <= kClearlyApart * gap;
    };
    const auto settles = [&](double bound) {
      return converges(bound) && (rule.penalty || stands_apart(bound) ||
                                  (chase_ends > 0 && iteration >= chase_ends));
    };
    double bound = admm.estimated_bound();
    if (chase_ends == 0 && converges(bound) && !settles(bound)) {
      chase_ends = iteration + kMaxChase;
    }
    if (last || certifies(bound) || settles(bound)) {
      bound = admm.valid_bound();
      if (certifies(bound)) {
        return certified_result(best, objective, bound, iteration);
      }
      if (last || settles(bound)) {
        return {best.labels,
                objective,
                bound,
                false,
                converges(bound),
                iteration,
                options.keep_solution ? copy_of(admm.solution(), runtime)
                                      : Matrix()};
      }
    }
    admm.balance();
  }
}

}  // namespace

SdpResult solve_sdp(const MatrixView& w, const Labels& start,
                    const TraceRule& rule, const SdpOptions& options,
                    Runtime& runtime) {
  const PartitionSums best = improve_partition(w, start, runtime);
  const double objective = penalized(best, rule);
  if (!rule.penalty && (rule.k == 1 || rule.k == w.rows())) {
    // The feasible set is a single point.
    return certified_result(best, objective, objective, 0);
  }

  // Gaps are relative to the objective, unless that nearly cancels out.
  const double scale = std::max(
      {std::abs(best.objective()), rule.charge(1), 1e-2 * w.norm(), 1e-300});
  Certificate certificate = build_certificate(w, best, rule, runtime);
  const double dimensions =
      rule.penalty ? static_cast<double>(w.rows()) : rule.k;
  const std::optional<double> bound =
      proven_bound(std::move(certificate.m), Eigenpairs(), certificate.level,
                   0.1 * kCertain * scale / dimensions, rule, runtime);
  if (bound && *bound - objective <= kCertain * scale) {
    return certified_result(best, objective, *bound, 0);
  }
  return iterate(w, best, scale, rule, options, runtime);
}

}  // namespace covclust
