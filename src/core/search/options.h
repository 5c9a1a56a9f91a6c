// The settings of the search for clusters, and all its tuned or statistical
// constants. The benchmark case `constants` shows what each is worth.
#ifndef COVCLUST_CORE_SEARCH_OPTIONS_H_
#define COVCLUST_CORE_SEARCH_OPTIONS_H_

#include "core/base/types.h"

namespace covclust {

// A point on the path of resolutions.
struct PathPoint {
  // How many times the modularity counts the share that chance would put within
  // groups. More gives smaller groups.
  double resolution;
  // Groups whose factors correlate above this are merged.
  double most_link;
  // Whether groups are also merged where noise could have divided them.
  bool proven;
};

struct SearchOptions {
  // The user's.
  bool signed_loadings = true;
  double false_discovery_rate = 0.01;
  // Whether the other levels may be skipped, if the fine one is the default.
  bool only_fine = false;

  // Chance ------------------------------------------------------------------

  // Variables are compared with shuffled ones in so many classes of kurtosis,
  // since spiky ones match by chance more often.
  Index kinds = 4;
  // So many of the highest shuffled scores give the slope of their tail, to a
  // sixth.
  Index tail_values = 40;
  // With few samples, chance gives correlations near 1, whose evidence would be
  // boundless. They count as this.
  double most_correlation = 0.98;
  // A member needs this share of its cluster's typical loading. With very many
  // samples, a mere trace would be significant.
  double least_loading_share = 0.15;

  // Tempering, and the modules ----------------------------------------------

  // The components that are toned down number this share of the samples. The
  // rest are mostly noise.
  double tempered_share = 1.0 / 3;
  // A branch counts if its two parts correlate above so many spreads of chance
  // correlations. Below that, their mean size would pass for evidence.
  double least_link = 1.5;
  // A module is at least so isolated. Less gives more modules, which recur less
  // often in other samples.
  double least_isolation = 0.25;
  // A branch within another is its mere core if their factors correlate above
  // this.
  double most_nested_link = 0.9;

  // The path ----------------------------------------------------------------

  // A variable helps to find groups if the strong factors explain more of it
  // than of noise, by so many standard deviations: 1% of noise does.
  double seed_deviations = 2.326;
  // The power of the tempered eigenvalues.
  double path_power = 0.25;
  // Eigenvalues under this times the variables per sample are mostly noise, and
  // are not evened out. Noise reaches 4 with as many variables as samples.
  double noise_lift = 4;
  PathPoint broad{0.8, 0.6, true};
  PathPoint middle{1.25, 0.85, true};
  PathPoint fine{2, 0.95, false};

  // The levels --------------------------------------------------------------

  // So many variables are "many". The longest inventories in common use, the
  // usual atlases of the brain and the S&P 500 have fewer.
  Index many_variables = 600;
  // Their middle level has this times the root of their number as clusters.
  double middle_factor = 0.7;

  // The model ---------------------------------------------------------------

  // It holds if it leaves at most so many times the squares of sampling error.
  double most_misfit = 1.1;
  // More samples count as so many, whose error leaves correlations of 0.014.
  // Smaller ones are of no consequence, however significant.
  double most_degrees = 5000;
  // No variable counts as having less noise, or it would rule the likelihood.
  double least_noise = 0.05;

  // Limits on the work ------------------------------------------------------

  // The variables that stand for all where the cost is quadratic, and how many
  // each cluster should have of them, at least and at best.
  Index seeds = 800;
  Index least_seeds_each = 4;
  Index seeds_each = 10;
  // They are picked by the strong factors, and by so many more components.
  Index spare_components = 3;
  // The most components that are computed and toned down.
  Index most_tempered = 90;
  // The starts of the search for groups.
  Index starts = 4;
  // The model's fit starts from twice as many clusters as factors, and these.
  Index spare_clusters = 8;
  // The most clusters in the middle level of many variables.
  Index most_middle = 60;
  // Merges that cost under this share of their allowance are made together.
  double cheap_merge = 0.4;
  // The size of the shuffled data.
  Index shuffled_variables = 2000;
  Index shuffled_samples = 2000;
  // Each variable's neighbours. They cut the variables into trees of at most so
  // many.
  Index neighbours = 8;
  Index most_in_tree = 2500;
  // Sparse data with so many entries are searched in 16-bit integers.
  Index rounded_entries = 5000000;
  // The sweeps over the variables of a trial fit, and of a final one.
  int rough_sweeps = 3;
  int full_sweeps = 20;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_OPTIONS_H_
