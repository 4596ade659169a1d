// Hooking and pointer jumping, after Shiloach and Vishkin.
#include "distributed/graph/components.hpp"

namespace terrace::detail {
namespace {

struct Hook {
  Vertex root;
  Vertex lower;
};

/// Hooks each tree onto the lowest adjacent root. Returns whether a tree was hooked on any rank.
bool hook_trees(const DistributedGraph& graph, VertexSpan members, Buffer<Vertex>& parents) {
  graph.update_ghosts(parents);
  Buffer<Hook> hooks;
  for (const Vertex member : members) {
    Vertex lowest = parents[member];
    for (const Vertex neighbor : graph.view().neighbors(member)) lowest = std::min(lowest, parents[neighbor]);
    if (lowest < parents[member]) hooks.push_back({parents[member], lowest});
  }
  Ranks& ranks = graph.ranks();
  if (ranks.sum_of(count_of(hooks)) == 0) return false;
  const Buckets<Hook> received = ranks.exchange(Buckets<Hook>::of(ranks.count(), [&](const auto& add) {
    for (const Hook& hook : hooks) add(graph.layout().owner_of(hook.root), hook);
  }));
  for (const Hook& hook : received.items) {
    Vertex& parent = parents[graph.own_vertex(hook.root)];
    parent = std::min(parent, hook.lower);
  }
  return true;
}

/// Points each member to its grandparent. Returns whether that changed anything on any rank.
bool halve_paths(const DistributedGraph& graph, VertexSpan members, Buffer<Vertex>& parents) {
  Ranks& ranks = graph.ranks();
  Buckets<Vertex> asked = ranks.exchange(Buckets<Vertex>::of(ranks.count(), [&](const auto& add) {
    for (const Vertex member : members) add(graph.layout().owner_of(parents[member]), parents[member]);
  }));
  for (Vertex& number : asked.items) number = parents[graph.own_vertex(number)];
  Buckets<Vertex> answers = ranks.exchange(std::move(asked));
  std::int64_t changes = 0;
  for (const Vertex member : members) {
    const Vertex above = answers.items[answers.starts[graph.layout().owner_of(parents[member])]++];
    changes += static_cast<int>(std::exchange(parents[member], above) != above);
  }
  return ranks.sum_of(changes) > 0;
}

}  // namespace

Buffer<Vertex> component_labels(const DistributedGraph& graph, VertexSpan members) {
  Buffer<Vertex> parents(graph.local_count());
  std::iota(parents.begin(), parents.begin() + graph.own_count(), graph.layout().start(graph.ranks().own()));
  while (hook_trees(graph, members, parents)) {
    while (halve_paths(graph, members, parents)) {
    }
  }
  return parents;
}

}  // namespace terrace::detail
