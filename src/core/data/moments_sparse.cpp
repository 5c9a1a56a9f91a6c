// Moments of Y = S - U V', where S is sparse, U is orthonormal and V = S' U, so
// that Y' Y = S' S - V V'.
#include "core/data/moments.h"
#include "core/data/rounded_sparse.h"
#include "core/data/sparse_products.h"
#include "core/linalg/product.h"

namespace covclust {
namespace {

class SparseMoments : public SampleMoments {
 public:
  SparseMoments(const Columns& s, const MatrixMap& basis,
                const MatrixMap& offset, double degrees)
      : SampleMoments(s, degrees),
        s_(s),
        tiles_(s),
        basis_(basis),
        offset_(offset) {}

  Matrix block(Range rows, Range columns, Runtime& runtime) const override {
    Matrix out =
        tcrossprod(offset_.middleRows(rows.first, rows.size),
                   -offset_.middleRows(columns.first, columns.size), runtime);
    add_gram(rows, columns, out, runtime);
    if (rows.first == columns.first && rows.size == columns.size) {
      mirror_lower(out, runtime);
    }
    return out;
  }

  std::unique_ptr<Moments> rounded(Index least_entries,
                                   Runtime& runtime) const override;

  Matrix lower_among(const Indices& which, Runtime& runtime) const override {
    std::vector<int> starts{0};
    std::vector<int> sample_of;
    std::vector<double> values;
    for (const Index a : which) {
      s_.for_entries(a, [&](int i, double value) {
        sample_of.push_back(i);
        values.push_back(value);
      });
      starts.push_back(static_cast<int>(values.size()));
    }
    const Matrix offset = take_rows(offset_, which);
    Matrix out = tcrossprod(offset, -offset, runtime);
    add_lower_gram({values.data(), starts.data(), sample_of.data(), samples(),
                    offset.rows()},
                   out, runtime);
    return out;
  }

  Vector own_products(const Membership& w, Runtime& runtime) const override {
    return over_clusters(w, runtime, [&](const Indices& members, Vector& out) {
      // The score is orthogonal to the basis, so the offsets drop out.
      const Vector score = score_of(members, w.weights);
      for (const Index a : members) {
        s_.for_entries(
            a, [&](Index i, double value) { out[a] += value * score[i]; });
      }
    });
  }

  Matrix columns(Range which, Runtime& runtime) const override {
    Matrix out = Matrix::Zero(samples(), which.size);
    for (Index j = 0; j < which.size; ++j) {
      const Vector weights = -offset_.row(which.first + j);
      runtime.kernels().add_columns(basis_.data(), samples(), weights.data(),
                                    weights.size(), samples(),
                                    out.col(j).data());
      s_.for_entries(which.first + j,
                     [&](Index i, double value) { out(i, j) += value; });
    }
    return out;
  }

  bool thin() const override {
    return 4 * s_.stored_count() < samples() * variables();
  }

  // The column is orthogonal to the basis, so the others' offsets drop out.
  Vector products(Index one, const Indices& others,
                  Runtime& runtime) const override {
    const Matrix column = columns({one, 1}, runtime);
    return Vector::NullaryExpr(static_cast<Index>(others.size()), [&](Index j) {
      double sum = 0;
      s_.for_entries(others[j],
                     [&](Index i, double value) { sum += value * column(i); });
      return sum;
    });
  }

  Matrix combine(const MatrixView& v, Runtime& runtime) const override {
    Matrix out = -product(basis_, crossprod(offset_, v, runtime), runtime);
    add_product(v, out, runtime);
    return out;
  }

  Matrix cluster_scores(const Membership& w, Runtime& runtime) const override {
    const std::vector<std::vector<Index>> members = cluster_members(w.labels);
    Matrix out(samples(), w.clusters());
    runtime.parallel_for(out.cols(), [&](Index k) {
      out.col(k) = score_of(members[k], w.weights);
    });
    return out;
  }

  Matrix project(const MatrixView& t, Runtime& runtime) const override {
    Matrix out = -product(offset_, crossprod(basis_, t, runtime), runtime);
    add_crossprod(t, out, runtime);
    return out;
  }

  // Row i of Y is s_i - V u_i. The variables are summed in a fixed number of
  // parts, so that the threads do not change the result.
  Vector sample_squares(Runtime& runtime) const override {
    constexpr Index kParts = 8;
    const Index size = piece_count(variables(), kParts);
    const Matrix u = basis_.transpose();
    Matrix parts = Matrix::Zero(samples(), kParts);
    runtime.parallel_for(piece_count(variables(), size), [&](Index part) {
      const Range some = piece_range(part, variables(), size);
      for (Index a = some.first; a < some.end(); ++a) {
        runtime.checkpoint();
        const Vector twice = 2 * offset_.row(a);
        s_.for_entries(a, [&](Index i, double value) {
          parts(i, part) += value * (value - u.col(i).dot(twice));
        });
      }
    });
    const Matrix fitted = product(basis_, crossprod(offset_, runtime), runtime);
    return (parts.rowwise().sum() + fitted.cwiseProduct(basis_).rowwise().sum())
        .cwiseMax(0.0);
  }

 private:
  // The products of S alone. A block on the diagonal is right only in its lower
  // triangle, and add_lower_gram() gives that for another matrix.
  virtual void add_gram(Range rows, Range columns, Matrix& out,
                        Runtime& runtime) const {
    add_sparse_gram(s_, rows, columns, out, runtime);
  }
  virtual void add_lower_gram(const Columns& s, Matrix& out,
                              Runtime& runtime) const {
    add_sparse_gram(s, {0, s.variables}, {0, s.variables}, out, runtime);
  }
  virtual void add_product(const MatrixView& v, Matrix& out,
                           Runtime& runtime) const {
    add_sparse_product(tiles_, v, out, runtime);
  }
  virtual void add_crossprod(const MatrixView& t, Matrix& out,
                             Runtime& runtime) const {
    add_sparse_crossprod(tiles_, t, out, runtime);
  }

  Vector score_of(const Indices& members, const Vector& weights) const {
    Vector score = Vector::Zero(samples());
    Vector offset = Vector::Zero(offset_.cols());
    for (const Index a : members) {
      offset += weights[a] * offset_.row(a).transpose();
      s_.for_entries(
          a, [&](Index i, double value) { score[i] += weights[a] * value; });
    }
    return score - basis_.lazyProduct(offset);
  }

  friend class RoundedMoments;

  Columns s_;
  SampleTiles tiles_;
  MatrixMap basis_;
  MatrixMap offset_;
};

class RoundedMoments final : public SparseMoments {
 public:
  RoundedMoments(const SparseMoments& exact, Runtime& runtime)
      : SparseMoments(exact.s_, exact.basis_, exact.offset_, exact.degrees()),
        by_variable_(RoundedSparse::of(s_, tiles_, runtime)),
        by_sample_(RoundedSparse::transpose_of(s_, runtime)) {}

 private:
  void add_gram(Range rows, Range columns, Matrix& out,
                Runtime& runtime) const override {
    by_variable_.add_gram(rows, columns, out, runtime);
  }
  void add_lower_gram(const Columns& s, Matrix& out,
                      Runtime& runtime) const override {
    RoundedSparse::of(s, SampleTiles(s), runtime)
        .add_gram({0, s.variables}, {0, s.variables}, out, runtime);
  }
  void add_product(const MatrixView& v, Matrix& out,
                   Runtime& runtime) const override {
    by_sample_.add_crossprod(v, out, runtime);
  }
  void add_crossprod(const MatrixView& t, Matrix& out,
                     Runtime& runtime) const override {
    by_variable_.add_crossprod(t, out, runtime);
  }

  RoundedSparse by_variable_;
  RoundedSparse by_sample_;
};

std::unique_ptr<Moments> SparseMoments::rounded(Index least_entries,
                                                Runtime& runtime) const {
  if (!thin() || s_.stored_count() < least_entries) return nullptr;
  return std::make_unique<RoundedMoments>(*this, runtime);
}

}  // namespace

std::unique_ptr<Moments> sparse_moments(const Columns& s,
                                        const MatrixMap& basis,
                                        const MatrixMap& offset,
                                        double degrees) {
  return std::make_unique<SparseMoments>(s, basis, offset, degrees);
}

}  // namespace covclust
