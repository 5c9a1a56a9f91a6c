#include "core/search/refine.h"

#include <cmath>
#include <utility>

#include "core/search/settling.h"

namespace covclust {
namespace {

// Sweeps end when no variable moves and no loading changes by more than this.
constexpr double kLoadingTolerance = 1e-4;

// Guards divisions by what is left of a cluster without one of its members.
constexpr double kTiny = 1e-12;

// How one variable relates to one cluster's other members.
struct Link {
  int cluster = kUnassigned;
  // The estimated correlation with the cluster's factor.
  double loading = 0;
  // The size of the sample correlation with the cluster's score. Unlike the
  // loading it has a known null distribution.
  double correlation = 0;
};

class Links {
 public:
  Links(const Moments& moments, const Membership& membership,
        const RefineOptions& options, OwnProducts& known, Runtime& runtime)
      : membership_(membership),
        signed_loadings_(options.signed_loadings),
        squared_loadings_(
            cluster_sums(membership.labels, membership.weights.cwiseAbs2())) {
    if (options.moves == Moves::kNone) {
      own_products_ = known.of(moments, membership, runtime);
    } else {
      products_ = moments.cluster_products(membership, runtime);
      own_products_ = Vector::NullaryExpr(products_.rows(), [&](Index a) {
        const int k = membership.labels[a];
        return k == kUnassigned ? 0.0 : products_(a, k);
      });
    }
    variance_ = cluster_sums(membership.labels,
                             membership.weights.cwiseProduct(own_products_));
    inverse_squared_loadings_ =
        squared_loadings_.cwiseMax(kTiny).cwiseInverse();
    inverse_sd_ = variance_.cwiseMax(kTiny).cwiseSqrt().cwiseInverse();
  }

  Link own(Index a) const {
    const int k = membership_.labels[a];
    if (k == kUnassigned) return {};
    const double self = membership_.weights[a];
    const double sum = own_products_[a] - self;
    const double variance = variance_[k] - self * (2 * sum + self);
    return {k, sum / std::max(squared_loadings_[k] - square(self), kTiny),
            size(sum) / std::sqrt(std::max(variance, kTiny))};
  }

  // Replaces each variable's link by that to another cluster, if it has a
  // larger correlation.
  void improve(Range variables, std::vector<Link>& best) const {
    Eigen::ArrayXd correlation(variables.size);
    for (Index i = 0; i < variables.size; ++i) {
      correlation[i] = best[variables.first + i].correlation;
    }
    for (int k = 0; k < products_.cols(); ++k) {
      const double* sums = &products_(variables.first, k);
      const double to_correlation = inverse_sd_[k];
      for (Index i = 0; i < variables.size; ++i) {
        const double here = size(sums[i]) * to_correlation;
        const Index a = variables.first + i;
        if (here <= correlation[i] || membership_.labels[a] == k) continue;
        best[a] = {k, sums[i] * inverse_squared_loadings_[k], here};
        correlation[i] = here;
      }
    }
  }

 private:
  double size(double x) const { return signed_loadings_ ? std::abs(x) : x; }

  const Membership& membership_;
  bool signed_loadings_;
  Matrix products_;          // sum over b in k of l_b R_ab
  Vector own_products_;      // the same, for the k of a alone
  Vector squared_loadings_;  // sum over b in k of l_b^2
  Vector variance_;          // of each cluster's score
  Vector inverse_squared_loadings_;
  Vector inverse_sd_;
};

// All variables move at once, so a cluster could lose all its members. Its
// strongest ones stay instead, as long as they are significant there.
void keep_clusters_alive(const Labels& labels, const std::vector<Link>& own,
                         const Vector& least, std::vector<Link>& chosen) {
  for (std::vector<Index>& members : cluster_members(labels)) {
    auto staying = std::count_if(members.begin(), members.end(), [&](Index a) {
      return chosen[a].cluster == labels[a];
    });
    if (staying >= kMinClusterSize) continue;
    std::stable_sort(members.begin(), members.end(), [&](Index a, Index b) {
      return own[a].correlation > own[b].correlation;
    });
    for (const Index a : members) {
      if (staying == kMinClusterSize || own[a].correlation < least[a]) break;
      if (chosen[a].cluster != labels[a]) ++staying;
      chosen[a] = own[a];
    }
  }
}

// Loadings that are too large by a factor give estimates that are too small by
// the same factor. The geometric mean of the two scales is the right one.
Vector scale_corrections(const Membership& membership,
                         const std::vector<Link>& own) {
  Vector estimates(membership.labels.size());
  for (Index a = 0; a < estimates.size(); ++a) estimates[a] = own[a].loading;
  const Vector before =
      cluster_sums(membership.labels, membership.weights.cwiseAbs2());
  const Vector after = cluster_sums(membership.labels, estimates.cwiseAbs2());
  return before.cwiseQuotient(after.cwiseMax(kTiny)).cwiseSqrt().cwiseSqrt();
}

// Each variable's link with its own cluster, and its best.
struct Choices {
  std::vector<Link> own;
  std::vector<Link> best;
};

Choices list_choices(const Moments& moments, const Membership& membership,
                     const RefineOptions& options, OwnProducts& known,
                     Runtime& runtime) {
  const Index p = moments.variables();
  const Links links(moments, membership, options, known, runtime);
  std::vector<Link> own(p);
  for (Index a = 0; a < p; ++a) own[a] = links.own(a);
  Choices choices{own, own};
  if (options.moves != Moves::kNone) {
    runtime.parallel_ranges(
        p, Index{8} * membership.clusters(),
        [&](Range some) { links.improve(some, choices.best); });
  }
  return choices;
}

Membership sweep(const Moments& moments, const Membership& membership,
                 const Vector& least, const RefineOptions& options,
                 OwnProducts& known, Runtime& runtime) {
  const Index p = moments.variables();
  auto [own, chosen] =
      list_choices(moments, membership, options, known, runtime);
  for (Index a = 0; a < p; ++a) {
    if (options.moves != Moves::kAll && own[a].correlation >= least[a]) {
      chosen[a] = own[a];
    }
    if (chosen[a].correlation < least[a]) chosen[a] = Link();
  }
  keep_clusters_alive(membership.labels, own, least, chosen);

  const Vector corrections = scale_corrections(membership, own);
  Membership next{Labels(p), Vector::Zero(p)};
  for (Index a = 0; a < p; ++a) {
    const int k = next.labels[a] = chosen[a].cluster;
    if (k == kUnassigned) continue;
    next.weights[a] = std::clamp(chosen[a].loading * corrections[k], -1.0, 1.0);
  }
  return next;
}

}  // namespace

void dissolve_small_clusters(Membership& membership) {
  drop_small_clusters(membership.labels, kMinClusterSize);
  membership.weights = (membership.labels.array() == kUnassigned)
                           .select(0.0, membership.weights);
}

Vector best_correlations(const Moments& moments, const Membership& membership,
                         bool signed_loadings, Moves moves, Runtime& runtime) {
  OwnProducts known;
  const std::vector<Link> best =
      list_choices(moments, membership, {signed_loadings, 1, moves}, known,
                   runtime)
          .best;
  return Vector::NullaryExpr(moments.variables(),
                             [&](Index a) { return best[a].correlation; });
}

Membership with_rough_loadings(const Moments& moments, const Labels& labels,
                               const VectorView& centrality,
                               bool signed_loadings, Runtime& runtime) {
  constexpr int kPowerSteps = 4;
  Membership membership{labels, Vector::Zero(labels.size())};
  for (const Indices& members : cluster_members(labels)) {
    if (members.empty()) continue;
    membership.weights[*std::max_element(
        members.begin(), members.end(),
        [&](Index a, Index b) { return centrality[a] < centrality[b]; })] = 1;
  }
  for (int step = 0; step < kPowerSteps; ++step) {
    const Vector products = moments.own_products(membership, runtime);
    const Vector sd =
        cluster_sums(labels, membership.weights.cwiseProduct(products))
            .cwiseMax(kTiny)
            .cwiseSqrt();
    for (Index a = 0; a < labels.size(); ++a) {
      if (labels[a] == kUnassigned) continue;
      membership.weights[a] =
          (signed_loadings ? products[a] : std::abs(products[a])) /
          sd[labels[a]];
    }
  }
  return membership;
}

Membership refine_clusters(const Moments& moments, Membership membership,
                           const Vector& least, const RefineOptions& options,
                           Runtime& runtime) {
  dissolve_small_clusters(membership);
  OwnProducts known;
  for (int i = 0; i < options.max_sweeps && membership.clusters() > 0; ++i) {
    Membership next =
        sweep(moments, membership, least, options, known, runtime);
    dissolve_small_clusters(next);
    if (options.moves == Moves::kNone) {
      hold_settled(membership, kLoadingTolerance, next);
    }
    const bool settled =
        next.labels == membership.labels &&
        (next.weights - membership.weights).cwiseAbs().maxCoeff() <
            kLoadingTolerance;
    membership = std::move(next);
    if (settled) break;
  }
  return membership;
}

Membership fit_loadings(const Moments& moments, const Membership& membership,
                        bool signed_loadings, Runtime& runtime) {
  constexpr int kSweeps = 40;
  return refine_clusters(moments, membership,
                         Vector::Constant(moments.variables(), -HUGE_VAL),
                         {signed_loadings, kSweeps, Moves::kNone}, runtime);
}

}  // namespace covclust
