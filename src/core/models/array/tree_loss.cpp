#include "core/models/array/tree_loss.h"

#include "core/base/storage.h"

namespace covclust {

// Copies of the two matrices become sums over blocks. A merged cluster takes
// the place of its first part, and the other is left with size 0.
Vector tree_losses(const MatrixView& s_train, const MatrixView& s_test,
                   const Eigen::MatrixXi& merges, Runtime& runtime) {
  Matrix train = copy_of(s_train, runtime);
  Matrix test = copy_of(s_test, runtime);
  const Index p = train.cols();
  train.diagonal().setZero();
  test.diagonal().setZero();
  Vector sizes = Vector::Ones(p);
  const auto block_loss = [&](Index k, Index l) {
    const double pairs = sizes[k] * (k == l ? sizes[k] - 1 : sizes[l]);
    return pairs > 0 ? train(l, k) * (train(l, k) - 2 * test(l, k)) / pairs
                     : 0.0;
  };
  const auto row_and_column = [&](Index k) {
    double loss = -block_loss(k, k);
    for (Index l = 0; l < p; ++l) loss += 2 * block_loss(k, l);
    return loss;
  };

  Vector losses(p);
  losses[0] = train.cwiseProduct(train - 2 * test).sum();
  std::vector<Index> place_of_merge;
  for (Index m = 0; m + 1 < p; ++m) {
    runtime.checkpoint();
    const auto place = [&](int node) -> Index {
      return node < 0 ? -node - 1 : place_of_merge[node - 1];
    };
    const Index k = place(merges(m, 0));
    const Index l = place(merges(m, 1));
    const double before =
        row_and_column(k) + row_and_column(l) - 2 * block_loss(k, l);
    for (Matrix* sums : {&train, &test}) {
      sums->col(k) += sums->col(l);
      sums->row(k) += sums->row(l);
    }
    sizes[k] += sizes[l];
    sizes[l] = 0;
    place_of_merge.push_back(k);
    losses[m + 1] = losses[m] - before + row_and_column(k);
  }
  return losses;
}

}  // namespace covclust
