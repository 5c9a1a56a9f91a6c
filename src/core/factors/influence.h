// How far a variable's place in a cluster rests on a few samples.
#ifndef COVCLUST_CORE_FACTORS_INFLUENCE_H_
#define COVCLUST_CORE_FACTORS_INFLUENCE_H_

#include "core/data/moments.h"

namespace covclust {

// The share of each variable's variance that its two most extreme samples hold.
Vector extreme_shares(const SampleMoments& data, Runtime& runtime);

// For each member, the share of its covariance with the rest of its cluster
// that comes from the two samples that add most to it. Others get 0.
Vector leading_shares(const SampleMoments& data, const Membership& membership,
                      Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_FACTORS_INFLUENCE_H_
