#include "core/data/columns.h"

#include <cmath>
#include <limits>

namespace covclust {

ColumnFacts scan_columns(const Columns& x, Runtime& runtime) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const Index p = x.variables;
  ColumnFacts facts{Vector(p), Vector(p), Vector(p),
                    Vector(p), Vector(p), Eigen::VectorXi(p)};
  x.for_each(2, runtime, [&](Index a) {
    const Eigen::Map<const Vector> column = x.stored(a);
    const bool has_implicit_zero = column.size() < x.samples;
    double lowest = has_implicit_zero ? 0.0 : kInfinity;
    double highest = has_implicit_zero ? 0.0 : -kInfinity;
    double missing = 0;
    double positive = 0;
    double sum = 0;
    bool whole = true;
    for (Index i = 0; i < column.size(); ++i) {
      const double value = column[i];
      if (std::isnan(value)) {
        ++missing;
        continue;
      }
      positive += static_cast<double>(value > 0);
      sum += value;
      lowest = std::min(lowest, value);
      highest = std::max(highest, value);
      whole = whole && value == std::floor(value);
    }
    facts.missing[a] = missing;
    facts.positive[a] = positive;
    facts.sums[a] = sum;
    facts.lowest[a] = lowest;
    facts.highest[a] = highest;
    facts.whole_numbers[a] = static_cast<int>(whole);
  });
  return facts;
}

}  // namespace covclust
