#include "core/gblock/block_loss.h"

#include <cmath>

#include "core/linalg/product.h"

namespace covclust {
namespace {

// The K x K matrix G of block sums over the roots of the blocks' sizes. With
// more clusters than samples it is held as the n x K scores T, with G = T' T.
struct BlockSums {
  Matrix values;
  Vector diagonal;   // of G
  Vector variances;  // the part of that which comes from the diagonal of S
};

BlockSums block_sums(const Covariance& s, const Labels& labels,
                     const Vector& sizes, bool as_scores, Runtime& runtime) {
  Membership w{labels, s.sd};
  for (Index a = 0; a < labels.size(); ++a) {
    w.weights[a] /= std::sqrt(sizes[labels[a]]);
  }
  BlockSums sums;
  sums.variances = cluster_sums(labels, w.weights.cwiseAbs2());
  if (as_scores) {
    sums.values = s.moments.data()->cluster_scores(w, runtime);
    sums.diagonal = sums.values.colwise().squaredNorm();
  } else {
    sums.values = s.moments.cluster_gram(w, runtime);
    sums.diagonal = sums.values.diagonal();
  }
  return sums;
}

bool has_fewer_samples(const Covariance& s, Index clusters) {
  return s.moments.data() != nullptr && s.moments.data()->samples() < clusters;
}

double block_loss(const Covariance& train, const Covariance& test,
                  const Labels& labels, Runtime& runtime) {
  const Vector sizes = cluster_sizes(labels);
  const bool as_scores = has_fewer_samples(train, sizes.size()) &&
                         has_fewer_samples(test, sizes.size());
  const BlockSums fitted = block_sums(train, labels, sizes, as_scores, runtime);
  const BlockSums held = block_sums(test, labels, sizes, as_scores, runtime);

  // The off-diagonal inner product of the block averages of two matrices.
  const auto inner = [&](const BlockSums& x, const BlockSums& y) {
    double sum = as_scores
                     ? tcrossprod(x.values, y.values, runtime).squaredNorm()
                     : x.values.cwiseProduct(y.values).sum();
    sum -= x.diagonal.dot(y.diagonal);
    for (Index k = 0; k < sizes.size(); ++k) {
      if (sizes[k] < 2) continue;
      sum += (x.diagonal[k] - x.variances[k]) *
             (y.diagonal[k] - y.variances[k]) * sizes[k] / (sizes[k] - 1);
    }
    return sum;
  };
  return inner(fitted, fitted) - 2 * inner(fitted, held);
}

}  // namespace

Vector block_losses(const Covariance& train, const Covariance& test,
                    const Eigen::MatrixXi& partitions, Runtime& runtime) {
  Vector losses(partitions.cols());
  for (Index t = 0; t < partitions.cols(); ++t) {
    runtime.report(t, partitions.cols());
    losses[t] = block_loss(train, test, partitions.col(t), runtime);
  }
  return losses;
}

}  // namespace covclust
