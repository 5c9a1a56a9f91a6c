// Partitions of a dense graph by its modularity (Newman and Girvan 2004).
#ifndef COVCLUST_CORE_CLUSTER_MODULARITY_H_
#define COVCLUST_CORE_CLUSTER_MODULARITY_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// The share of the `weights` that lies within groups, less `resolution` times
// the share that the items' totals would put there. The weights are symmetric
// and not negative, with zeros on the diagonal. An unassigned item is a group
// by itself.
double modularity(const MatrixView& weights, const Labels& labels,
                  double resolution);

// The best of several `starts` of the Leiden algorithm (Traag, Waltman and van
// Eck 2019), with greedy choices. Each start visits the items in a fixed order
// of its own, so nothing is random. Every item is assigned, some perhaps alone.
Labels maximize_modularity(const MatrixView& weights, double resolution,
                           Index starts, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_CLUSTER_MODULARITY_H_
