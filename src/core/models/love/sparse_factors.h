// The refined LOVE estimator: a factor analysis, rotated to have as many zero
// loadings as the data allow.
#ifndef COVCLUST_CORE_MODELS_LOVE_SPARSE_FACTORS_H_
#define COVCLUST_CORE_MODELS_LOVE_SPARSE_FACTORS_H_

#include "core/data/moments.h"
#include "core/models/love/selection.h"

namespace covclust {

// All in standard units, for factors of unit variance.
struct SparseFactors {
  Matrix loadings;  // with their zeros
  Matrix factor_correlation;
  // The loadings before selection. Row j has covariance variances[j] times the
  // inverse of `information`.
  Matrix dense_loadings;
  Vector variances;
  Matrix information;
  // Of the factor analysis, against independence.
  double deviance;
  bool converged;
};

// `start` holds rough p x K loadings, in any rotation. `pure` may hold K groups
// of signed pure variables, or no clusters.
SparseFactors fit_sparse_factors(const Covariance& s, const Matrix& start,
                                 const Membership& pure,
                                 const SelectionRule& rule, Runtime& runtime);

// Rough loadings whose factors are the scores of the pure variables.
Matrix loadings_on_pure(const Moments& moments, const Membership& pure,
                        Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_LOVE_SPARSE_FACTORS_H_
