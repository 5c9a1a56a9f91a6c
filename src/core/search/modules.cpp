#include "core/search/modules.h"

#include <cmath>
#include <set>
#include <utility>

#include "core/search/isolation.h"
#include "core/search/neighbours.h"

namespace covclust {
namespace {

struct Candidate : Branch {
  // How many as tight as it chance is expected to give.
  double expected;
};

using Candidates = std::vector<Candidate>;

Candidates candidates_among(const Job& job, const Tempered& tempered,
                            const Indices& variables, double spread) {
  Matrix sizes = tempered.among(variables, job.runtime);
  Eigen::MatrixXf rough = sizes.cast<float>();
  const Branches branches =
      grow_branches(std::move(sizes),
                    take_rows(job.chance.spikiness(), variables), job.runtime);
  Candidates found;
  for (Branch& branch :
       isolated_branches(branches, std::move(rough),
                         std::tanh(job.options.least_link * spread),
                         job.options.least_isolation, job.runtime)) {
    for (Index& a : branch.members) a = variables[a];
    const double expected = job.chance.expected(branch.group, spread);
    found.push_back({std::move(branch), expected});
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
  const Tempered tempered(job.moments,
                          job.survey.leading(std::min(
                              job.survey.tempered, std::max<Index>(most, 2))),
                          0, 0, options);
  const double spread = chance_spread(
      tempered.lower_among(job.survey.typical, runtime), job.full_degrees);
  std::vector<Indices> blocks =
      neighbourhoods(nearest_neighbours(tempered, options.neighbours, runtime),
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

struct Choice {
  Labels labels;
  // The candidate that each label stands for.
  std::vector<const Candidate*> taken;
};

// Goes down the candidates that chance matches at most `allowed` times, and
// takes those that overlap none before.
Choice take_disjoint(const Candidates& candidates, Index variables,
                     double allowed) {
  Choice choice{Labels::Constant(variables, kUnassigned), {}};
  const auto is_taken = [&](Index a) {
    return choice.labels[a] != kUnassigned;
  };
  for (const Candidate& candidate : candidates) {
    const Indices& members = candidate.members;
    if (candidate.expected > allowed ||
        std::any_of(members.begin(), members.end(), is_taken)) {
      continue;
    }
    for (const Index a : members) {
      choice.labels[a] = static_cast<int>(choice.taken.size());
    }
    choice.taken.push_back(&candidate);
  }
  return choice;
}

// The Benjamini-Hochberg procedure, from above.
Choice take_discoveries(const Job& job, const Candidates& candidates) {
  for (std::size_t found = candidates.size();;) {
    Choice choice = take_disjoint(
        candidates, job.moments.variables(),
        job.options.false_discovery_rate * static_cast<double>(found));
    if (choice.taken.size() >= found) return choice;
    found = choice.taken.size();
  }
}

// Whether two branches that overlap are one module: of much the same size, or
// with much the same factor.
bool are_alike(const Branch& a, const Branch& b, const SearchOptions& options) {
  const Branch& inner = a.group.size < b.group.size ? a : b;
  const Branch& outer = a.group.size < b.group.size ? b : a;
  return outer.group.size < 2 * inner.group.size ||
         link_with_rest(inner, outer) > options.most_nested_link;
}

// Goes down the other candidates, and takes those that are like no module
// before. They overlap one that is `real`. Like any that contains a module,
// they have twice the least size.
std::vector<Relative> take_relatives(const Job& job,
                                     const Candidates& candidates,
                                     const Choice& disjoint,
                                     const Level& real) {
  std::vector<std::vector<const Branch*>> around(disjoint.labels.size());
  const auto add = [&](const Branch& branch) {
    for (const Index a : branch.members) around[a].push_back(&branch);
  };
  for (const Candidate* taken : disjoint.taken) add(*taken);
  std::vector<Relative> relatives;
  const auto is_real = [&](Index a) {
    return real.membership.labels[a] != kUnassigned;
  };
  for (const Candidate& candidate : candidates) {
    const double rate = candidate.expected / std::max(real.clusters(), 1);
    if (rate > job.options.false_discovery_rate ||
        candidate.group.size < 2 * kLeastModuleSize ||
        std::none_of(candidate.members.begin(), candidate.members.end(),
                     is_real)) {
      continue;
    }
    std::set<const Branch*> others;
    for (const Index a : candidate.members) {
      others.insert(around[a].begin(), around[a].end());
    }
    if (std::any_of(others.begin(), others.end(), [&](const Branch* other) {
          return are_alike(candidate, *other, job.options);
        })) {
      continue;
    }
    add(candidate);
    relatives.push_back({candidate.members, rate});
  }
  return relatives;
}

}  // namespace

Modules find_modules(const Job& job) {
  const Candidates candidates = find_candidates(job);
  const Choice choice = take_discoveries(job, candidates);
  const Vector expected =
      Vector::NullaryExpr(static_cast<Index>(choice.taken.size()),
                          [&](Index k) { return choice.taken[k]->expected; });
  const Level real = finish_level(job, job.with_loadings(choice.labels),
                                  Method::kModules, expected);
  return {real, take_relatives(job, candidates, choice, real)};
}

}  // namespace covclust
