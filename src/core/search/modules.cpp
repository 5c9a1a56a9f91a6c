#include "core/search/modules.h"

#include <cmath>

namespace covclust {
namespace {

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

}  // namespace

Modules find_modules(const Tempered& tempered, const Indices& typical,
                     double degrees, const Chance& chance,
                     const SearchOptions& options, Runtime& runtime) {
  const Index p = tempered.moments().variables();
  Modules modules{
      Labels::Constant(p, kUnassigned), Vector(),
      nearest_neighbours(tempered, options.neighbours, options.most_exact,
                         runtime),
      chance_spread(tempered.lower_among(typical, runtime), degrees)};
  std::vector<Candidates> blocks;
  for (Indices& variables :
       neighbourhoods(modules.neighbours, options.most_in_tree)) {
    blocks.push_back({std::move(variables), {}, {}});
  }
  // With the largest first, the threads end at about the same time.
  const Vector sizes = Vector::NullaryExpr(
      static_cast<Index>(blocks.size()),
      [&](Index b) { return static_cast<double>(blocks[b].variables.size()); });
  const Indices order = rising_order(-sizes);
  const double least_link = std::tanh(options.least_link * modules.spread);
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
                     ? chance.expected(group, modules.spread)
                     : HUGE_VAL;
        });
  });
  // The Benjamini-Hochberg procedure, from above.
  for (Index found = p, before = p + 1; found < before && found > 0;) {
    before = found;
    found = take_modules(
        blocks, options.false_discovery_rate * static_cast<double>(found),
        modules);
  }
  return modules;
}

double neighbour_agreement(const Labels& labels, const Modules& modules) {
  const Vector shares =
      cluster_sizes(labels) / static_cast<double>(labels.size());
  double kept = 0;
  double pairs = 0;
  for (Index a = 0; a < labels.size(); ++a) {
    if (modules.labels[a] == kUnassigned) continue;
    for (Index i = 0; i < modules.neighbours.variables.rows(); ++i) {
      const int b = modules.neighbours.variables(i, a);
      ++pairs;
      if (labels[a] == kUnassigned || b == kUnassigned) continue;
      kept += static_cast<double>(labels[b] == labels[a]) - shares[labels[a]];
    }
  }
  return kept / std::max(pairs, 1.0);
}

}  // namespace covclust
