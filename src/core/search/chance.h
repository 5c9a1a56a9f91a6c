// What chance gives on these data, measured on their variables shuffled. It
// decides which clusters are real, and which variables belong to them.
#ifndef COVCLUST_CORE_SEARCH_CHANCE_H_
#define COVCLUST_CORE_SEARCH_CHANCE_H_

#include "core/search/branches.h"
#include "core/search/shuffle.h"
#include "core/search/tail.h"

namespace covclust {

// Spiky variables match by chance more than others do, so everything is
// compared with shuffled variables of like spikiness.
class Chance {
 public:
  // `samples` are those behind the `moments`, or null. They may be only some.
  // Keeps references to them and to the options.
  Chance(const Moments& moments, const SampleMoments* samples,
         const Sampling& sampling, const SearchOptions& options,
         Runtime& runtime);

  const Vector& spikiness() const { return spikiness_; }

  // How many groups chance is expected to give that are as tight as this one,
  // among correlations with this `spread`.
  double expected(const VariableSet& group, double spread) const;

  // How many it gives that are as tight or as bulky as each cluster, by its
  // plain correlations.
  Vector expected(const Moments& moments, const Membership& membership,
                  Runtime& runtime) const;

  // How many it gives by mere coincidence, however close each cluster's members
  // are. A variable matches the h samples that carry a cluster once in
  // n! / (n - h)! tries, or more often if its values tie. Shuffles of some
  // variables miss such groups, which grow with the number of variables.
  Vector coincidences(const Membership& membership, Runtime& runtime) const;

  // The fewest variables that could pass as a cluster by themselves, or 0 if no
  // number could.
  Index least_size() const;

  // The correlation with a cluster's score that each variable needs, to keep
  // the false discovery rate. `best` holds the largest that each has.
  Vector least_correlations(const Membership& membership, const Vector& best,
                            Runtime& runtime) const;

 private:
  // A group's log-likelihood ratio over the cost of picking it, which favours
  // small and tight groups; and the log of that ratio over the number of
  // variables, which favours large ones.
  struct Scores {
    double tightness;
    double bulk;
  };

  Scores scores(const VariableSet& group, double spread, Index variables) const;
  double expected_cluster(const VariableSet& group) const;
  int stratum(double spikiness) const;
  int kind(const VariableSet& group) const;
  void measure_groups(Runtime& runtime);

  const SampleMoments* samples_;
  const SearchOptions& options_;
  int strata_;
  Vector orders_;
  Vector spikiness_;
  Shuffled shuffled_;
  double degrees_;
  // Of the shuffled branches' scores, for each kind() of group.
  std::vector<Tail> tightness_;
  std::vector<Tail> bulk_;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_CHANCE_H_
