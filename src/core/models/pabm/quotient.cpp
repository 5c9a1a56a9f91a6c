#include "core/models/pabm/quotient.h"

namespace covclust {

Quotient as_quotient(const Graph& graph, const std::vector<int>& sides) {
  Quotient result;
  result.two_mode = !sides.empty();
  result.links.reserve(graph.stored_count());
  for (Index i = 0; i < graph.variables; ++i) {
    double degree = 0;
    graph.for_entries(i, [&](Index j, double w) {
      result.links.push_back({static_cast<int>(j), static_cast<float>(w)});
      degree += result.links.back().weight;
    });
    const double factor = result.two_mode ? 1 - 2 * sides[i] : degree;
    result.groups.push_back({1, degree, 0, factor * degree});
    result.starts.push_back(static_cast<Index>(result.links.size()));
  }
  return result;
}

Quotient subgraph(const Quotient& graph, const Indices& members,
                  const Labels& labels, const Labels& places) {
  Quotient result;
  for (const Index i : members) {
    double degree = 0;
    graph.for_links(i, [&](int j, double w) {
      if (labels[j] != labels[i]) return;
      result.links.push_back({places[j], static_cast<float>(w)});
      degree += w;
    });
    result.groups.push_back({1, degree, 0, square(degree)});
    result.starts.push_back(static_cast<Index>(result.links.size()));
  }
  return result;
}

Quotient contract(const Quotient& graph, const Labels& labels) {
  Quotient result;
  Tally tally(cluster_count(labels));
  for (const Indices& members : cluster_members(labels)) {
    const auto own = static_cast<int>(result.size());
    Group group;
    tally.clear();
    for (const Index i : members) {
      group = joined(group, graph.groups[i], 0);
      graph.for_links(i, [&](int j, double w) { tally.add(labels[j], w); });
    }
    group.inner += tally[own];
    for (const int other : tally.touched()) {
      if (other == own) continue;
      result.links.push_back({other, static_cast<float>(tally[other])});
    }
    result.groups.push_back(group);
    result.starts.push_back(static_cast<Index>(result.links.size()));
  }
  return result;
}

}  // namespace covclust
