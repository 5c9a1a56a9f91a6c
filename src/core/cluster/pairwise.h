// Maximum-norm comparisons of all pairs of rows of a p x p matrix U, leaving
// out each pair's own two columns. U arrives a block at a time and need never
// exist whole.
#ifndef COVCLUST_CORE_CLUSTER_PAIRWISE_H_
#define COVCLUST_CORE_CLUSTER_PAIRWISE_H_

#include <functional>

#include "core/base/partition.h"
#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// One number for each pair a < b of `items` things, laid out like R's `dist`.
// It does not own the numbers.
template <typename Value>
struct PairTable {
  Value* data;
  Index items;

  Index size() const { return items * (items - 1) / 2; }

  // Requires a < b. For one a, the pairs lie side by side.
  Value& operator()(Index a, Index b) const {
    return data[a * (2 * items - a - 1) / 2 + (b - a - 1)];
  }

  // For two different things in either order.
  Value& between(Index a, Index b) const {
    return (*this)(std::min(a, b), std::max(a, b));
  }

  operator PairTable<const Value>() const { return {data, items}; }
};

// Returns a block of U. It is called from several threads at once.
using BlockSource = std::function<Matrix(Range rows, Range columns)>;

// A part of the work: the first so many columns, and for each row a the rows
// before ends[a], which must not fall. Other pairs may come out as infinite.
struct Scope {
  Index columns;
  Indices ends;

  static Scope whole(Index p) { return {p, Indices(p, p)}; }
};

// out(a, b) = max over c other than a and b of |U_ac - U_bc|.
void max_row_differences(const BlockSource& u, const Scope& scope,
                         PairTable<double> out, Runtime& runtime);

// out(a, b) = max over c other than a and b of
// |(V_ac - V_bc) - ratio(a, b) (U_ac - U_bc)|.
void max_row_mismatches(const BlockSource& u, const BlockSource& v,
                        PairTable<const double> ratio, PairTable<double> out,
                        Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_CLUSTER_PAIRWISE_H_
