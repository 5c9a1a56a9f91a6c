// The stored numbers of a dense or sparse samples x variables matrix.
#ifndef COVCLUST_CORE_DATA_COLUMNS_H_
#define COVCLUST_CORE_DATA_COLUMNS_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// A view that does not own its numbers. A sparse matrix is in compressed-column
// form; a dense one has no `starts` and no `sample_of`.
struct Columns {
  const double* values;
  const int* starts;
  const int* sample_of;
  Index samples;
  Index variables;

  bool sparse() const { return starts != nullptr; }

  // Where a variable's entries lie in `values`.
  Range entries(Index variable) const {
    if (!sparse()) return {variable * samples, samples};
    return {starts[variable], starts[variable + 1] - starts[variable]};
  }

  Eigen::Map<const Vector> stored(Index variable) const {
    const Range range = entries(variable);
    return {values + range.first, range.size};
  }

  Index stored_count() const {
    return sparse() ? starts[variables] : samples * variables;
  }

  // Calls visit(sample, value) for a variable's entries. Sparse matrices only.
  template <typename Visit>
  void for_entries(Index variable, const Visit& visit) const {
    const int end = starts[variable + 1];
    for (int e = starts[variable]; e < end; ++e) visit(sample_of[e], values[e]);
  }

  // Calls body(variable) for each, in parallel, at a cost of about `entry_cost`
  // operations for each stored entry.
  template <typename Body>
  void for_each(Index entry_cost, Runtime& runtime, const Body& body) const {
    const Index cost = entry_cost * (1 + stored_count() / (variables + 1));
    runtime.parallel_ranges(variables, cost, [&](Range range) {
      for (Index a = range.first; a < range.end(); ++a) body(a);
    });
  }
};

// What the input checks need to know of each variable. All but `missing`
// describe the values that are not NaN.
struct ColumnFacts {
  Vector missing;
  Vector positive;  // how many values are above 0
  Vector sums;
  Vector lowest;
  Vector highest;
  Eigen::VectorXi whole_numbers;
};

ColumnFacts scan_columns(const Columns& x, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_DATA_COLUMNS_H_
