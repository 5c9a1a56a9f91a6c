// The correlation matrix R of p variables, whether or not it exists in memory.
// Estimators reach the data through this interface alone.
#ifndef COVCLUST_CORE_DATA_MOMENTS_H_
#define COVCLUST_CORE_DATA_MOMENTS_H_

#include <memory>

#include "core/base/partition.h"
#include "core/base/runtime.h"
#include "core/base/types.h"
#include "core/data/columns.h"

namespace covclust {

class SampleMoments;

class Moments {
 public:
  Moments(Index variables, double degrees)
      : variables_(variables), degrees_(degrees) {}
  Moments(const Moments&) = delete;
  Moments& operator=(const Moments&) = delete;
  virtual ~Moments() = default;

  Index variables() const { return variables_; }

  // Degrees of freedom: n - 1 for centred data.
  double degrees() const { return degrees_; }

  // The samples behind R, or null if R was given as a matrix.
  virtual const SampleMoments* data() const { return nullptr; }

  virtual Matrix block(Range rows, Range columns, Runtime& runtime) const = 0;

  // The same moments with products that err by about 1e-5, if those are much
  // faster and `least_entries` or more are stored; otherwise null.
  virtual std::unique_ptr<Moments> rounded(Index /*least_entries*/,
                                           Runtime&) const {
    return nullptr;
  }

  // The lower triangle of R on the rows and columns `which`. What lies above it
  // is not set.
  virtual Matrix lower_among(const Indices& which, Runtime& runtime) const = 0;

  // R V
  virtual Matrix multiply(const MatrixView& v, Runtime& runtime) const = 0;

  // R W
  virtual Matrix cluster_products(const Membership& w,
                                  Runtime& runtime) const = 0;

  // Each variable's entry of R W in its own cluster; 0 for the unassigned. The
  // cost does not grow with the number of clusters.
  virtual Vector own_products(const Membership& w, Runtime& runtime) const = 0;

  // W' R W
  virtual Matrix cluster_gram(const Membership& w, Runtime& runtime) const = 0;

  // Writes all of R, exactly symmetric.
  void fill(Eigen::Ref<Matrix> out, Runtime& runtime) const;

 protected:
  // Calls fill(members, out) for each cluster, in parallel, and returns `out`,
  // which starts as a zero for each variable.
  static Vector over_clusters(
      const Membership& w, Runtime& runtime,
      const std::function<void(const Indices&, Vector&)>& fill);

 private:
  Index variables_;
  double degrees_;
};

// R = Y' Y, for standardised data Y with n rows.
class SampleMoments : public Moments {
 public:
  SampleMoments(const Columns& y, double degrees)
      : Moments(y.variables, degrees), samples_(y.samples) {}

  Index samples() const { return samples_; }

  // Some columns of Y.
  virtual Matrix columns(Range which, Runtime& runtime) const = 0;

  // Whether so few entries of Y are stored that its columns are compared
  // faster as they are than as dense vectors.
  virtual bool thin() const { return false; }

  // The inner products of one column of Y with some others.
  virtual Vector products(Index one, const Indices& others,
                          Runtime& runtime) const = 0;

  // Y V
  virtual Matrix combine(const MatrixView& v, Runtime& runtime) const = 0;

  // Y W
  virtual Matrix cluster_scores(const Membership& w,
                                Runtime& runtime) const = 0;

  // Y' T
  virtual Matrix project(const MatrixView& t, Runtime& runtime) const = 0;

  // The sum of squares of each row of Y.
  virtual Vector sample_squares(Runtime& runtime) const = 0;

  const SampleMoments* data() const final { return this; }
  Matrix multiply(const MatrixView& v, Runtime& runtime) const final;
  Matrix cluster_products(const Membership& w, Runtime& runtime) const final;
  Matrix cluster_gram(const Membership& w, Runtime& runtime) const final;

 private:
  Index samples_;
};

// The covariance matrix S_ab = sd_a sd_b R_ab.
struct Covariance {
  const Moments& moments;
  Vector sd;
};

// The three forms of Moments. None copies its arguments, which must outlive it.
using MatrixMap = Eigen::Map<const Matrix>;

std::unique_ptr<Moments> given_moments(const MatrixMap& correlation,
                                       double degrees);

std::unique_ptr<Moments> dense_moments(const Columns& y, double degrees);

// Y = S - basis offset', as standardize() leaves sparse data.
std::unique_ptr<Moments> sparse_moments(const Columns& s,
                                        const MatrixMap& basis,
                                        const MatrixMap& offset,
                                        double degrees);

}  // namespace covclust

#endif  // COVCLUST_CORE_DATA_MOMENTS_H_
