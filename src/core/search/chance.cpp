#include "core/search/chance.h"

#include <cmath>

#include "core/linalg/product.h"

namespace covclust {
namespace {

std::vector<Tail> tails_of(const std::vector<std::vector<double>>& scores,
                           const SearchOptions& options) {
  std::vector<Tail> tails;
  tails.reserve(scores.size());
  for (const auto& some : scores) tails.emplace_back(some, options.tail_values);
  return tails;
}

Matrix correlation_sizes(const MatrixView& a, bool signed_loadings,
                         Runtime& runtime) {
  Matrix sizes = crossprod(a, runtime);
  runtime.parallel_columns(sizes, [&](Index j) {
    auto column = sizes.col(j).array();
    column = column.max((signed_loadings ? -1.0 : 0.0) * column).min(1);
  });
  return sizes;
}

// Fisher's z, squared, whose tail is about exponential.
double squared_z(double correlation, double degrees) {
  return square(std::atanh(std::clamp(correlation, 0.0, 1 - 1e-12))) *
         std::max(degrees - 2, 1.0);
}

}  // namespace

Chance::Chance(const Moments& moments, const SampleMoments* samples,
               const Sampling& sampling, const SearchOptions& options,
               Runtime& runtime)
    : samples_(samples),
      options_(options),
      strata_(samples != nullptr ? static_cast<int>(options.kinds) : 1),
      orders_(sampling.orders),
      spikiness_(samples != nullptr ? covclust::spikiness(*samples, runtime)
                                    : Vector::Zero(moments.variables())),
      shuffled_(samples != nullptr
                    ? shuffle_variables(*samples, spikiness_, sampling, options,
                                        runtime)
                    : draw_variables(moments, options, runtime)),
      degrees_(moments.degrees()) {
  measure_groups(runtime);
}

int Chance::stratum(double spikiness) const {
  return static_cast<int>(spikiness * strata_);
}

// Pairs have a heavier tail than larger groups.
int Chance::kind(const VariableSet& group) const {
  return stratum(group.spikiness) + (group.size < 3 ? strata_ : 0);
}

Chance::Scores Chance::scores(const VariableSet& group, double spread,
                              Index variables) const {
  const auto p = static_cast<double>(variables);
  const double ratio =
      likelihood_ratio(group, spread, options_.most_correlation);
  return {ratio / picking_cost(group, p), std::log(ratio / p)};
}

void Chance::measure_groups(Runtime& runtime) {
  const Index width = shuffled_.width;
  const Index sets = shuffled_.values.cols() / width;
  std::vector<Branches> trees(sets);
  runtime.parallel_for(sets, [&](Index set) {
    trees[set] = grow_branches(
        correlation_sizes(shuffled_.values.middleCols(set * width, width),
                          options_.signed_loadings, runtime),
        shuffled_.spikiness.segment(set * width, width), runtime);
  });
  std::vector<std::vector<double>> tightness(std::size_t{2} * strata_);
  std::vector<std::vector<double>> bulk(tightness.size());
  const double spread = 1 / std::sqrt(shuffled_.degrees);
  const double least_link = std::tanh(options_.least_link * spread);
  for (const Branches& branches : trees) {
    const auto merges = static_cast<Index>(branches.groups.size());
    for (Index m = 0; m < merges && branches.link(m) > least_link; ++m) {
      const VariableSet& group = branches.groups[m];
      const Scores found = scores(group, spread, width);
      tightness[kind(group)].push_back(found.tightness);
      bulk[kind(group)].push_back(found.bulk);
    }
  }
  tightness_ = tails_of(tightness, options_);
  bulk_ = tails_of(bulk, options_);
}

// As if all the variables were as spiky as the group's.
double Chance::expected(const VariableSet& group, double spread) const {
  const Index p = spikiness_.size();
  return tightness_[kind(group)].count_above(
             scores(group, spread, p).tightness) *
         static_cast<double>(p * strata_) /
         static_cast<double>(shuffled_.values.cols());
}

// A cluster may pass by either score. Branches that nest are all counted, which
// more than pays for that.
double Chance::expected_cluster(const VariableSet& group) const {
  const double spread = 1 / std::sqrt(degrees_);
  const double as_bulky = bulk_[kind(group)].count_above(
                              scores(group, spread, spikiness_.size()).bulk) *
                          static_cast<double>(shuffled_.width * strata_) /
                          static_cast<double>(shuffled_.values.cols());
  return std::min(expected(group, spread), as_bulky);
}

Vector Chance::expected(const Moments& moments, const Membership& membership,
                        Runtime& runtime) const {
  const Labels& labels = membership.labels;
  const Membership signs{labels, membership.weights.cwiseSign()};
  const Vector sums = cluster_sums(
      labels, signs.weights.cwiseProduct(moments.own_products(signs, runtime)));
  const Vector sizes = cluster_sizes(labels);
  const Vector spikes = cluster_sums(labels, spikiness_);
  return Vector::NullaryExpr(sizes.size(), [&](Index k) {
    const double m = sizes[k];
    if (m < 2) return HUGE_VAL;
    return expected_cluster({m, (sums[k] - m) / (m * (m - 1)), spikes[k] / m});
  });
}

Vector Chance::coincidences(const Membership& membership,
                            Runtime& runtime) const {
  const Vector sizes = cluster_sizes(membership.labels);
  if (samples_ == nullptr || sizes.size() == 0) return 0 * sizes;
  const Matrix scores = samples_->cluster_scores(membership, runtime);
  const Vector orders = cluster_sums(membership.labels, orders_);
  const double n = degrees_ + 1;
  const auto p = static_cast<double>(spikiness_.size());
  return Vector::NullaryExpr(sizes.size(), [&](Index k) {
    const double carrying = std::min(
        n, 1 / scores.col(k).normalized().array().square().square().sum());
    const double tries =
        std::min(std::lgamma(n + 1) - std::lgamma(n - carrying + 1),
                 orders[k] / sizes[k]);
    return std::exp(picking_cost({sizes[k], 0, 0}, p) - (sizes[k] - 1) * tries);
  });
}

Index Chance::least_size() const {
  for (Index size = 3; size <= spikiness_.size(); ++size) {
    const VariableSet perfect{static_cast<double>(size), 1, 0.5};
    if (expected_cluster(perfect) <= options_.false_discovery_rate) {
      return size;
    }
  }
  return 0;
}

Vector Chance::least_correlations(const Membership& membership,
                                  const Vector& best, Runtime& runtime) const {
  // Without samples, a shuffled variable stands for each score.
  const Index columns = shuffled_.values.cols();
  const Index stand_ins =
      samples_ != nullptr ? 0
                          : std::min<Index>(membership.clusters(), columns / 2);
  Matrix scores = samples_ != nullptr
                      ? take_rows(samples_->cluster_scores(membership, runtime),
                                  shuffled_.rows)
                      : shuffled_.values.leftCols(stand_ins);
  for (Index k = 0; k < scores.cols(); ++k) {
    scores.col(k).array() -= scores.col(k).mean();
    scores.col(k).normalize();
  }
  const Matrix r = crossprod(scores, shuffled_.values, runtime);
  std::vector<std::vector<double>> found(strata_);
  for (Index j = stand_ins; j < columns; ++j) {
    const double largest = options_.signed_loadings
                               ? r.col(j).cwiseAbs().maxCoeff()
                               : r.col(j).maxCoeff();
    found[stratum(shuffled_.spikiness[j])].push_back(
        squared_z(largest, shuffled_.degrees));
  }
  const std::vector<Tail> tails = tails_of(found, options_);

  const Index p = best.size();
  const auto weight = [&](int s) {
    return static_cast<double>(p) / static_cast<double>(found[s].size());
  };
  const Vector expected = Vector::NullaryExpr(p, [&](Index a) {
    const int s = stratum(spikiness_[a]);
    return weight(s) * tails[s].count_above(squared_z(best[a], degrees_));
  });
  const double rate = options_.false_discovery_rate;
  const Index accepted = (discovery_rates(expected).array() <= rate).count();
  const double allowed =
      rate * static_cast<double>(std::max<Index>(accepted, 1));
  return Vector::NullaryExpr(p, [&](Index a) {
    const int s = stratum(spikiness_[a]);
    const double z = std::max(tails[s].value_at(allowed / weight(s)), 0.0);
    return std::tanh(std::sqrt(z / std::max(degrees_ - 2, 1.0)));
  });
}

}  // namespace covclust
