// Correlations in which the strong factors are toned down, so that they no
// longer drown the weaker ones.
#ifndef COVCLUST_CORE_SEARCH_TEMPERING_H_
#define COVCLUST_CORE_SEARCH_TEMPERING_H_

#include "core/cluster/neighbours.h"
#include "core/data/moments.h"
#include "core/search/options.h"

namespace covclust {

// The leading eigenvalues e of R become e ((e + d) / (f + d))^(power - 1),
// where f is the least of them, and the result is scaled to a unit diagonal.
// With all eigenvalues, d = 0 and a power of 1/2 that is the square root of R;
// a power of 0 levels them. Eigenvalues well under d, the `error`, keep their
// proportions. No p x p matrix is formed.
class Tempered {
 public:
  // `components` are eigenvectors times root eigenvalues. Keeps a reference to
  // `moments`. Without signed loadings, negative entries count as 0.
  Tempered(const Moments& moments, const MatrixView& components, double power,
           double error, const SearchOptions& options);

  const Moments& moments() const { return moments_; }
  bool signed_loadings() const { return signed_loadings_; }

  // The sizes of the tempered correlations, with zeros on the diagonal.
  // lower_among() sets nothing above that.
  Matrix among(const Indices& which, Runtime& runtime) const;
  Matrix lower_among(const Indices& which, Runtime& runtime) const;

  // A block of them, with no zeros on the diagonal.
  Matrix block(Range rows, Range columns, Runtime& runtime) const;

  // The tempered variables. Needs moments().data(), and refers to this object.
  UnitVectors vectors(Runtime& runtime) const;

 private:
  // Some rows of E, where R - E E' is the result before scaling.
  Matrix excess(const Indices& which) const;
  void to_sizes(const VectorView& scales, double scale,
                Eigen::Ref<Vector> entries) const;

  const Moments& moments_;
  bool signed_loadings_;
  Vector kept_;    // the share of each eigenvalue that is kept
  Matrix excess_;  // E', so that a variable's numbers lie side by side
  Vector scales_;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_TEMPERING_H_
