#include "core/data/ranks.h"

#include <cmath>
#include <cstdint>
#include <utility>

#include "core/linalg/product.h"

namespace covclust {
namespace {

// Operations that sorting spends on one entry.
constexpr Index kSortCost = 50;

// Samples with one value. They fill `places` in the sorted variable.
struct Tie {
  double value;
  Range places;
};

struct SortedColumn {
  std::vector<Tie> ties;    // by rising value
  std::vector<int> tie_of;  // for each stored entry
  int zero_tie = -1;        // the tie of the implicit zeros, if any
};

SortedColumn sort_column(const Columns& x, Index variable) {
  constexpr int kImplicit = -1;
  const Eigen::Map<const Vector> values = x.stored(variable);
  const Index zeros = x.samples - values.size();
  std::vector<std::pair<double, int>> entries;
  entries.reserve(values.size() + 1);
  for (int e = 0; e < values.size(); ++e) entries.emplace_back(values[e], e);
  if (zeros > 0) entries.emplace_back(0.0, kImplicit);
  std::sort(entries.begin(), entries.end());

  SortedColumn column;
  column.tie_of.resize(values.size());
  Index place = 0;
  for (const auto& [value, entry] : entries) {
    if (column.ties.empty() || column.ties.back().value != value) {
      column.ties.push_back({value, {place, 0}});
    }
    const bool implicit = entry == kImplicit;
    (implicit ? column.zero_tie : column.tie_of[entry]) =
        static_cast<int>(column.ties.size()) - 1;
    column.ties.back().places.size += implicit ? zeros : 1;
    place = column.ties.back().places.end();
  }
  return column;
}

// A multiset of levels that tells how many of its members lie below a level,
// less how many lie above. It is a tree with 16 branches a node, where adding a
// member is one short vector addition a layer, with no branch to mispredict.
class SignCounter {
 public:
  explicit SignCounter(Index levels) {
    Index nodes = 0;
    do {
      layer_starts_.push_back(nodes);
      levels = piece_count(levels, kBranches);
      nodes += levels;
    } while (levels > 1);
    nodes_.resize(kBranches, nodes);
    for (int digit = 0; digit < kBranches; ++digit) {
      for (int branch = 0; branch < kBranches; ++branch) {
        signs_(branch, digit) = branch == digit ? 0 : branch > digit ? 1 : -1;
      }
    }
  }

  void clear() { nodes_.setZero(); }

  void add(unsigned level) {
    for (const Index start : layer_starts_) {
      nodes_.col(start + level / kBranches) += signs_.col(level % kBranches);
      level /= kBranches;
    }
  }

  std::int64_t below_less_above(unsigned level) const {
    std::int64_t sum = 0;
    for (const Index start : layer_starts_) {
      sum += nodes_.data()[start * kBranches + level];
      level /= kBranches;
    }
    return sum;
  }

 private:
  static constexpr int kBranches = 16;
  std::vector<Index> layer_starts_;
  Eigen::Matrix<int, kBranches, Eigen::Dynamic> nodes_;
  Eigen::Matrix<int, kBranches, kBranches> signs_;
};

// The index of each sample's tie.
void expand_levels(const Columns& x, Index variable, const SortedColumn& column,
                   std::vector<int>& levels) {
  if (!x.sparse()) {
    levels = column.tie_of;
    return;
  }
  levels.assign(x.samples, column.zero_tie);
  const Range entries = x.entries(variable);
  for (Index e = 0; e < entries.size; ++e) {
    levels[x.sample_of[entries.first + e]] = column.tie_of[e];
  }
}

// The samples by rising value.
std::vector<int> sample_order(const std::vector<Tie>& ties,
                              const std::vector<int>& levels) {
  std::vector<Index> next(ties.size());
  for (std::size_t t = 0; t < ties.size(); ++t) next[t] = ties[t].places.first;
  std::vector<int> order(levels.size());
  for (std::size_t i = 0; i < levels.size(); ++i) {
    order[next[levels[i]]++] = static_cast<int>(i);
  }
  return order;
}

double untied_pairs(const std::vector<Tie>& ties) {
  double pairs = 0;
  for (const Tie& tie : ties) {
    pairs += static_cast<double>(tie.places.first * tie.places.size);
  }
  return pairs;
}

// Concordant less discordant pairs of two variables, given the ties and order
// of the first and the levels of the second.
double concordance(const std::vector<Tie>& ties, const std::vector<int>& order,
                   const std::vector<int>& levels, SignCounter& earlier) {
  earlier.clear();
  std::int64_t sum = 0;
  for (const Tie& tie : ties) {
    const Range places = tie.places;
    for (Index i = places.first; i < places.end(); ++i) {
      sum += earlier.below_less_above(levels[order[i]]);
    }
    for (Index i = places.first; i < places.end(); ++i) {
      earlier.add(levels[order[i]]);
    }
  }
  return static_cast<double>(sum);
}

}  // namespace

ScoreKnots rank_scores(const Columns& x, const VectorView& score_table,
                       const Eigen::VectorXi& knot_places, double* out,
                       Runtime& runtime) {
  ScoreKnots knots{Matrix(knot_places.size(), x.variables),
                   Matrix(knot_places.size(), x.variables)};
  x.for_each(kSortCost, runtime, [&](Index a) {
    const SortedColumn column = sort_column(x, a);
    const auto score = [&](int tie) {
      const Range places = column.ties[tie].places;
      return score_table[places.first + places.end() - 1];
    };
    const double shift = column.zero_tie < 0 ? 0.0 : score(column.zero_tie);
    double* next = out + x.entries(a).first;
    for (const int tie : column.tie_of) *next++ = score(tie) - shift;
    int tie = 0;
    for (Index k = 0; k < knot_places.size(); ++k) {
      while (column.ties[tie].places.end() <= knot_places[k]) ++tie;
      knots.values(k, a) = column.ties[tie].value;
      knots.scores(k, a) = score(tie) - shift;
    }
  });
  return knots;
}

void kendall_tau(const Columns& x, Eigen::Ref<Matrix> out, Runtime& runtime) {
  const Index p = x.variables;
  std::vector<SortedColumn> columns(p);
  Vector pairs(p);
  x.for_each(kSortCost, runtime, [&](Index a) {
    columns[a] = sort_column(x, a);
    pairs[a] = untied_pairs(columns[a].ties);
  });
  runtime.parallel_for(p, [&](Index a) {
    std::vector<int> levels;
    expand_levels(x, a, columns[a], levels);
    const std::vector<int> order = sample_order(columns[a].ties, levels);
    SignCounter counter(x.samples);
    for (Index b = a; b < p; ++b) {
      runtime.report(a * (2 * p - a), p * p);
      expand_levels(x, b, columns[b], levels);
      const double scale = std::sqrt(pairs[a] * pairs[b]);
      out(b, a) =
          scale > 0
              ? concordance(columns[a].ties, order, levels, counter) / scale
              : 0.0;
    }
  });
  mirror_lower(out, runtime);
}

}  // namespace covclust
