// The vocabulary that the whole core shares.
#ifndef COVCLUST_CORE_BASE_TYPES_H_
#define COVCLUST_CORE_BASE_TYPES_H_

#include <Eigen/Core>
#include <algorithm>
#include <vector>

namespace covclust {

using Index = Eigen::Index;
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

// Read-only windows on memory that the caller owns.
using MatrixView = Eigen::Ref<const Matrix>;
using VectorView = Eigen::Ref<const Vector>;

// Some items, counted from 0.
using Indices = std::vector<Index>;

// The cluster of each item, counted from 0, or kUnassigned.
using Labels = Eigen::VectorXi;
constexpr int kUnassigned = -1;

// The result of an iterative solver, and whether it met its tolerance.
template <typename Value>
struct Solved {
  Value value;
  bool converged;
};

// The indices first, ..., first + size - 1.
struct Range {
  Index first;
  Index size;

  Index end() const { return first + size; }
};

// How many pieces of at most `piece` items cover `total` items.
inline Index piece_count(Index total, Index piece) {
  return (total + piece - 1) / piece;
}

// The `which`-th of those pieces.
inline Range piece_range(Index which, Index total, Index piece) {
  return {which * piece, std::min(piece, total - which * piece)};
}

inline Matrix take_rows(const MatrixView& x, const Indices& rows) {
  Matrix taken(static_cast<Index>(rows.size()), x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    for (Index i = 0; i < taken.rows(); ++i) taken(i, j) = x(rows[i], j);
  }
  return taken;
}

inline Matrix take_columns(const MatrixView& x, const Indices& columns) {
  Matrix taken(x.rows(), static_cast<Index>(columns.size()));
  for (Index j = 0; j < taken.cols(); ++j) taken.col(j) = x.col(columns[j]);
  return taken;
}

inline double square(double x) { return x * x; }

}  // namespace covclust

#endif  // COVCLUST_CORE_BASE_TYPES_H_
