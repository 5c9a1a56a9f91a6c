// Turns data into columns whose inner products are correlations.
#ifndef COVCLUST_CORE_DATA_STANDARDIZE_H_
#define COVCLUST_CORE_DATA_STANDARDIZE_H_

#include "core/data/columns.h"

namespace covclust {

struct Standardization {
  // The length of each residual column, in the data's units. It is 0, and the
  // column is all zeros, where the basis explains the variable completely.
  Vector norms;
  // p x q coordinates of each weighted variable in the basis, in its units.
  Matrix coordinates;
  // Sparse data only: the p x q matrix V for which `out` - basis V' is the
  // result. Subtracting it would fill the matrix in.
  Matrix offset;
};

// Multiplies each sample by its weight, removes from each variable its
// projection on the orthonormal n x q `basis`, whose span must hold `weights`,
// and scales it to unit length. With equal weights and q = 1 that is ordinary
// centring. Writes one number to `out`, unless it is null, for each stored in
// `x`, which it may overwrite. Huge means and extreme scales cost no accuracy.
Standardization standardize(const Columns& x, const VectorView& weights,
                            const MatrixView& basis, double* out,
                            Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_DATA_STANDARDIZE_H_
