#include "core/models/array/fibres.h"

#include <cmath>

#include "core/base/partition.h"
#include "core/linalg/product.h"

namespace covclust {
namespace {

// Fibres are built in batches of about this many numbers.
constexpr Index kBatchSize = 1000000;

// Observations x levels.
void build_fibre(const MatrixView& cells, const Labels& observations,
                 const FibreMap& map, const std::vector<Index>& members,
                 bool equalize, Eigen::Ref<Matrix> fibre) {
  fibre.setZero();
  for (const Index cell : members) {
    if (map.level[cell] == kUnassigned) continue;
    for (Index i = 0; i < observations.size(); ++i) {
      fibre(i, map.level[cell]) +=
          map.weight[cell] * cells(observations[i], cell);
    }
  }
  for (Index a = 0; a < fibre.cols(); ++a) {
    fibre.col(a).array() -= fibre.col(a).mean();
  }
  const double norm = fibre.norm();
  if (equalize && norm > 0) {
    fibre *= std::sqrt(static_cast<double>(fibre.size() - fibre.cols())) / norm;
  }
}

}  // namespace

void fibre_covariance(const MatrixView& cells, const Labels& observations,
                      const FibreMap& map, bool equalize,
                      Eigen::Ref<Matrix> out, Runtime& runtime) {
  const std::vector<std::vector<Index>> fibres = cluster_members(map.fibre);
  const auto count = static_cast<Index>(fibres.size());
  const Index n = observations.size();
  const Index batch = std::min(count, 1 + kBatchSize / (n * out.cols()));
  Matrix stacked(batch * n, out.cols());
  runtime.parallel_columns(out, [&](Index j) { out.col(j).setZero(); });
  for (Index b = 0; b < piece_count(count, batch); ++b) {
    const Range some = piece_range(b, count, batch);
    runtime.parallel_ranges(some.size, cells.size() / count, [&](Range part) {
      for (Index f = part.first; f < part.end(); ++f) {
        build_fibre(cells, observations, map, fibres[some.first + f], equalize,
                    stacked.middleRows(f * n, n));
      }
    });
    add_crossprod(stacked.topRows(some.size * n), out, runtime);
  }
  out /= static_cast<double>(count * (n - 1));
  mirror_lower(out, runtime);
}

Vector observation_sizes(const MatrixView& cells, Runtime& runtime) {
  constexpr Index kPieces = 16;
  const Index n = cells.rows();
  const Index width = piece_count(cells.cols(), kPieces);
  Matrix sums = Matrix::Zero(n, kPieces);
  runtime.parallel_for(piece_count(cells.cols(), width), [&](Index piece) {
    const Range some = piece_range(piece, cells.cols(), width);
    Vector values(n);
    for (Index cell = some.first; cell < some.end(); ++cell) {
      runtime.checkpoint();
      values = cells.col(cell);
      double* const middle = values.data() + n / 2;
      std::nth_element(values.data(), middle, values.data() + n);
      const double below =
          n % 2 == 1 ? *middle : *std::max_element(values.data(), middle);
      const double median = (*middle + below) / 2;
      values = (cells.col(cell).array() - median).abs();
      const double spread = values.mean();
      if (spread > 0) sums.col(piece) += (values / spread).cwiseAbs2();
    }
  });
  return sums.rowwise().sum() / static_cast<double>(cells.cols());
}

}  // namespace covclust
