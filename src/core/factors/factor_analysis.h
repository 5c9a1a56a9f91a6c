// Maximum-likelihood factor analysis of a correlation matrix: R = L L' + Psi.
#ifndef COVCLUST_CORE_FACTORS_FACTOR_ANALYSIS_H_
#define COVCLUST_CORE_FACTORS_FACTOR_ANALYSIS_H_

#include "core/data/moments.h"

namespace covclust {

struct FactorModel {
  Matrix loadings;        // L
  Vector noise_variance;  // the diagonal of Psi
  bool converged = false;
};

// Runs parameter-expanded EM from `start` until no noise variance changes by
// more than the fraction `tolerance`. A step costs one product with R.
FactorModel fit_factors(const Moments& moments, const Matrix& start,
                        double tolerance, int max_steps, Runtime& runtime);

// I + L' Psi^-1 L: the precision of the factors, given a sample.
Matrix factor_precision(const FactorModel& model, Runtime& runtime);

// Minus twice the log-likelihood ratio against independent variables.
double factor_deviance(const Moments& moments, const FactorModel& model,
                       Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_FACTORS_FACTOR_ANALYSIS_H_
