#include "core/models/pabm/posterior.h"

#include <random>

#include "core/base/partition.h"

namespace covclust {
namespace {

// Products of levels can pass 1, and a missing edge must stay possible.
constexpr double kMostLikelyEdge = 0.98;

// Added to every level's count, so that none dies out.
constexpr double kLevelPseudoCount = 0.1;

class Chain {
 public:
  Chain(const Graph& graph, const ChainState& start, const Vector& levels)
      : graph_(graph),
        state_(start),
        levels_(levels),
        k_(static_cast<int>(start.places.cols())),
        sizes_(cluster_sizes(start.labels)),
        level_counts_(Vector::Zero(levels.size())),
        absent_(levels.size(), levels.size() * k_ * k_),
        odds_(absent_.rows(), absent_.cols()),
        all_absent_(levels.size(), Index{k_} * k_),
        weights_(all_absent_.rows(), all_absent_.cols()),
        shares_(k_) {
    for (Index i = 0; i < start.places.size(); ++i) {
      ++level_counts_[start.places(i)];
    }
    // A start's popularities are shrunk, so a tenth goes to all levels alike.
    level_counts_.array() += level_counts_.mean() / 10;
  }

  // Fits the model to the present state and to the visits since the last call.
  void learn() {
    log_prior_ = (level_counts_.array() + kLevelPseudoCount).log();
    level_counts_.setZero();
    const Matrix rates = block_rates();
    for (int k = 0; k < k_; ++k) {
      for (int l = 0; l < k_; ++l) {
        const Eigen::ArrayXXd chance =
            (rates(k, l) * levels_ * levels_.transpose())
                .cwiseMin(kMostLikelyEdge);
        const Index first = block(k, l) * levels_.size();
        absent_.middleCols(first, levels_.size()) = (1 - chance).log();
        odds_.middleCols(first, levels_.size()) = (chance / (1 - chance)).log();
      }
    }
    all_absent_.setZero();
    for (Index j = 0; j < graph_.variables; ++j) count_absent(j, 1);
  }

  // Draws node i's community and levels anew, given all other nodes. Returns
  // the probabilities of the communities.
  const Vector& visit(Index i, const MatrixView& allowed) {
    count_absent(i, -1);
    --sizes_[state_.labels[i]];
    for (int k = 0; k < k_; ++k) {
      shares_[k] = allowed(i, k) > 0 ? weigh(i, k) : -HUGE_VAL;
    }
    const double most = shares_.maxCoeff();
    for (int k = 0; k < k_; ++k) shares_[k] = std::exp(shares_[k] - most);
    shares_ /= shares_.sum();

    const int k = draw(shares_);
    state_.labels[i] = k;
    for (int l = 0; l < k_; ++l) {
      state_.places(i, l) = draw(weights_.col(block(k, l)));
      level_counts_ += weights_.col(block(k, l));
    }
    ++sizes_[k];
    count_absent(i, 1);
    return shares_;
  }

 private:
  Index block(int k, int l) const { return Index{k} * k_ + l; }

  // The column of absent_ and odds_ for node j and a node of community k.
  Index pair_column(Index j, int k) const {
    return block(k, state_.labels[j]) * levels_.size() + state_.places(j, k);
  }

  void count_absent(Index j, double sign) {
    for (int k = 0; k < k_; ++k) {
      all_absent_.col(block(k, state_.labels[j])) +=
          sign * absent_.col(pair_column(j, k));
    }
  }

  // r_kl: the block's edges over the sum of x_il x_jk, both with a little more
  // so that empty blocks have a rate.
  Matrix block_rates() const {
    Matrix edges = Matrix::Constant(k_, k_, 0.5);
    Matrix sums = Matrix::Zero(k_, k_);
    Matrix pairs = Matrix::Ones(k_, k_);
    for (Index i = 0; i < graph_.variables; ++i) {
      const int k = state_.labels[i];
      graph_.for_entries(
          i, [&](Index j, double) { ++edges(k, state_.labels[j]); });
      for (int l = 0; l < k_; ++l) sums(k, l) += levels_[state_.places(i, l)];
      pairs(k, k) -= square(levels_[state_.places(i, k)]);
    }
    return edges.cwiseQuotient(pairs + sums.cwiseProduct(sums.transpose()));
  }

  // The log posterior of node i in community k, up to a constant. Leaves the
  // probabilities of its levels there in weights_.
  double weigh(Index i, int k) {
    weights_.middleCols(block(k, 0), k_) =
        all_absent_.middleCols(block(k, 0), k_).colwise() + log_prior_;
    graph_.for_entries(i, [&](Index j, double) {
      weights_.col(block(k, state_.labels[j])) += odds_.col(pair_column(j, k));
    });
    double sum = std::log(sizes_[k] + 1);
    for (int l = 0; l < k_; ++l) {
      auto column = weights_.col(block(k, l)).array();
      const double most = column.maxCoeff();
      column = (column - most).exp();
      const double total = column.sum();
      column /= total;
      sum += most + std::log(total);
    }
    return sum;
  }

  int draw(const VectorView& probabilities) {
    double left = static_cast<double>(sequence_()) / std::minstd_rand::modulus;
    int drawn = 0;
    for (; drawn + 1 < probabilities.size(); ++drawn) {
      left -= probabilities[drawn];
      if (left < 0) break;
    }
    return drawn;
  }

  const Graph& graph_;
  ChainState state_;
  const Vector& levels_;
  int k_;
  Vector sizes_;
  Vector level_counts_;
  Vector log_prior_;
  // In the next four, a row is the level of the node that is visited.
  Matrix absent_;      // log(1 - p), by pair_column()
  Matrix odds_;        // log(p / (1 - p)), likewise
  Matrix all_absent_;  // absent_ summed over community l, by block()
  Matrix weights_;     // by block(); see weigh()
  Vector shares_;
  std::minstd_rand sequence_;
};

}  // namespace

Matrix community_posterior(const Graph& graph, const ChainState& start,
                           const MatrixView& allowed,
                           const ChainOptions& options, Runtime& runtime) {
  Chain chain(graph, start, options.levels);
  Matrix sums = Matrix::Zero(allowed.rows(), allowed.cols());
  for (int sweep = -options.learning_sweeps; sweep < options.counted_sweeps;
       ++sweep) {
    if (sweep <= 0) chain.learn();
    for (Index i = 0; i < graph.variables; ++i) {
      runtime.checkpoint();
      const Vector& shares = chain.visit(i, allowed);
      if (sweep >= 0) sums.row(i) += shares;
    }
  }
  return sums / options.counted_sweeps;
}

}  // namespace covclust
