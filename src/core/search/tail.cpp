#include "core/search/tail.h"

#include <cmath>
#include <functional>
#include <utility>

#include "core/base/partition.h"

namespace covclust {

Tail::Tail(std::vector<double> values, Index fitted)
    : falling_(std::move(values)),
      fitted_(std::min(static_cast<std::size_t>(fitted),
                       std::max<std::size_t>(falling_.size(), 1) - 1)) {
  std::sort(falling_.begin(), falling_.end(), std::greater<>());
  for (std::size_t i = 0; i < fitted_; ++i) {
    excess_ += falling_[i] - falling_[fitted_];
  }
}

double Tail::count_above(double value) const {
  if (fitted_ == 0) return 1;
  if (value <= falling_[fitted_]) {
    return static_cast<double>(std::upper_bound(falling_.begin(),
                                                falling_.end(), value,
                                                std::greater<>()) -
                               falling_.begin());
  }
  const auto fitted = static_cast<double>(fitted_);
  return fitted * std::pow(1 + (value - falling_[fitted_]) / excess_, -fitted);
}

double Tail::value_at(double count) const {
  if (count >= static_cast<double>(falling_.size())) return -HUGE_VAL;
  const auto fitted = static_cast<double>(fitted_);
  if (count >= fitted) return falling_[static_cast<std::size_t>(count)];
  return falling_[fitted_] +
         excess_ * (std::pow(count / fitted, -1 / fitted) - 1);
}

Vector discovery_rates(const Vector& expected) {
  const Indices order = rising_order(expected);
  Vector rates(expected.size());
  double least = 1;
  for (Index i = expected.size() - 1; i >= 0; --i) {
    least = std::min(least, expected[order[i]] / static_cast<double>(i + 1));
    rates[order[i]] = least;
  }
  return rates;
}

}  // namespace covclust
