// Communities of high modularity, by the method of Blondel et al. (2008).
#ifndef COVCLUST_CORE_MODELS_PABM_LOUVAIN_H_
#define COVCLUST_CORE_MODELS_PABM_LOUVAIN_H_

#include "core/models/pabm/quotient.h"

namespace covclust {

struct ModularFit {
  Labels labels;
  // The share of the weight that lies within communities, less the resolution
  // times the share that the degrees would put there.
  double score;
};

ModularFit fit_modular(const Quotient& graph, double resolution,
                       std::minstd_rand& random, Runtime& runtime);

// Divides each community into the parts that have the highest modularity in its
// own subgraph. That proposes too many: noise has such parts too.
Labels divide_communities(const Quotient& graph, const Labels& labels,
                          std::minstd_rand& random, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PABM_LOUVAIN_H_
