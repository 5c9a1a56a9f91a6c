// The COD distances of Bunea, Giraud, Luo, Royer and Verzelen (2020).
#ifndef COVCLUST_CORE_MODELS_COD_DISTANCES_H_
#define COVCLUST_CORE_MODELS_COD_DISTANCES_H_

#include "core/gblock/profiles.h"

namespace covclust {

// The maximum of |Delta_ab(c)| over c other than a and b.
void cod_distances(const Covariance& s, Difference difference,
                   const Scope& scope, PairTable<double> out, Runtime& runtime);

// The maximum over c of |Delta_ab(c) in `test` - Delta_ab(c) in `train`|: what
// criterion H of section 4.3 charges, once squared, for separating a and b.
void cod_mismatches(const Covariance& train, const Covariance& test,
                    Difference difference, PairTable<double> out,
                    Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_COD_DISTANCES_H_
