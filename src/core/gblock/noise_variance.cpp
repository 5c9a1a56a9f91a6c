#include "core/gblock/noise_variance.h"

#include <utility>

#include "core/base/storage.h"
#include "core/gblock/profiles.h"

namespace covclust {
namespace {

// A distance and the variable at it.
using Neighbour = std::pair<double, Index>;

struct NearestTwo {
  Neighbour first{HUGE_VAL, 0};
  Neighbour second{HUGE_VAL, 0};

  void offer(Neighbour candidate) {
    if (candidate < first) std::swap(candidate, first);
    if (candidate < second) second = candidate;
  }
};

// 0 for a constant variable.
Vector inverse_sds(const MatrixView& s) {
  return (s.diagonal().array() > 0).select(s.diagonal().array().rsqrt(), 0.0);
}

std::vector<NearestTwo> fast_neighbours(const MatrixView& s, Runtime& runtime) {
  const Index p = s.cols();
  const Vector scales = inverse_sds(s);
  Vector storage(p * (p - 1) / 2);
  const PairTable<double> distances{storage.data(), p};
  max_row_differences(
      [&](Range rows, Range columns) -> Matrix {
        return s.block(rows.first, columns.first, rows.size, columns.size) *
               scales.segment(columns.first, columns.size).asDiagonal();
      },
      Scope::whole(p), distances, runtime);
  std::vector<NearestTwo> nearest(p);
  for (Index a = 0; a < p; ++a) {
    runtime.checkpoint();
    for (Index b = a + 1; b < p; ++b) {
      nearest[a].offer({distances(a, b), b});
      nearest[b].offer({distances(a, b), a});
    }
  }
  return nearest;
}

// V(a, b) of (5.6): the maximum over c and d of |delta_c - delta_d| w_cd, where
// delta = S_a - S_b and w_cd = 1 / sd(X_c - X_d).
class Contrast {
 public:
  Contrast(const MatrixView& s, const Matrix& w, Index a, Index b)
      : w_(w), delta_(s.col(a) - s.col(b)), a_(a), b_(b) {
    Index other = 0;
    while (other == a || other == b) ++other;
    delta_[a] = delta_[b] = delta_[other];
    delta_.minCoeff(&lowest_);
    delta_.maxCoeff(&highest_);
    if (excluded(lowest_)) lowest_ = other;
    if (excluded(highest_)) highest_ = other;
  }

  // From the two most extreme c alone, in O(p).
  double lower_bound() {
    return std::max(row_maximum(lowest_, 0), row_maximum(highest_, 0));
  }

  // Exact, unless it exceeds `enough`. `largest_w` holds each column's maximum.
  double value(double found, double enough, const Vector& largest_w) {
    for (Index c = 0; c < delta_.size() && found <= enough; ++c) {
      const double reach =
          std::max(delta_[highest_] - delta_[c], delta_[c] - delta_[lowest_]);
      if (excluded(c) || reach * largest_w[c] <= found) continue;
      found = std::max(found, row_maximum(c, c));
    }
    return found;
  }

 private:
  bool excluded(Index c) const { return c == a_ || c == b_; }

  // Over d from `first` on. The pair's own two terms are made 0.
  double row_maximum(Index c, Index first) {
    delta_[a_] = delta_[b_] = delta_[c];
    const Index count = delta_.size() - first;
    return ((delta_.tail(count).array() - delta_[c]).abs() *
            w_.col(c).tail(count).array())
        .maxCoeff();
  }

  const Matrix& w_;
  Vector delta_;
  Index a_;
  Index b_;
  Index lowest_ = 0;
  Index highest_ = 0;
};

// Only the two least values matter, so candidates are taken by rising lower
// bound, and abandoned once they pass the second best.
std::vector<NearestTwo> exact_neighbours(const MatrixView& s,
                                         Runtime& runtime) {
  const Index p = s.cols();
  const Vector sd = s.diagonal().cwiseSqrt();
  const Vector scales = inverse_sds(s);
  Matrix w = allocate(p, p);
  runtime.parallel_columns(w, [&](Index c) {
    w.col(c) = inverse_sd_of_differences(
        sd[c], sd, (s.col(c) * scales[c]).cwiseProduct(scales));
  });
  const Vector largest_w = w.colwise().maxCoeff();
  std::vector<NearestTwo> nearest(p);
  runtime.parallel_for(p, [&](Index a) {
    std::vector<Neighbour> bounds;
    for (Index b = 0; b < p; ++b) {
      runtime.checkpoint();
      if (b != a) bounds.emplace_back(Contrast(s, w, a, b).lower_bound(), b);
    }
    std::sort(bounds.begin(), bounds.end());
    for (const auto& [bound, b] : bounds) {
      runtime.report(a, p);
      const double enough = nearest[a].second.first;
      if (bound > enough) break;
      nearest[a].offer(
          {Contrast(s, w, a, b).value(bound, enough, largest_w), b});
    }
  });
  return nearest;
}

}  // namespace

Vector estimate_noise(const MatrixView& s, NeighbourRule rule,
                      Runtime& runtime) {
  const Index p = s.cols();
  const std::vector<NearestTwo> nearest = rule == NeighbourRule::kFast
                                              ? fast_neighbours(s, runtime)
                                              : exact_neighbours(s, runtime);
  Vector noise(p);
  for (Index a = 0; a < p; ++a) {
    const Index b1 = nearest[a].first.second;
    const Index b2 = nearest[a].second.second;
    noise[a] = s(a, a) + s(b1, b2) - s(a, b1) - s(a, b2);
  }
  return noise;
}

}  // namespace covclust
