// The spectrum of D R D, for a correlation matrix R and a diagonal D, in time
// linear in the samples and in the variables.
#ifndef COVCLUST_CORE_FACTORS_SPECTRUM_H_
#define COVCLUST_CORE_FACTORS_SPECTRUM_H_

#include "core/data/moments.h"
#include "core/linalg/partial_eigen.h"

namespace covclust {

class Spectrum {
 public:
  Spectrum(const Moments& moments, Vector scale, Runtime& runtime);

  // At least `count` <= p leading eigenvalues, and all p of them where there
  // are few samples or few variables. Otherwise those in a dense bulk may be a
  // fraction of a percent too small, or a few percent after only a few `steps`.
  // A later call goes on from where the last one ended.
  const Vector& values(Index count, int steps);

  // What the last call of values() gave.
  const Vector& known_values() const { return values_; }

  // The leading eigenvectors times the roots of their eigenvalues: p x count,
  // for count <= min(n, p).
  Matrix components(Index count);

  // The same to a few digits, if that is faster.
  Matrix rough_components(Index count);

  // Computes so many components now, which spares values() its own search.
  void prepare(Index count);

 private:
  SymmetricOperator scaled_correlation() const;
  Matrix sample_gram() const;
  Matrix as_components(Eigenpairs pairs, Index count) const;

  const Moments& moments_;
  Vector scale_;
  Runtime& runtime_;
  // D R D, or Y D^2 Y' if `by_sample_`; empty if it would be large.
  Matrix gram_;
  bool by_sample_ = false;
  Vector values_;
  Eigenpairs known_;
  Index prepared_ = 0;  // how many of the known vectors are final
};

}  // namespace covclust

#endif  // COVCLUST_CORE_FACTORS_SPECTRUM_H_
