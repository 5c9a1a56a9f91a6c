// Moments of Y = S - U V', where S is sparse, U is orthonormal and V = S' U, so
// that Y' Y = S' S - V V'.
#include "core/data/moments.h"
#include "core/data/rounded_sparse.h"
#include "core/data/sparse_products.h"
#include "core/linalg/product.h"

namespace covclust {
namespace {

class SparseMoments final : public SampleMoments {
 public:
  SparseMoments(const Columns& s, const MatrixMap& basis,
                const MatrixMap& offset, double degrees)
      : SampleMoments(s, degrees),
        s_(s),
        tiles_(s),
        basis_(basis),
        offset_(offset) {}

  Matrix block(Range rows, Range columns, Runtime& runtime) const override {
    Matrix out = lower_block(rows, columns, runtime);
    if (rows.first == columns.first && rows.size == columns.size) {
      mirror_lower(out, runtime);
    }
    return out;
  }

  Blocks rough_blocks(Runtime& runtime) const override {
    const auto rounded = std::make_shared<RoundedSparse>(s_, tiles_, runtime);
    return [this, rounded, &runtime](Range rows, Range columns) {
      Matrix out = offset_block(rows, columns, runtime);
      rounded->add_gram(rows, columns, out, runtime);
      return out;
    };
  }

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
    const Index size = offset.rows();
    const SparseMoments some(
        {values.data(), starts.data(), sample_of.data(), samples(), size},
        basis_, {offset.data(), size, offset.cols()}, degrees());
    return some.lower_block({0, size}, {0, size}, runtime);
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

  Matrix columns(Range which) const override {
    Matrix out(samples(), which.size);
    for (Index j = 0; j < which.size; ++j) {
      out.col(j).setZero();
      for (Index b = 0; b < basis_.cols(); ++b)
        out.col(j) -= offset_(which.first + j, b) * basis_.col(b);
      s_.for_entries(which.first + j,
                     [&](Index i, double value) { out(i, j) += value; });
    }
    return out;
  }

  double filled() const override {
    return static_cast<double>(s_.stored_count()) /
           static_cast<double>(samples() * variables());
  }

  // The column is orthogonal to the basis, so the others' offsets drop out.
  Vector products(Index one, const Indices& others, Runtime&) const override {
    const Matrix column = columns({one, 1});
    return Vector::NullaryExpr(static_cast<Index>(others.size()), [&](Index j) {
      double sum = 0;
      s_.for_entries(others[j],
                     [&](Index i, double value) { sum += value * column(i); });
      return sum;
    });
  }

  Matrix combine(const MatrixView& v, Runtime& runtime) const override {
    Matrix out = -product(basis_, crossprod(offset_, v, runtime), runtime);
    add_sparse_product(tiles_, v, out, runtime);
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
    add_sparse_crossprod(tiles_, t, out, runtime);
    return out;
  }

  // Row i of Y is s_i - V u_i, and its square is s_i's less u_i' V' (2 y_i +
  // V u_i).
  Vector sample_squares(Runtime& runtime) const override {
    const Matrix cross = 2 * combine(offset_, runtime) +
                         product(basis_, crossprod(offset_, runtime), runtime);
    Vector squares = -cross.cwiseProduct(basis_).rowwise().sum();
    for (Index a = 0; a < variables(); ++a) {
      s_.for_entries(
          a, [&](Index i, double value) { squares[i] += value * value; });
    }
    return squares.cwiseMax(0.0);
  }

 private:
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

  Matrix offset_block(Range rows, Range columns, Runtime& runtime) const {
    return tcrossprod(offset_.middleRows(rows.first, rows.size),
                      -offset_.middleRows(columns.first, columns.size),
                      runtime);
  }

  // A block on the diagonal is right only in its lower triangle.
  Matrix lower_block(Range rows, Range columns, Runtime& runtime) const {
    Matrix out = offset_block(rows, columns, runtime);
    add_sparse_gram(s_, rows, columns, out, runtime);
    return out;
  }

  Columns s_;
  SampleTiles tiles_;
  MatrixMap basis_;
  MatrixMap offset_;
};

}  // namespace

std::unique_ptr<Moments> sparse_moments(const Columns& s,
                                        const MatrixMap& basis,
                                        const MatrixMap& offset,
                                        double degrees) {
  return std::make_unique<SparseMoments>(s, basis, offset, degrees);
}

}  // namespace covclust
