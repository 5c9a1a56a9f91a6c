// Spectral coordinates for the nodes of a graph.
#ifndef COVCLUST_CORE_MODELS_PABM_EMBEDDING_H_
#define COVCLUST_CORE_MODELS_PABM_EMBEDDING_H_

#include "core/linalg/decompositions.h"
#include "core/models/pabm/graph.h"

namespace covclust {

// The leading eigenvectors of D^(-1/2) A D^(-1/2), where D holds the degrees.
Eigenpairs laplacian_embedding(const Graph& graph, Index count,
                               Runtime& runtime);

// The same with the mean degree added to D, which keeps sparse fringes from
// taking the eigenvectors, and by falling magnitude. It is a start, and on a
// large graph a rough one.
Matrix regularized_embedding(const Graph& graph, Index count, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PABM_EMBEDDING_H_
