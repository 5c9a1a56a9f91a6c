#include "core/search/shuffle.h"

#include <cmath>
#include <cstdint>
#include <utility>

namespace covclust {
namespace {

constexpr double kPi = 3.14159265358979323846;

// Beyond so many, normal samples give correlations of the same shape.
constexpr Index kMostDrawnSamples = 300;

// SplitMix64 (Steele, Lea and Flood 2014). Unlike the standard library's
// distributions, it gives the same numbers on every platform.
class Stream {
 public:
  explicit Stream(Index seed)
      : state_(static_cast<std::uint64_t>(seed) << 32) {}

  // In (0, 1).
  double uniform() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return (static_cast<double>((z ^ (z >> 31)) >> 12) + 0.5) * 0x1p-52;
  }

  double normal() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return radius * std::cos(2 * kPi * uniform());
  }

 private:
  std::uint64_t state_;
};

// Few variables are shuffled many times over. Each kind gets as many sets.
Shuffled allocate_shuffled(Index variables, Index rows,
                           const SearchOptions& options) {
  const Index each = options.shuffled_variables / options.kinds;
  const Index width = std::min(variables, each);
  const Index columns = each / width * width * options.kinds;
  return {Matrix(rows, columns), width, {}, 0, Vector(columns)};
}

void to_unit_columns(Matrix& values, Runtime& runtime) {
  runtime.parallel_columns(values, [&](Index j) {
    values.col(j).array() -= values.col(j).mean();
    values.col(j).normalize();
  });
}

// Counts have many ties, which rounding would break differently for dense and
// sparse data.
Indices rough_order(const Vector& values) {
  return rising_order(values.cast<float>().cast<double>());
}

}  // namespace

Vector spikiness(const SampleMoments& data, Runtime& runtime) {
  const Index p = data.variables();
  Vector ranks(p);
  runtime.parallel_ranges(p, 4 * data.samples(), [&](Range some) {
    for (Index a = some.first; a < some.end(); ++a) {
      ranks[a] = data.columns({a, 1}, runtime).array().square().square().sum();
    }
  });
  const Indices order = rough_order(ranks);
  for (Index i = 0; i < p; ++i) {
    ranks[order[i]] = (static_cast<double>(i) + 0.5) / static_cast<double>(p);
  }
  return ranks;
}

Shuffled shuffle_variables(const SampleMoments& data, const Vector& spikiness,
                           const Sampling& sampling,
                           const SearchOptions& options, Runtime& runtime) {
  const Index n = data.samples();
  const Index kept = std::min(n, options.shuffled_samples);
  Shuffled shuffled = allocate_shuffled(data.variables(), kept, options);
  shuffled.degrees = std::min(
      data.degrees() * static_cast<double>(kept) / static_cast<double>(n),
      static_cast<double>(kept - 1));
  const Indices by_spikiness = rising_order(spikiness);
  const Index p = data.variables();
  const Index columns = shuffled.values.cols();
  const Indices samples = rough_order(data.sample_squares(runtime));
  shuffled.rows = spread_over(samples, kept);
  std::vector<Indices> exchangeable(cluster_count(sampling.strata));
  for (const Index i : samples) exchangeable[sampling.strata[i]].push_back(i);
  runtime.parallel_ranges(shuffled.values.cols(), 8 * n, [&](Range some) {
    for (Index j = some.first; j < some.end(); ++j) {
      const Index a = by_spikiness[(2 * j + 1) * p / (2 * columns)];
      Matrix column =
          data.columns({a, 1}, runtime).cwiseQuotient(sampling.roots);
      Stream stream(j);
      for (const Indices& places : exchangeable) {
        for (std::size_t left = places.size(); left > 1; --left) {
          const auto other = static_cast<std::size_t>(
              stream.uniform() * static_cast<double>(left));
          std::swap(column(places[left - 1]), column(places[other]));
        }
      }
      column.array() *= sampling.roots.array();
      shuffled.values.col(j) = take_rows(column, shuffled.rows);
      shuffled.spikiness[j] =
          (static_cast<double>(j) + 0.5) / static_cast<double>(columns);
    }
  });
  to_unit_columns(shuffled.values, runtime);
  return shuffled;
}

Shuffled draw_variables(const Moments& moments, const SearchOptions& options,
                        Runtime& runtime) {
  const auto rows = static_cast<Index>(
      std::min(moments.degrees() + 1, static_cast<double>(kMostDrawnSamples)));
  Shuffled drawn = allocate_shuffled(moments.variables(), rows, options);
  drawn.degrees = static_cast<double>(rows - 1);
  drawn.spikiness.setZero();
  runtime.parallel_columns(drawn.values, [&](Index j) {
    Stream stream(j);
    for (Index i = 0; i < rows; ++i) drawn.values(i, j) = stream.normal();
  });
  to_unit_columns(drawn.values, runtime);
  return drawn;
}

}  // namespace covclust
