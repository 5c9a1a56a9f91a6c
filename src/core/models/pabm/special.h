// Functions for count likelihoods.
#ifndef COVCLUST_CORE_MODELS_PABM_SPECIAL_H_
#define COVCLUST_CORE_MODELS_PABM_SPECIAL_H_

#include <cmath>

namespace covclust {

// For x > 0, by Stirling's series, to about 1e-10. std::lgamma is slower, and
// not safe on threads, since it sets a global sign.
inline double log_gamma(double x) {
  constexpr double kHalfLogTwoPi = 0.91893853320467274;
  double shifted = 1;
  while (x < 10) shifted *= x++;
  const double r = 1 / (x * x);
  const double series = (1.0 / 12 - r * (1.0 / 360 - r / 1260)) / x;
  const double value = (x - 0.5) * std::log(x) - x + kHalfLogTwoPi + series;
  return shifted == 1 ? value : value - std::log(shifted);
}

// The log of Gamma(a + x) / Gamma(a).
inline double log_rising(double a, double x) {
  return x == 0 ? 0.0 : log_gamma(a + x) - log_gamma(a);
}

inline double x_log_x(double x) { return x > 0 ? x * std::log(x) : 0.0; }

// The shape or concentration at which a unimodal `f` is largest, by
// golden-section search on a log scale, to within a few percent.
template <typename Function>
double best_shape(const Function& f) {
  constexpr double kGolden = 0.6180339887498949;
  double low = std::log(0.02);
  double high = std::log(1e5);
  double inner = high - kGolden * (high - low);
  double value = f(std::exp(inner));
  while (std::abs(high - low) > 0.05) {
    const double probe = low + high - inner;
    const double other = f(std::exp(probe));
    const bool better = other > value;
    ((probe > inner) == better ? low : high) = better ? inner : probe;
    if (better) {
      inner = probe;
      value = other;
    }
  }
  return std::exp(inner);
}

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PABM_SPECIAL_H_
