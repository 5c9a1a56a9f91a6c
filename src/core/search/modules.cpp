#include "core/search/modules.h"

#include <cmath>

#include "core/search/neighbours.h"

namespace covclust {
namespace {

struct Modules {
  Labels labels;
  // How many as strong as each chance is expected to give.
  Vector expected;
};

// The tree of one neighbourhood, with Chance::expected() for each merge that
// could be a module.
struct Candidates {
  Indices variables;
  Tree tree;
  Vector expected;
};

// Returns the number of modules that chance matches at most `allowed` times.
Index take_modules(const std::vector<Candidates>& blocks, double allowed,
                   Modules& modules) {
  std::vector<double> expected;
  for (const Candidates& block : blocks) {
    if (block.expected.size() == 0) continue;
    const auto before = static_cast<int>(expected.size());
    const Labels found = highest_clusters(block.tree, [&](Index m) {
      if (block.expected[m] > allowed) return false;
      expected.push_back(block.expected[m]);
      return true;
    });
    for (Index i = 0; i < found.size(); ++i) {
      modules.labels[block.variables[i]] =
          found[i] == kUnassigned ? kUnassigned : before + found[i];
    }
  }
  modules.expected = Eigen::Map<const Vector>(
      expected.data(), static_cast<Index>(expected.size()));
  return modules.expected.size();
}

Modules find_modules(const Job& job) {
  const SearchOptions& options = job.options;
  const Chance& chance = job.chance;
  Runtime& runtime = job.runtime;
  const Index p = job.moments.variables();
  // Levelling all the components would leave no correlation at all.
  const auto most =
      static_cast<Index>(options.tempered_share * static_cast<double>(p));
  Tempered tempered(job.moments,
                    job.survey.leading(std::min(job.survey.tempered,
                                                std::max<Index>(most, 2))),
                    0, 0, options);
  tempered.prepare_for_all(runtime);
  const Neighbours neighbours = nearest_neighbours(tempered, options.neighbours,
                                                   options.most_exact, runtime);
  const double spread = chance_spread(
      tempered.lower_among(job.survey.typical, runtime), job.full_degrees);
  std::vector<Candidates> blocks;
  for (Indices& variables : neighbourhoods(neighbours, options.most_in_tree)) {
    blocks.push_back({std::move(variables), {}, {}});
  }
  // With the largest first, the threads end at about the same time.
  const Vector sizes = Vector::NullaryExpr(
      static_cast<Index>(blocks.size()),
      [&](Index b) { return static_cast<double>(blocks[b].variables.size()); });
  const Indices order = rising_order(-sizes);
  const double least_link = std::tanh(options.least_link * spread);
  runtime.parallel_for(static_cast<Index>(blocks.size()), [&](Index b) {
    Candidates& block = blocks[order[b]];
    if (sizes[order[b]] < kLeastModuleSize) return;
    const Branches branches =
        grow_branches(tempered.among(block.variables, runtime),
                      take_rows(chance.spikiness(), block.variables), runtime);
    block.tree = branches.tree;
    block.expected =
        Vector::NullaryExpr(block.tree.heights.size(), [&](Index m) {
          const VariableSet& group = branches.groups[m];
          return group.size >= kLeastModuleSize && branches.link(m) > least_link
                     ? chance.expected(group, spread)
                     : HUGE_VAL;
        });
  });
  Modules modules{Labels::Constant(p, kUnassigned), Vector()};
  // The Benjamini-Hochberg procedure, from above.
  for (Index found = p, before = p + 1; found < before && found > 0;) {
    before = found;
    found = take_modules(
        blocks, options.false_discovery_rate * static_cast<double>(found),
        modules);
  }
  return modules;
}

}  // namespace

Level module_level(const Job& job) {
  const Modules modules = find_modules(job);
  const Membership tight = job.fit(job.with_loadings(modules.labels),
                                   Moves::kNone, job.options.full_sweeps);
  Vector expected(tight.clusters());
  for (Index a = 0; a < tight.labels.size(); ++a) {
    if (tight.labels[a] == kUnassigned) continue;
    expected[tight.labels[a]] = modules.expected[modules.labels[a]];
  }
  return finish_level(job, tight, Method::kModules, expected);
}

}  // namespace covclust
