#include "core/models/cod/criterion.h"

#include "core/base/partition.h"

namespace covclust {

Vector criterion_h(PairTable<const double> distances,
                   PairTable<const double> mismatches,
                   const Eigen::MatrixXi& partitions, Runtime& runtime) {
  const double all_apart =
      Eigen::Map<const Vector>(mismatches.data, mismatches.size())
          .squaredNorm();
  Vector losses(partitions.cols());
  runtime.parallel_for(partitions.cols(), [&](Index t) {
    double change = 0;
    for (const auto& members : cluster_members(partitions.col(t))) {
      if (members.empty()) continue;
      for (auto a = members.begin(); a + 1 != members.end(); ++a) {
        runtime.checkpoint();
        const double* joined = &distances(*a, *a + 1);
        const double* apart = &mismatches(*a, *a + 1);
        double row = 0;
        for (auto b = a + 1; b != members.end(); ++b) {
          row += square(joined[*b - *a - 1]) - square(apart[*b - *a - 1]);
        }
        change += row;
      }
    }
    losses[t] = all_apart + change;
  });
  return losses;
}

}  // namespace covclust
