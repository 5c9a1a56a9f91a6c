#include "core/models/pabm/louvain.h"

namespace covclust {
namespace {

// Where there is no structure, items go on moving for a long time.
constexpr int kRounds = 4;

Labels gather(const Quotient& graph, double total, std::minstd_rand& random,
              Runtime& runtime) {
  Labels labels = singletons(graph.size());
  Vector degrees = Vector::NullaryExpr(
      graph.size(), [&](Index i) { return graph.groups[i].degree; });
  Tally links(graph.size());
  visit_until_calm(graph, labels, kRounds, random, runtime, [&](int i) {
    const int from = labels[i];
    const double degree = graph.groups[i].degree;
    const double share = degree / total;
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

Labels louvain(Quotient graph, std::minstd_rand& random, Runtime& runtime) {
  double total = 0;
  for (const Group& group : graph.groups) total += group.degree;
  Labels labels = singletons(graph.size());
  while (total > 0) {
    const Labels gathered = gather(graph, total, random, runtime);
    if (cluster_count(gathered) == graph.size()) break;
    labels = compose(labels, gathered);
    graph = contract(graph, gathered);
  }
  return labels;
}

}  // namespace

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
    parts[k] = louvain(subgraph(graph, members[k], labels, places),
                       sequences[k], runtime);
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
