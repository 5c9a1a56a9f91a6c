// Communities that are denser within than between: the degree-corrected planted
// partition model, after Zhang and Peixoto (2020). The number of edges between
// two nodes is Poisson, with a mean in proportion to their degrees. Each
// community has its own density, and all pairs between communities share one.
#ifndef COVCLUST_CORE_MODELS_PABM_PLANTED_H_
#define COVCLUST_CORE_MODELS_PABM_PLANTED_H_

#include "core/models/pabm/quotient.h"

namespace covclust {

struct PlantedOptions {
  // The range allowed for the number of communities.
  int least;
  int most;
};

struct PlantedFit {
  Labels labels;
  // The log-likelihood less the description length of the labels and of the
  // densities, relative to that of one community.
  double score;
  // The best score met with 1, 2, ... communities; -Inf for those passed over.
  Vector path;
};

// From one community, repeats while the score rises: divide every community,
// merge the parts down to one community and go back to the best step, and move
// single nodes. Each repetition takes time about linear in the edges.
PlantedFit fit_planted(const Quotient& graph, const PlantedOptions& options,
                       std::minstd_rand& random, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PABM_PLANTED_H_
