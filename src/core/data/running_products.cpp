#include "core/data/running_products.h"

#include "core/base/storage.h"
#include "core/data/sparse_products.h"
#include "core/linalg/product.h"

namespace covclust {
namespace {

constexpr Index kProductBlock = 480;

// A residual with less than this share of the sum of squares is rounding error.
constexpr double kNegligibleRunningShare = 1e-11;

// Calls visit(rows, columns) for panels that cover the lower triangle.
template <typename Visit>
void for_lower_panels(Index p, const Visit& visit) {
  for (Index b = 0; b < piece_count(p, kProductBlock); ++b) {
    const Range columns = piece_range(b, p, kProductBlock);
    visit(Range{columns.first, p - columns.first}, columns);
  }
}

}  // namespace

void add_products(const Columns& x, Eigen::Ref<Matrix> total,
                  Runtime& runtime) {
  if (x.sparse()) {
    add_sparse_gram(x, {0, x.variables}, {0, x.variables}, total, runtime);
    return;
  }
  const std::unique_ptr<Moments> moments = dense_moments(x, 1);
  for_lower_panels(x.variables, [&](Range rows, Range columns) {
    total.block(rows.first, columns.first, rows.size, columns.size) +=
        moments->block(rows, columns, runtime);
  });
}

Vector finish_products(const MatrixView& explained, Eigen::Ref<Matrix> total,
                       Runtime& runtime) {
  const Eigen::ArrayXd squares = total.diagonal();
  const Eigen::ArrayXd left =
      squares - explained.colwise().squaredNorm().transpose().array();
  Vector norms = (left > kNegligibleRunningShare * squares)
                     .select(left.max(0).sqrt(), 0.0);
  const Vector scales = (norms.array() > 0).select(norms.cwiseInverse(), 0.0);
  for_lower_panels(total.cols(), [&](Range rows, Range columns) {
    auto panel =
        total.block(rows.first, columns.first, rows.size, columns.size);
    panel -=
        crossprod(explained.middleCols(rows.first, rows.size),
                  explained.middleCols(columns.first, columns.size), runtime);
    for (Index j = 0; j < columns.size; ++j) {
      panel.col(j).array() *=
          scales.tail(rows.size).array() * scales[columns.first + j];
    }
  });
  mirror_lower(total, runtime);
  return norms;
}

}  // namespace covclust
