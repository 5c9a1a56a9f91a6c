// How often chance gives a statistic, from some that it gave.
#ifndef COVCLUST_CORE_SEARCH_TAIL_H_
#define COVCLUST_CORE_SEARCH_TAIL_H_

#include "core/base/types.h"

namespace covclust {

class Tail {
 public:
  // The tail is fitted to so many of the largest values.
  Tail(std::vector<double> values, Index fitted);

  // How many of as many new values are expected to reach `value`. Among the
  // largest, that is read from an exponential tail, allowing for the error in
  // its slope.
  double count_above(double value) const;

  // The least value for which that count is at most `count`.
  double value_at(double count) const;

 private:
  std::vector<double> falling_;
  std::size_t fitted_;
  double excess_ = 0;  // of the fitted values over the next, in all
};

// The Benjamini-Hochberg procedure, given for each finding how many chance is
// expected to make that are as strong. Returns the false discovery rate at
// which each is first accepted.
Vector discovery_rates(const Vector& expected);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_TAIL_H_
