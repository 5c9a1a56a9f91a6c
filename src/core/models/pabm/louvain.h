// Dividing communities, by the method of Blondel et al. (2008).
#ifndef COVCLUST_CORE_MODELS_PABM_LOUVAIN_H_
#define COVCLUST_CORE_MODELS_PABM_LOUVAIN_H_

#include "core/models/pabm/quotient.h"

namespace covclust {

// Divides each community into the parts that have the highest modularity in its
// own subgraph. That proposes too many: noise has such parts too.
Labels divide_communities(const Quotient& graph, const Labels& labels,
                          std::minstd_rand& random, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PABM_LOUVAIN_H_
