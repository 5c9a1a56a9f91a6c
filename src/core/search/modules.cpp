#include "core/search/modules.h"

#include <cmath>

#include "core/search/isolation.h"
#include "core/search/neighbours.h"

namespace covclust {
namespace {

// An isolated branch.
struct Candidate {
  Indices members;
  double isolation;
  // How many as tight as it chance is expected to give.
  double expected;
};

using Candidates = std::vector<Candidate>;

Candidates candidates_among(const Job& job, const Tempered& tempered,
                            const Indices& variables, double spread) {
  Matrix sizes = tempered.among(variables, job.runtime);
  Eigen::MatrixXf rough = sizes.cast<float>();
  const Branches branches = grow_branches(
      std::move(sizes), take_rows(job.chance.spikiness(), variables),
      job.runtime);
  const double least_link = std::tanh(job.options.least_link * spread);
  const Vector apart = isolation(
      branches, std::move(rough),
      [&](Index m) {
        return branches.groups[m].size >= kLeastModuleSize &&
               branches.link(m) > least_link;
      },
      job.runtime);
  Candidates found;
  for (Index m = 0; m < apart.size(); ++m) {
    if (!(apart[m] > job.options.least_isolation)) continue;
    Indices members = branch_leaves(branches.tree, m);
    for (Index& a : members) a = variables[a];
    found.push_back({std::move(members), apart[m],
                     job.chance.expected(branches.groups[m], spread)});
  }
  return found;
}

// The most isolated come first.
Candidates find_candidates(const Job& job) {
  const SearchOptions& options = job.options;
  Runtime& runtime = job.runtime;
  // Levelling all the components would leave no correlation at all.
  const auto most = static_cast<Index>(
      options.tempered_share * static_cast<double>(job.moments.variables()));
  Tempered tempered(job.moments,
                    job.survey.leading(std::min(job.survey.tempered,
                                                std::max<Index>(most, 2))),
                    0, 0, options);
  tempered.prepare_for_all(runtime);
  const double spread = chance_spread(
      tempered.lower_among(job.survey.typical, runtime), job.full_degrees);
  std::vector<Indices> blocks = neighbourhoods(
      nearest_neighbours(tempered, options.neighbours, options.most_exact,
                         runtime),
      options.most_in_tree);
  // With the largest first, the threads end at about the same time.
  std::stable_sort(
      blocks.begin(), blocks.end(),
      [](const Indices& a, const Indices& b) { return a.size() > b.size(); });
  std::vector<Candidates> each(blocks.size());
  runtime.parallel_for(static_cast<Index>(blocks.size()), [&](Index b) {
    if (blocks[b].size() < kLeastModuleSize) return;
    each[b] = candidates_among(job, tempered, blocks[b], spread);
  });
  Candidates all;
  for (const Candidates& some : each) {
    all.insert(all.end(), some.begin(), some.end());
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const Candidate& a, const Candidate& b) {
                     return a.isolation > b.isolation;
                   });
  return all;
}

struct Layer {
  Labels labels;
  // Which of the candidates each label stands for.
  Indices taken;
};

// Goes down the candidates that chance matches at most `allowed` times, and
// takes those that overlap none before.
Layer take_disjoint(const Candidates& candidates, Index variables,
                    double allowed) {
  Layer layer{Labels::Constant(variables, kUnassigned), {}};
  for (Index c = 0; c < static_cast<Index>(candidates.size()); ++c) {
    const Indices& members = candidates[c].members;
    if (candidates[c].expected > allowed ||
        std::any_of(members.begin(), members.end(),
                    [&](Index a) { return layer.labels[a] != kUnassigned; })) {
      continue;
    }
    for (const Index a : members) {
      layer.labels[a] = static_cast<int>(layer.taken.size());
    }
    layer.taken.push_back(c);
  }
  return layer;
}

// The Benjamini-Hochberg procedure, from above.
Layer take_layer(const Job& job, const Candidates& candidates) {
  for (std::size_t found = candidates.size();;) {
    Layer layer = take_disjoint(
        candidates, job.moments.variables(),
        job.options.false_discovery_rate * static_cast<double>(found));
    if (layer.taken.size() >= found) return layer;
    found = layer.taken.size();
  }
}

Level layer_level(const Job& job, const Candidates& candidates,
                  const Layer& layer) {
  const Membership tight = job.fit(job.with_loadings(layer.labels),
                                   Moves::kNone, job.options.full_sweeps);
  Vector expected(tight.clusters());
  for (Index a = 0; a < tight.labels.size(); ++a) {
    if (tight.labels[a] == kUnassigned) continue;
    expected[tight.labels[a]] =
        candidates[layer.taken[layer.labels[a]]].expected;
  }
  return finish_level(job, tight, Method::kModules, expected);
}

// Those that overlap no module of the layer within a factor of two in size.
Candidates unlike(const Candidates& candidates, const Layer& layer) {
  Candidates left;
  for (const Candidate& candidate : candidates) {
    const Indices& members = candidate.members;
    const auto in_relative = [&](Index a) {
      if (layer.labels[a] == kUnassigned) return false;
      const std::size_t size =
          candidates[layer.taken[layer.labels[a]]].members.size();
      return size < 2 * members.size() && members.size() < 2 * size;
    };
    if (std::none_of(members.begin(), members.end(), in_relative)) {
      left.push_back(candidate);
    }
  }
  return left;
}

}  // namespace

std::vector<Level> module_layers(const Job& job) {
  Candidates candidates = find_candidates(job);
  std::vector<Level> layers;
  for (;;) {
    const Layer layer = take_layer(job, candidates);
    layers.push_back(layer_level(job, candidates, layer));
    if (!job.options.nested || layer.taken.empty()) return layers;
    candidates = unlike(candidates, layer);
  }
}

}  // namespace covclust
