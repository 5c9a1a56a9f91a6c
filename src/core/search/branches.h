// The branches of a tree of variables, and the evidence that each is a cluster.
#ifndef COVCLUST_CORE_SEARCH_BRANCHES_H_
#define COVCLUST_CORE_SEARCH_BRANCHES_H_

#include "core/cluster/linkage.h"

namespace covclust {

// Two variables can be near copies; it takes three to show a common factor.
constexpr int kLeastModuleSize = 3;

// What chance is asked about a group of variables.
struct VariableSet {
  double size;
  double correlation;  // the mean size of its members' correlations
  double spikiness;    // their mean
};

// The log-likelihood ratio of variables with one common correlation, of at most
// `most_correlation`, against independent ones. The `spread` is that of
// correlations by chance.
double likelihood_ratio(const VariableSet& group, double spread,
                        double most_correlation);

// The log of the number of ways to pick the group from all the `variables`.
double picking_cost(const VariableSet& group, double variables);

// An average-linkage tree, with the group under each of its merges.
struct Branches {
  Tree tree;
  std::vector<VariableSet> groups;

  // The mean correlation between the two parts of a merge.
  double link(Index merge) const { return 1 - tree.heights[merge]; }
};

// From the sizes of the correlations among two or more variables.
Branches grow_branches(Matrix sizes, const VectorView& spikiness,
                       Runtime& runtime);

// The standard deviation of correlations between unrelated variables, from the
// median of the `sizes` below the diagonal. It is never less than that of
// independent samples with these degrees of freedom.
double chance_spread(const MatrixView& sizes, double degrees);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_BRANCHES_H_
