#include "core/factors/refine.h"

#include <cmath>
#include <utility>

#include "core/factors/settling.h"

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

  // Replaces each variable's links by those to other clusters that have a
  // larger loading, and a larger correlation.
  void improve(Range variables, std::vector<Link>& by_loading,
               std::vector<Link>& by_correlation) const {
    Eigen::ArrayXd loading(variables.size);
    Eigen::ArrayXd correlation(variables.size);
    for (Index i = 0; i < variables.size; ++i) {
      loading[i] = size(by_loading[variables.first + i].loading);
      correlation[i] = by_correlation[variables.first + i].correlation;
    }
    for (int k = 0; k < products_.cols(); ++k) {
      const double* sums = &products_(variables.first, k);
      const double to_loading = inverse_squared_loadings_[k];
      const double to_correlation = inverse_sd_[k];
      for (Index i = 0; i < variables.size; ++i) {
        const double sum = size(sums[i]);
        const bool larger = sum * to_loading > loading[i];
        const bool surer = sum * to_correlation > correlation[i];
        const Index a = variables.first + i;
        if ((!larger && !surer) || membership_.labels[a] == k) continue;
        const Link link{k, sums[i] * to_loading, sum * to_correlation};
        if (larger) {
          by_loading[a] = link;
          loading[i] = sum * to_loading;
        }
        if (surer) {
          by_correlation[a] = link;
          correlation[i] = link.correlation;
        }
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

// The least correlation that the Benjamini-Hochberg procedure accepts, where
// each variable's p-value is multiplied by the number of `choices` it had.
double least_significant(const std::vector<Link>& best, double choices,
                         double degrees, double rate) {
  const auto p = static_cast<Index>(best.size());
  const double scale = std::sqrt(std::max(degrees - 2, 1.0) / 2);
  const auto p_value = [&](double correlation) {
    const double z = std::atanh(std::clamp(correlation, 0.0, 1.0));
    return choices * std::erfc(z * scale) / 2;
  };
  const auto least_at = [&](double level) {
    double rejected = 0;
    double least = 1;
    while (least - rejected > kTiny) {
      const double middle = (rejected + least) / 2;
      (p_value(middle) <= level ? least : rejected) = middle;
    }
    return least;
  };
  double least = 1;
  for (Index accepted = p, before = -1; accepted != before;) {
    before = accepted;
    least =
        least_at(rate * static_cast<double>(accepted) / static_cast<double>(p));
    accepted = std::count_if(best.begin(), best.end(), [&](const Link& link) {
      return link.correlation >= least;
    });
  }
  return least;
}

// All variables move at once, so a cluster could lose all its members. Its
// strongest ones stay instead, as long as they are significant there.
void keep_clusters_alive(const Labels& labels, const std::vector<Link>& own,
                         double least, std::vector<Link>& chosen) {
  for (std::vector<Index>& members : cluster_members(labels)) {
    auto staying = std::count_if(members.begin(), members.end(), [&](Index a) {
      return chosen[a].cluster == labels[a];
    });
    if (staying >= kMinClusterSize) continue;
    std::stable_sort(members.begin(), members.end(), [&](Index a, Index b) {
      return own[a].correlation > own[b].correlation;
    });
    for (const Index a : members) {
      if (staying == kMinClusterSize || own[a].correlation < least) break;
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

// The clusters and signs that a variable picks from. If none may move, tiny
// clusters hardly count, so that adding some does not unsettle the large ones.
double choices(const Membership& membership, const RefineOptions& options) {
  const Vector sizes = cluster_sizes(membership.labels);
  const double clusters = options.moves == Moves::kNone
                              ? square(sizes.sum()) / sizes.squaredNorm()
                              : membership.clusters();
  return clusters * (options.signed_loadings ? 2 : 1);
}

Membership sweep(const Moments& moments, const Membership& membership,
                 const RefineOptions& options, OwnProducts& known,
                 Runtime& runtime) {
  const Index p = moments.variables();
  const Links links(moments, membership, options, known, runtime);
  std::vector<Link> own(p);
  for (Index a = 0; a < p; ++a) own[a] = links.own(a);
  std::vector<Link> chosen = own;
  std::vector<Link> surest = own;
  if (options.moves != Moves::kNone) {
    runtime.parallel_ranges(
        p, Index{8} * membership.clusters(),
        [&](Range some) { links.improve(some, chosen, surest); });
  }

  const double least =
      least_significant(surest, choices(membership, options), moments.degrees(),
                        options.false_discovery_rate);
  for (Index a = 0; a < p; ++a) {
    if (options.moves != Moves::kAll && own[a].correlation >= least) {
      chosen[a] = own[a];
    }
    if (chosen[a].correlation < least) chosen[a] = surest[a];
    if (chosen[a].correlation < least) chosen[a] = Link();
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

void dissolve_small_clusters(Membership& membership) {
  drop_small_clusters(membership.labels, kMinClusterSize);
  membership.weights = (membership.labels.array() == kUnassigned)
                           .select(0.0, membership.weights);
}

}  // namespace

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
                           const RefineOptions& options, Runtime& runtime) {
  dissolve_small_clusters(membership);
  OwnProducts known;
  for (int i = 0; i < options.max_sweeps && membership.clusters() > 0; ++i) {
    Membership next = sweep(moments, membership, options, known, runtime);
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

}  // namespace covclust
