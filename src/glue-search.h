// What the entry points of the search share with those of love().
#ifndef COVCLUST_GLUE_SEARCH_H_
#define COVCLUST_GLUE_SEARCH_H_

#include "core/search/chance.h"
#include "glue.h"

namespace covclust::glue {

// What search_data() in R holds, with chance measured on it. R keeps it behind
// an external pointer, which keeps those data alive.
struct Measured {
  Measured(const Rcpp::List& data, const Rcpp::List& settings,
           Runtime& runtime);

  SearchOptions options;
  double full_degrees;
  std::unique_ptr<Moments> moments;
  std::unique_ptr<Moments> plain;
  std::unique_ptr<Moments> samples;
  Chance chance;
};

inline const Measured& as_measured(SEXP pointer) {
  return *Rcpp::XPtr<Measured>(pointer);
}

}  // namespace covclust::glue

#endif  // COVCLUST_GLUE_SEARCH_H_
