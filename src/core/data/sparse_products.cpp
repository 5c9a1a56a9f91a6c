#include "core/data/sparse_products.h"

#include <numeric>

#include "core/base/storage.h"
#include "core/linalg/simd/kernels.h"

namespace covclust {
namespace {

// The variables of one task.
constexpr Index kVariableTile = 512;

// The entries of a variable among some samples.
simd::SparseRun run_of(const Columns& s, Index variable, Range samples) {
  const int* begin = s.sample_of + s.starts[variable];
  const int* end = s.sample_of + s.starts[variable + 1];
  if (samples.first > 0) begin = std::lower_bound(begin, end, samples.first);
  if (samples.end() < s.samples) {
    end = std::lower_bound(begin, std::min(end, begin + samples.size),
                           samples.end());
  }
  return {s.values + (begin - s.sample_of), begin, end - begin, samples.first};
}

// Cuts the columns of a dense operand into pieces of about equal width, each a
// whole number of cache lines.
Index lane_count(Index columns) {
  const Index lines = piece_count(columns, simd::kCacheLine);
  const Index pieces = piece_count(lines, simd::kMostLanes / simd::kCacheLine);
  return piece_count(lines, std::max<Index>(pieces, 1)) * simd::kCacheLine;
}

// A matrix of zeros whose columns, of whole cache lines, each start on one.
class LaneTable {
 public:
  LaneTable(Index lanes, Index items)
      : storage_(lanes * items), lanes_(lanes), items_(items) {}

  Eigen::Map<Matrix> matrix() { return {storage_.data(), lanes_, items_}; }

 private:
  AlignedZeros<double> storage_;
  Index lanes_;
  Index items_;
};

// Writes some columns of x to the first rows of `out`.
void to_lanes(const MatrixView& x, Range columns, Eigen::Map<Matrix>& out,
              Runtime& runtime) {
  runtime.parallel_ranges(x.rows(), 16 * out.rows(), [&](Range some) {
    out.block(0, some.first, columns.size, some.size) =
        x.block(some.first, columns.first, some.size, columns.size).transpose();
  });
}

// Some variables' entries in some samples, stored sample by sample.
struct SampleLists {
  SampleLists(const Columns& s, Range variables, Range samples)
      : starts(samples.size + 1) {
    for (Index a = variables.first; a < variables.end(); ++a) {
      const simd::SparseRun& run = runs.emplace_back(run_of(s, a, samples));
      for (Index e = 0; e < run.count; ++e) {
        ++starts[run.places[e] - run.first + 1];
      }
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    places.resize(starts.back());
    values.resize(starts.back());
    std::vector<int> next = starts;
    slots.reserve(starts.back());
    for (int j = 0; j < variables.size; ++j) {
      const simd::SparseRun& run = runs[j];
      first_slots.push_back(static_cast<Index>(slots.size()));
      for (Index e = 0; e < run.count; ++e) {
        const int to = next[run.places[e] - run.first]++;
        slots.push_back(to);
        places[to] = j;
        values[to] = run.values[e];
      }
    }
  }

  std::vector<int> starts;
  std::vector<int> places;
  std::vector<double> values;
  // Variable by variable: the entries, and where in the lists they went.
  std::vector<simd::SparseRun> runs;
  std::vector<Index> first_slots;
  std::vector<int> slots;
};

}  // namespace

// An even number of tiles keeps two threads busy.
SampleTiles::SampleTiles(const Columns& s)
    : s_(s),
      height_(
          piece_count(s.samples, 2 * piece_count(s.samples, 2 * kSparseTile))),
      starts_(s.variables, count() + 1) {
  for (Index a = 0; a < s.variables; ++a) {
    int e = s.starts[a];
    for (Index tile = 0; tile < starts_.cols(); ++tile) {
      while (e < s.starts[a + 1] && s.sample_of[e] < tile * height_) ++e;
      starts_(a, tile) = e;
    }
  }
}

void add_sparse_product(const SampleTiles& s, const MatrixView& v, Matrix& out,
                        Runtime& runtime) {
  if (v.cols() == 0) return;
  const Index lanes = lane_count(v.cols());
  LaneTable storage(lanes, v.rows());
  Eigen::Map<Matrix> weights = storage.matrix();
  for (Index piece = 0; piece < piece_count(v.cols(), lanes); ++piece) {
    const Range columns = piece_range(piece, v.cols(), lanes);
    to_lanes(v, columns, weights, runtime);
    runtime.parallel_for(s.count(), [&](Index tile) {
      const Range samples = s.samples(tile);
      LaneTable own(lanes, samples.size);
      Eigen::Map<Matrix> sums = own.matrix();
      for (Index a = 0; a < s.variables(); ++a) {
        runtime.kernels().scatter(s.run(tile, a), weights.col(a).data(), lanes,
                                  sums.data());
      }
      out.block(samples.first, columns.first, samples.size, columns.size) +=
          sums.topRows(columns.size).transpose();
    });
  }
}

void add_sparse_crossprod(const SampleTiles& s, const MatrixView& t,
                          Matrix& out, Runtime& runtime) {
  if (t.cols() == 0) return;
  const Index lanes = lane_count(t.cols());
  LaneTable storage(lanes, t.rows());
  Eigen::Map<Matrix> table = storage.matrix();
  for (Index piece = 0; piece < piece_count(t.cols(), lanes); ++piece) {
    const Range columns = piece_range(piece, t.cols(), lanes);
    to_lanes(t, columns, table, runtime);
    runtime.parallel_for(
        piece_count(s.variables(), kVariableTile), [&](Index b) {
          const Range some = piece_range(b, s.variables(), kVariableTile);
          Matrix sums = Matrix::Zero(lanes, some.size);
          for (Index tile = 0; tile < s.count(); ++tile) {
            const Range samples = s.samples(tile);
            for (Index j = 0; j < some.size; ++j) {
              runtime.kernels().gather(s.run(tile, some.first + j),
                                       table.col(samples.first).data(), lanes,
                                       sums.col(j).data());
            }
          }
          out.block(some.first, columns.first, some.size, columns.size) +=
              sums.topRows(columns.size).transpose();
        });
  }
}

// Each entry of a column's variable meets the list of its sample.
void add_sparse_gram(const Columns& s, Range rows, Range columns,
                     Eigen::Ref<Matrix> out, Runtime& runtime) {
  constexpr Index kListedEntries = 100000;
  const bool lower = rows.first == columns.first && rows.size == columns.size;
  const Index entries = s.starts[rows.end()] - s.starts[rows.first];
  const Index height = piece_count(
      s.samples, 1 + entries / std::max(kListedEntries, 64 * rows.size));
  for (Index tile = 0; tile < piece_count(s.samples, height); ++tile) {
    runtime.checkpoint();
    const Range samples = piece_range(tile, s.samples, height);
    const SampleLists lists(s, rows, samples);
    const Index cost = static_cast<Index>(lists.values.size()) / 16;
    runtime.parallel_ranges(columns.size, cost, [&](Range some) {
      for (Index j = some.first; j < some.end(); ++j) {
        const simd::SparseRun run =
            lower ? lists.runs[j] : run_of(s, columns.first + j, samples);
        double* sums = out.col(j).data();
        for (Index e = 0; e < run.count; ++e) {
          const Index i = run.places[e] - run.first;
          const double value = run.values[e];
          const int begin =
              lower ? lists.slots[lists.first_slots[j] + e] : lists.starts[i];
          const int end = lists.starts[i + 1];
#pragma GCC unroll 4
          for (int f = begin; f < end; ++f) {
            sums[lists.places[f]] += value * lists.values[f];
          }
        }
      }
    });
  }
}

}  // namespace covclust
