#include "core/linalg/cholesky.h"

#include <stdexcept>

#include "core/linalg/decompositions.h"
#include "core/linalg/product.h"

namespace covclust {

bool is_positive_definite(Eigen::Ref<Matrix> x, Runtime& runtime) {
  constexpr Index kBlock = 96;
  const Index p = x.rows();
  for (Index first = 0; first < p; first += kBlock) {
    const Index width = std::min(kBlock, p - first);
    const Index below = p - first - width;
    auto columns = x.block(first, first, p - first, width);
    columns -= tcrossprod(x.block(first, 0, p - first, first),
                          x.block(first, 0, width, first), runtime);
    try {
      columns.bottomRows(below) =
          tcrossprod(columns.bottomRows(below),
                     inverse_cholesky(columns.topRows(width)), runtime);
    } catch (const std::domain_error&) {
      return false;
    }
  }
  return true;
}

}  // namespace covclust
