// Undirected graphs, held as the sparse columns of a symmetric adjacency matrix
// with positive weights, no loops and no isolated nodes.
#ifndef COVCLUST_CORE_MODELS_PABM_GRAPH_H_
#define COVCLUST_CORE_MODELS_PABM_GRAPH_H_

#include "core/data/columns.h"

namespace covclust {

using Graph = Columns;

// Whether a square sparse matrix is symmetric, up to rounding, with positive
// finite entries and an empty diagonal.
bool is_simple_graph(const Columns& x, Runtime& runtime);

// A number for each node and community; a node's lie side by side.
using NodeTable =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

// d_il: the weight of the edges from node i into community l.
NodeTable community_degrees(const Graph& graph, const Labels& labels);

// m_kl: the sum of d_il over community k. An edge within a community counts
// twice.
Matrix block_weights(const NodeTable& degrees, const Labels& labels);

// The popularities whose products are the best rank-one approximation of each
// block of the adjacency matrix: (2.10) of Noroozi, Rimal and Pensky (2021).
Solved<Matrix> rank_one_blocks(const Graph& graph, const Labels& labels,
                               Runtime& runtime);

// The connected components, numbered by their first nodes.
Labels components(const Graph& graph, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PABM_GRAPH_H_
