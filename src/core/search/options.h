// The settings of the search for clusters, and its tuned constants.
#ifndef COVCLUST_CORE_SEARCH_OPTIONS_H_
#define COVCLUST_CORE_SEARCH_OPTIONS_H_

#include "core/base/types.h"

namespace covclust {

// The figures in brackets are from the benchmark case `constants`. They give a
// setting that takes the constant out, and what that does to the mean ARI on
// questionnaires (items), to the agreement with regulons, and so on.
struct SearchOptions {
  // The user's.
  bool signed_loadings = true;
  double false_discovery_rate = 0.01;

  // Chance ------------------------------------------------------------------

  // Variables are compared with shuffled ones in so many classes of kurtosis.
  // [1: no skewed module is found in 40 samples]
  Index kinds = 4;
  // With few samples, chance gives correlations near 1, whose evidence would be
  // boundless. They count as this. [0.999: no real set moves, but some noise
  // in 6 samples gets a cluster]
  double most_correlation = 0.9;
  // A member needs this share of its cluster's typical loading. [0: no real
  // set moves, but with very many samples a mere trace makes a member]
  double least_loading_share = 0.15;

  // Modules -----------------------------------------------------------------

  // This share of the components is toned down, but at most so many. The rest
  // are mostly noise. [0.2: sharp terms fall from 68 to 56. No limit: regulons
  // fall from 0.275 to 0.270, and it takes longer]
  double tempered_share = 1.0 / 3;
  Index most_tempered = 90;
  // A module's two parts correlate above so many spreads of chance
  // correlations. [0: modules chain together, and regulons fall to 0.07]
  double least_link = 3;

  // Groups ------------------------------------------------------------------

  // The power of the tempered eigenvalues. [1: stocks and brain regions fall
  // from 0.47 to 0.30]
  double group_power = 0.6;
  // How many times the modularity counts the share that chance would put within
  // groups. [1: items fall from 0.77 to 0.72, stocks and brain regions to 0.17]
  double resolution = 1.25;
  // The same for a level of smaller groups. [1.25: the items' nearest level
  // falls from 0.79 to 0.77]
  double finer_resolution = 2;
  // The power of the gap between eigenvalues that multiplies the modularity.
  // [0: items fall to 0.745]
  double gap_power = 0.25;
  // Groups under this share of the mean size are dissolved. [0: the broad level
  // of genes keeps some groups of a handful]
  double least_group_share = 0.15;

  // Levels ------------------------------------------------------------------

  // The model holds if it leaves at most so many times the squares of sampling
  // error. [0: design M1 falls from 1 to 0.65]
  double most_misfit = 1.1;
  // Factors form domains if their correlations fall by this much from within to
  // between. [2: a model that holds has no broad level]
  double least_domain_gap = 0.2;
  // The middle level of p genes has this times the root of p clusters, but at
  // most so many. [0.35: it predicts 3% less of new samples]
  double middle_factor = 0.7;
  Index most_middle = 60;
  // There is a level with one cluster if all factors correlate this much. [2:
  // single scales left whole fall from 4 to 1]
  double least_scale_correlation = 0.6;
  // It is the default if they correlate this much on average, or the second if
  // only one factor stands out from noise. [2, or 0.85: they fall to 3]
  double one_scale_correlation = 0.85;
  double one_factor_correlation = 0.75;

  // Limits on the work ------------------------------------------------------

  // The variables that stand for all where the cost is quadratic.
  Index seeds = 800;
  // The size of the shuffled data.
  Index shuffled_variables = 2000;
  Index shuffled_samples = 2000;
  // Each variable's neighbours, which are exact for up to so many variables.
  // They cut the variables into trees of at most so many.
  Index neighbours = 8;
  Index most_exact = 45000;
  Index most_in_tree = 2500;
  // The sweeps over the variables of a trial fit, and of a final one.
  int rough_sweeps = 3;
  int full_sweeps = 20;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_OPTIONS_H_
