// Correlations of samples that arrive in batches.
#ifndef COVCLUST_CORE_DATA_RUNNING_PRODUCTS_H_
#define COVCLUST_CORE_DATA_RUNNING_PRODUCTS_H_

#include "core/data/moments.h"

namespace covclust {

// Adds X' X to the lower triangle of `total`.
void add_products(const Columns& x, Eigen::Ref<Matrix> total, Runtime& runtime);

// Turns that triangle, less E' E for the E that is `explained`, into a whole
// correlation matrix. Returns the residual norms. A variable with none gets
// zeros.
Vector finish_products(const MatrixView& explained, Eigen::Ref<Matrix> total,
                       Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_DATA_RUNNING_PRODUCTS_H_
