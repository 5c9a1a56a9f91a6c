#include "core/models/pabm/pursuit.h"

#include <cmath>

namespace covclust {
namespace {

// Squared lengths below this are rounding error.
constexpr double kNegligible = 1e-10;

// `along` holds every vector's coordinates in an orthonormal basis of those
// chosen, `outside` its squared length beyond them, and `overlap` its inner
// product with the residual.
void represent(const MatrixView& gram, Index target, Representation& out) {
  const Index terms = out.items.rows();
  Matrix along(gram.rows(), terms);
  Eigen::ArrayXd outside = gram.diagonal();
  Eigen::ArrayXd overlap = gram.col(target);
  outside[target] = 0;
  Index chosen = 0;
  for (; chosen < terms; ++chosen) {
    Index best = 0;
    const double gain = (outside > kNegligible)
                            .select(overlap.square() / outside, 0.0)
                            .maxCoeff(&best);
    if (gain < kNegligible) break;
    auto direction = along.col(chosen);
    direction = gram.col(best);
    for (Index t = 0; t < chosen; ++t)
      direction -= along(best, t) * along.col(t);
    direction /= std::sqrt(outside[best]);
    overlap -= direction[target] * direction.array();
    outside -= direction.array().square();
    out.items(chosen, target) = static_cast<int>(best);
  }
  for (Index t = chosen - 1; t >= 0; --t) {
    double rest = along(target, t);
    for (Index later = t + 1; later < chosen; ++later) {
      rest -=
          out.coefficients(later, target) * along(out.items(later, target), t);
    }
    out.coefficients(t, target) = rest / along(out.items(t, target), t);
  }
}

}  // namespace

Representation matching_pursuit(const MatrixView& gram, int terms,
                                Runtime& runtime) {
  const Index n = gram.cols();
  Representation out{Eigen::MatrixXi::Constant(terms, n, kUnassigned),
                     Matrix::Zero(terms, n)};
  runtime.parallel_ranges(n, n * terms * terms, [&](Range some) {
    for (Index j = some.first; j < some.end(); ++j) represent(gram, j, out);
  });
  return out;
}

}  // namespace covclust
