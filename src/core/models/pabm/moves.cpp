#include "core/models/pabm/moves.h"

#include "core/models/pabm/special.h"

namespace covclust {
namespace {

// Smaller gains are rounding, and could cycle.
constexpr double kLeastGain = 1e-7;

// After a sweep that moved less than kCalm of the nodes, the next looks only at
// those that moved or lost by less than kSafeMargin. The search ends when a
// sweep moves less than kSettled of them, which in a small graph means none.
constexpr double kCalm = 0.05;
constexpr double kSafeMargin = 6;
constexpr double kSettled = 2e-4;

class Mover {
 public:
  Mover(const Graph& graph, BlockCounts& counts, Prior prior)
      : graph_(graph),
        counts_(counts),
        prior_(prior),
        k_(static_cast<int>(counts.sizes.size())),
        concentration_(fit_concentration(counts, prior)),
        pseudo_(pseudo_counts(counts, prior, concentration_)),
        empty_(pseudo_.unaryExpr(&log_gamma).rowwise().sum()),
        unweighted_(
            (Eigen::Map<const Vector>(graph.values, graph.stored_count())
                 .array() == 1)
                .all()),
        terms_(k_, k_),
        gains_(k_) {
    for (int k = 0; k < k_; ++k) refresh_terms(k);
    if (!unweighted_) return;
    steps_.resize(graph.variables, Index{2} * k_);
    for (Index j = 0; j < graph.variables; ++j) {
      for (int l = 0; l < k_; ++l) refresh_steps(j, l);
    }
  }

  // What moving node i to each other community would gain.
  const Vector& gains(Index i) {
    const int from = counts_.labels[i];
    if (counts_.sizes[from] < 2) return gains_.setConstant(-HUGE_VAL);
    neighbour_gains(i, from);
    const double own = own_term(i, from) + std::log(counts_.sizes[from]);
    for (int to = 0; to < k_; ++to) {
      if (to == from) continue;
      gains_[to] += block_gain(i, from, to) + own_term(i, to) +
                    std::log(counts_.sizes[to] + 1) - own;
    }
    gains_[from] = -HUGE_VAL;
    return gains_;
  }

  // Moves node i if that gains anything. Returns the best gain on offer.
  double visit(Index i) {
    int to = 0;
    const double gain = gains(i).maxCoeff(&to);
    if (gain > kLeastGain) move(i, counts_.labels[i], to);
    return gain;
  }

 private:
  double count_with_prior(Index j, int l) const {
    return pseudo_(counts_.labels[j], l) + counts_.degrees(j, l);
  }

  // What node j gains if one neighbour joins community l, and if one leaves it.
  void refresh_steps(Index j, int l) {
    const double count = count_with_prior(j, l);
    steps_(j, l) = std::log(count);
    steps_(j, k_ + l) = counts_.degrees(j, l) > 0 ? -std::log(count - 1) : 0.0;
  }

  void neighbour_gains(Index i, int from) {
    gains_.setZero();
    double leaving = 0;
    if (unweighted_) {
      graph_.for_entries(i, [&](Index j, double) {
        const double* steps = &steps_(j, 0);
        for (int l = 0; l < k_; ++l) gains_[l] += steps[l];
        leaving += steps[k_ + from];
      });
    } else {
      graph_.for_entries(i, [&](Index j, double w) {
        const double rest = std::max(count_with_prior(j, from) - w,
                                     pseudo_(counts_.labels[j], from));
        leaving -= log_rising(rest, w);
        for (int l = 0; l < k_; ++l) {
          if (l != from) gains_[l] += log_rising(count_with_prior(j, l), w);
        }
      });
    }
    gains_.array() += leaving;
  }

  // The node's own row, which depends on its community only through pi.
  double own_term(Index i, int k) const {
    if (prior_ == Prior::kIndependent) return 0;
    double sum = -empty_[k];
    for (int l = 0; l < k_; ++l)
      sum += log_gamma(pseudo_(k, l) + counts_.degrees(i, l));
    return sum;
  }

  // The objective's terms for the block of two communities with these sizes.
  double block_term(double weight, double size, double other_size,
                    bool within) const {
    weight = std::max(weight, 0.0);
    if (prior_ == Prior::kShared) return -x_log_x(weight) / (within ? 2 : 1);
    const double spread = log_rising(size * concentration_, weight);
    if (within)
      return weight / 2 * std::log(2.0) + log_gamma(weight / 2 + 1) - spread;
    return log_gamma(weight + 1) - spread -
           log_rising(other_size * concentration_, weight);
  }

  void refresh_terms(int k) {
    for (int l = 0; l < k_; ++l) {
      terms_(k, l) = terms_(l, k) = block_term(
          counts_.weights(k, l), counts_.sizes[k], counts_.sizes[l], k == l);
    }
  }

  double block_gain(Index i, int from, int to) const {
    const auto change = [&](int k, int l, double weight) {
      const auto size = [&](int c) {
        return counts_.sizes[c] + (c == to ? 1 : c == from ? -1 : 0);
      };
      return block_term(counts_.weights(k, l) + weight, size(k), size(l),
                        k == l) -
             terms_(k, l);
    };
    const auto d = counts_.degrees.row(i);
    double gain = change(from, from, -2 * d[from]) + change(to, to, 2 * d[to]) +
                  change(from, to, d[from] - d[to]);
    for (int l = 0; l < k_; ++l) {
      if (l != from && l != to)
        gain += change(from, l, -d[l]) + change(to, l, d[l]);
    }
    return gain;
  }

  void move(Index i, int from, int to) {
    const auto d = counts_.degrees.row(i);
    Matrix& m = counts_.weights;
    m.row(from) -= d;
    m.col(from) -= d.transpose();
    m.row(to) += d;
    m.col(to) += d.transpose();
    --counts_.sizes[from];
    ++counts_.sizes[to];
    counts_.labels[i] = to;
    refresh_terms(from);
    refresh_terms(to);
    graph_.for_entries(i, [&](Index j, double w) {
      counts_.degrees(j, from) = std::max(counts_.degrees(j, from) - w, 0.0);
      counts_.degrees(j, to) += w;
      if (!unweighted_) return;
      refresh_steps(j, from);
      refresh_steps(j, to);
    });
    for (int l = 0; l < k_ && unweighted_; ++l) refresh_steps(i, l);
  }

  const Graph& graph_;
  BlockCounts& counts_;
  Prior prior_;
  int k_;
  double concentration_;
  Matrix pseudo_;
  Vector empty_;  // the sum of log Gamma over each row of pseudo_
  bool unweighted_;
  Matrix terms_;     // block_term() as the blocks stand
  NodeTable steps_;  // see refresh_steps(); unweighted graphs only
  Vector gains_;
};

}  // namespace

Matrix move_gains(const Graph& graph, const Labels& labels, Prior prior,
                  Runtime& runtime) {
  BlockCounts counts(graph, labels);
  Mover mover(graph, counts, prior);
  Matrix gains(graph.variables, counts.sizes.size());
  for (Index i = 0; i < graph.variables; ++i) {
    runtime.checkpoint();
    gains.row(i) = mover.gains(i);
    gains(i, labels[i]) = 0;
  }
  return gains;
}

BlockCounts move_nodes(const Graph& graph, const Labels& start, Prior prior,
                       int max_sweeps, Runtime& runtime) {
  BlockCounts counts(graph, start);
  const auto n = static_cast<double>(graph.variables);
  Vector gains = Vector::Zero(graph.variables);
  double moved = n;
  for (int sweep = 0; sweep < max_sweeps && counts.sizes.size() > 1; ++sweep) {
    Mover mover(graph, counts, prior);
    const bool all = moved >= kCalm * n;
    moved = 0;
    for (Index i = 0; i < graph.variables; ++i) {
      if (!all && gains[i] < -kSafeMargin) continue;
      runtime.checkpoint();
      gains[i] = mover.visit(i);
      if (gains[i] > kLeastGain) ++moved;
    }
    if (moved <= kSettled * n) break;
  }
  counts.weights = counts.weights.cwiseMax(0.0);
  return counts;
}

}  // namespace covclust
