// Where no variable may change clusters, most clusters settle long before the
// last. These save the work on them in later sweeps.
#ifndef COVCLUST_CORE_SEARCH_SETTLING_H_
#define COVCLUST_CORE_SEARCH_SETTLING_H_

#include "core/data/moments.h"

namespace covclust {

// A cluster that has kept its members, and its weights within the tolerance,
// gets back exactly the weights that it had `before`.
void hold_settled(const Membership& before, double tolerance, Membership& now);

// Moments::own_products(), computed only for the clusters that have changed
// since the last call.
class OwnProducts {
 public:
  const Vector& of(const Moments& moments, const Membership& membership,
                   Runtime& runtime);

 private:
  Membership last_;
  Vector products_;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_SETTLING_H_
