#include "core/models/pabm/louvain.h"

namespace covclust {
namespace {

// Where there is no structure, items go on moving for a long time.
constexpr int kRounds = 4;

// Moves single items. `rate` times the product of two degrees is the weight
// that the items must exceed to gain by sharing a community.
Labels gather(const Quotient& graph, Labels labels, double rate,
              std::minstd_rand& random, Runtime& runtime) {
  Vector degrees = Vector::Zero(graph.size());
  for (Index i = 0; i < graph.size(); ++i)
    degrees[labels[i]] += graph.groups[i].degree;
  Tally links(graph.size());
  visit_until_calm(graph, labels, kRounds, random, runtime, [&](int i) {
    const int from = labels[i];
    const double degree = graph.groups[i].degree;
    const double share = degree * rate;
    links.count(graph, i, labels);
    degrees[from] -= degree;
    double best = links[from] - share * degrees[from];
    for (const int to : links.touched()) {
      const double gain = links[to] - share * degrees[to];
      if (gain <= best) continue;
      best = gain;
      labels[i] = to;
    }
    degrees[labels[i]] += degree;
    return labels[i] != from;
  });
  drop_small_clusters(labels, 1);
  return labels;
}

double total_degree(const Quotient& graph) {
  double total = 0;
  for (const Group& group : graph.groups) total += group.degree;
  return total;
}

// Gathers the items, then the groups that they form. With `refine`, the items
// move again on the way back (Rotta and Noack 2011).
Labels louvain(const Quotient& graph, double rate, bool refine,
               std::minstd_rand& random, Runtime& runtime) {
  Labels labels =
      gather(graph, singletons(graph.size()), rate, random, runtime);
  if (cluster_count(labels) == graph.size()) return labels;
  labels = compose(
      labels, louvain(contract(graph, labels), rate, refine, random, runtime));
  return refine ? gather(graph, labels, rate, random, runtime) : labels;
}

}  // namespace

ModularFit fit_modular(const Quotient& graph, double resolution,
                       std::minstd_rand& random, Runtime& runtime) {
  const double total = total_degree(graph);
  ModularFit fit{louvain(graph, resolution / total, true, random, runtime), 0};
  for (const Group& group : contract(graph, fit.labels).groups)
    fit.score +=
        group.inner / total - resolution * square(group.degree / total);
  return fit;
}

Labels divide_communities(const Quotient& graph, const Labels& labels,
                          std::minstd_rand& random, Runtime& runtime) {
  const std::vector<Indices> members = cluster_members(labels);
  Labels places(labels.size());
  std::vector<std::minstd_rand> sequences;
  for (const Indices& some : members) {
    int place = 0;
    for (const Index i : some) places[i] = place++;
    sequences.emplace_back(random() / 2);
  }
  std::vector<Labels> parts(members.size());
  runtime.parallel_for(cluster_count(labels), [&](Index k) {
    const Quotient own = subgraph(graph, members[k], labels, places);
    const double total = total_degree(own);
    parts[k] =
        louvain(own, total > 0 ? 1 / total : 0, false, sequences[k], runtime);
  });
  Labels divided(labels.size());
  int count = 0;
  for (std::size_t k = 0; k < members.size(); ++k) {
    for (const Index i : members[k]) divided[i] = count + parts[k][places[i]];
    count += cluster_count(parts[k]);
  }
  return divided;
}

}  // namespace covclust
