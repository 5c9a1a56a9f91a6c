// From a dense block of a file, with a column for each sample, to sparse
// columns of variables. Matrix's own coercion takes as long as reading the file
// does.
#ifndef COVCLUST_CORE_DATA_SPARSE_TRANSPOSE_H_
#define COVCLUST_CORE_DATA_SPARSE_TRANSPOSE_H_

#include <numeric>

#include "core/base/types.h"

namespace covclust {

struct SparseColumns {
  std::vector<int> starts;
  std::vector<int> sample_of;
  std::vector<double> values;
};

template <typename Value>
SparseColumns sparse_transpose(const Value* x, Index variables, Index samples) {
  SparseColumns out;
  out.starts.assign(variables + 1, 0);
  for (Index i = 0; i < samples; ++i) {
    for (Index a = 0; a < variables; ++a) {
      out.starts[a + 1] += static_cast<int>(x[i * variables + a] != 0);
    }
  }
  std::partial_sum(out.starts.begin(), out.starts.end(), out.starts.begin());
  out.sample_of.resize(out.starts.back());
  out.values.resize(out.starts.back());
  std::vector<int> next = out.starts;
  for (int i = 0; i < samples; ++i) {
    for (Index a = 0; a < variables; ++a) {
      const Value value = x[i * variables + a];
      if (value == 0) continue;
      out.sample_of[next[a]] = i;
      out.values[next[a]++] = value;
    }
  }
  return out;
}

}  // namespace covclust

#endif  // COVCLUST_CORE_DATA_SPARSE_TRANSPOSE_H_
