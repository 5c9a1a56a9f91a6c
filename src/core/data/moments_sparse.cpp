// Moments of Y = S - U V', where S is sparse, U is orthonormal and V = S' U, so
// that Y' Y = S' S - V V'.
#include <numeric>

#include "core/data/moments.h"
#include "core/linalg/product.h"

namespace covclust {
namespace {

// Dense operands are taken this many columns at a time, a cache line a sample.
constexpr int kLanes = 8;
using Lanes = Eigen::Matrix<double, kLanes, 1>;
using LaneMatrix = Eigen::Matrix<double, kLanes, Eigen::Dynamic>;

// Some columns of a sparse matrix, stored sample by sample.
struct SampleLists {
  std::vector<int> starts;
  std::vector<int> columns;
  std::vector<double> values;
};

class SparseMoments final : public SampleMoments {
 public:
  SparseMoments(const Columns& s, const MatrixMap& basis,
                const MatrixMap& offset, double degrees)
      : SampleMoments(s, degrees), s_(s), basis_(basis), offset_(offset) {}

  Matrix block(Range rows, Range columns, Runtime& runtime) const override {
    const SampleLists lists = by_sample(columns);
    Matrix out =
        -tcrossprod(offset_.middleRows(rows.first, rows.size),
                    offset_.middleRows(columns.first, columns.size), runtime);
    const Index cost = columns.size + s_.stored_count() / variables();
    runtime.parallel_ranges(rows.size, cost, [&](Range some) {
      Vector sums(columns.size);
      for (Index row = some.first; row < some.end(); ++row) {
        sums.setZero();
        s_.for_entries(rows.first + row, [&](Index i, double value) {
          const int end = lists.starts[i + 1];
          for (int e = lists.starts[i]; e < end; ++e) {
            sums[lists.columns[e]] += value * lists.values[e];
          }
        });
        out.row(row) += sums;
      }
    });
    return out;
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
    Matrix out(size, size);
    some.fill(out, runtime);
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

  Matrix columns(Range which) const override {
    Matrix out = -basis_.lazyProduct(
        offset_.middleRows(which.first, which.size).transpose());
    for (Index j = 0; j < which.size; ++j) {
      s_.for_entries(which.first + j,
                     [&](Index i, double value) { out(i, j) += value; });
    }
    return out;
  }

  Matrix combine(const MatrixView& v, Runtime& runtime) const override {
    Matrix out = -product(basis_, crossprod(offset_, v, runtime), runtime);
    runtime.parallel_for(piece_count(v.cols(), kLanes), [&](Index task) {
      const Range some = piece_range(task, v.cols(), kLanes);
      LaneMatrix sums = LaneMatrix::Zero(kLanes, samples());
      Lanes weights = Lanes::Zero();
      for (Index a = 0; a < variables(); ++a) {
        runtime.checkpoint();
        weights.head(some.size) = v.row(a).segment(some.first, some.size);
        s_.for_entries(
            a, [&](Index i, double value) { sums.col(i) += value * weights; });
      }
      out.middleCols(some.first, some.size) +=
          sums.topRows(some.size).transpose();
    });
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
    LaneMatrix by_sample = LaneMatrix::Zero(kLanes, samples());
    for (Index piece = 0; piece < piece_count(t.cols(), kLanes); ++piece) {
      const Range some = piece_range(piece, t.cols(), kLanes);
      by_sample.topRows(some.size) =
          t.middleCols(some.first, some.size).transpose();
      s_.for_each(kLanes, runtime, [&](Index a) {
        Lanes sums = Lanes::Zero();
        s_.for_entries(a, [&](Index i, double value) {
          sums += value * by_sample.col(i);
        });
        out.row(a).segment(some.first, some.size) += sums.head(some.size);
      });
    }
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

  SampleLists by_sample(Range columns) const {
    SampleLists lists;
    lists.starts.assign(samples() + 1, 0);
    for (Index a = columns.first; a < columns.end(); ++a) {
      s_.for_entries(a, [&](Index i, double) { ++lists.starts[i + 1]; });
    }
    std::partial_sum(lists.starts.begin(), lists.starts.end(),
                     lists.starts.begin());
    lists.columns.resize(lists.starts.back());
    lists.values.resize(lists.starts.back());
    std::vector<int> next = lists.starts;
    for (int j = 0; j < columns.size; ++j) {
      s_.for_entries(columns.first + j, [&](Index i, double value) {
        lists.columns[next[i]] = j;
        lists.values[next[i]++] = value;
      });
    }
    return lists;
  }

  Columns s_;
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
