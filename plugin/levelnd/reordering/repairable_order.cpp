#include "levelnd/reordering/repairable_order.hpp"

#include "base/graph/last_block.hpp"
#include "base/symbolic/subdomains.hpp"
#include "levelnd/dissection/level_nd.hpp"
#include "levelnd/elimination/multisector_order.hpp"
#include "levelnd/policy/piece_rules.hpp"
#include "levelnd/policy/repair_rules.hpp"
#include "levelnd/reordering/membership.hpp"

namespace terrace::detail {
namespace {

/// Cuts `tree` into subdomains and a multisector, and adds them to `kept`. The first vertices of `graph`
/// stand for `names`, and the rest are their boundary. Returns the nonzeros and flops of the columns of
/// `names`.
FactorSize take_apart(const GraphView& graph, const EliminationTree& tree, VertexSpan names,
                      Vertex subdomain_size, Vertex change_count, RepairableOrder& kept) {
  const TreeSubdomains subdomains = cut_into_subdomains(tree, count_of(names), subdomain_size, false);
  const Buffer<Weight> below = weights_below(graph, tree);
  std::vector<RepairableOrder::Subdomain> found(subdomains.count, {{}, {}, change_count});
  FactorSize total;
  for (Vertex place = 0; place < graph.size; ++place) {
    const Vertex vertex = tree.order[place];
    if (vertex >= count_of(names)) continue;
    const FactorSize columns{supernode_nonzeros(graph.weights[vertex], below[place]),
                             supernode_flops(graph.weights[vertex], below[place])};
    add_to(total, columns);
    const Vertex subdomain = subdomains.of_position[place];
    (subdomain == kNoVertex ? kept.multisector : found[subdomain].order).push_back(names[vertex]);
    if (subdomain != kNoVertex) add_to(found[subdomain].factor, columns);
  }
  for (RepairableOrder::Subdomain& subdomain : found) {
    if (!subdomain.order.empty()) kept.subdomains.push_back(std::move(subdomain));
  }
  return total;
}

/// `codes` holds the bitwise complement of each vertex's label. It is changed here, and then restored.
LabelledSubgraph subgraph_of(const GraphView& graph, VertexSpan members, Buffer<Vertex>& codes) {
  VertexList saved(members.size());
  Offset arcs = 0;
  for (Vertex index = 0; index < count_of(members); ++index) {
    saved[index] = std::exchange(codes[members[index]], index);
    arcs += graph.degree(members[index]);
  }
  LabelledSubgraphBuilder builder(count_of(members), arcs);
  for (const Vertex member : members) {
    for (const Vertex neighbor : graph.neighbors(member)) builder.add_arc(codes[neighbor]);
    builder.end_row(graph.weights[member]);
  }
  for (Vertex index = 0; index < count_of(members); ++index) codes[members[index]] = saved[index];
  return builder.finish();
}

class Repairer {
 public:
  Repairer(const GraphView& graph, const Options& options, std::uint64_t step)
      : graph_(graph),
        options_(options),
        policy_(policy_of(options)),
        random_(Random(options.seed).branch(static_cast<std::int64_t>(step))),
        codes_(graph.size) {}

  RepairableOrder run(Membership members, const RepairableOrder& old) {
    above_ = ancestry_of_subdomain(old.factor.flops / PieceSize{graph_.size, graph_.arc_count()}.visits(),
                                   policy_.main());
    for (Strategy& strategy : policy_.attempts) strategy.assembly.annealing = 0;
    kept_.subdomain_size = old.subdomain_size;
    kept_.lifted = std::move(members.lifted);
    for (Vertex vertex = 0; vertex < graph_.size; ++vertex) codes_[vertex] = ~vertex;
    for (Vertex subdomain = 0; subdomain < count_of(members.subdomains); ++subdomain) {
      if (members.is_changed[subdomain] == 0) {
        kept_.subdomains.push_back(std::move(members.subdomains[subdomain]));
      } else if (!members.subdomains[subdomain].order.empty()) {
        renew(members.subdomains[subdomain]);
      }
    }
    kept_.multisector.insert(kept_.multisector.end(), members.multisector.begin(), members.multisector.end());
    order_multisector();
    return std::move(kept_);
  }

 private:
  /// Recounts a changed subdomain, and reorders it first if it is stale. Once it has grown beyond twice the
  /// usual size, it is divided, and the top of its tree joins the multisector.
  void renew(const RepairableOrder::Subdomain& subdomain) {
    LabelledSubgraph piece = subgraph_of(graph_, subdomain.order, codes_);
    for (Vertex outer = 0; outer < count_of(piece.outer_labels); ++outer)
      piece.graph.weights[piece.inner_count + outer] = graph_.weights[piece.outer_labels[outer]];
    const GraphView view = piece.graph.view();
    VertexList as_it_stands(view.size);
    std::iota(as_it_stands.begin(), as_it_stands.end(), 0);
    const bool is_reordered = is_stale(piece.inner_count, subdomain.change_count);
    const EliminationTree tree =
        is_reordered ? order_inside_boundary(view, piece.inner_count, above_, policy_, options_)
                     : postordered_tree(view, as_it_stands);
    take_apart(view, tree, subdomain.order,
               piece.inner_count > 2 * kept_.subdomain_size ? kept_.subdomain_size : piece.inner_count,
               is_reordered ? 0 : subdomain.change_count, kept_);
  }

  void order_multisector() {
    VertexList& multisector = kept_.multisector;
    const LastBlock block(graph_.size, options_.last);
    const auto is_free = [&](Vertex vertex) { return block.is_member[vertex] == 0; };
    const auto free_count =
        std::stable_partition(multisector.begin(), multisector.end(), is_free) - multisector.begin();
    for (Vertex subdomain = 0; subdomain < count_of(kept_.subdomains); ++subdomain) {
      for (const Vertex vertex : kept_.subdomains[subdomain].order) codes_[vertex] = ~subdomain;
      add_to(kept_.factor, kept_.subdomains[subdomain].factor);
    }
    const LabelledSubgraph top = subgraph_of(graph_, multisector, codes_);
    VertexList turns(multisector.size());
    std::iota(turns.begin(), turns.end(), 0);
    const Vertex* const first = turns.data();
    const AnnealedTree tree = anneal_multisector(
        top, {first, first + free_count}, {first + free_count, first + turns.size()},
        {repair_annealing_steps(count_of(kept_.subdomains)), policy_.main().assembly.path_weight, random_});
    add_to(kept_.factor, count_multisector(top, tree));
    lay_out(top, tree);
    if (!options_.last.empty()) std::stable_partition(kept_.order.begin(), kept_.order.end(), is_free);
  }

  void lay_out(const LabelledSubgraph& top, const EliminationTree& tree) {
    VertexList& order = kept_.order;
    order.reserve(graph_.size);
    const auto append = [&](Vertex subdomain) {
      order.insert(order.end(), kept_.subdomains[subdomain].order.begin(),
                   kept_.subdomains[subdomain].order.end());
    };
    VertexFlags touches_multisector(kept_.subdomains.size());
    for (const Vertex subdomain : top.outer_labels) touches_multisector[subdomain] = 1;
    for (Vertex subdomain = 0; subdomain < count_of(touches_multisector); ++subdomain) {
      if (touches_multisector[subdomain] == 0) append(subdomain);
    }
    const VertexList names = std::exchange(kept_.multisector, {});
    for (const Vertex vertex : tree.order) {
      if (vertex >= top.inner_count) {
        append(top.outer_labels[vertex - top.inner_count]);
      } else {
        order.push_back(kept_.multisector.emplace_back(names[vertex]));
      }
    }
  }

  const GraphView& graph_;
  const Options& options_;
  Policy policy_;
  Ancestry above_;
  Random random_;
  Buffer<Vertex> codes_;
  RepairableOrder kept_;
};

}  // namespace

RepairableOrder divide_into_subdomains(const GraphView& graph, const Permutation& order) {
  RepairableOrder kept;
  kept.subdomain_size = kept_subdomain_size(graph.size);
  kept.order.assign(order.old_of_new().begin(), order.old_of_new().end());
  VertexList names(graph.size);
  std::iota(names.begin(), names.end(), 0);
  const EliminationTree tree = postordered_tree(graph, kept.order);
  kept.factor = take_apart(graph, tree, names, kept.subdomain_size, 0, kept);
  return kept;
}

RepairableOrder repaired(const RepairableOrder& old, const GraphView& graph, const Changes& changes,
                         const Options& options, std::uint64_t step) {
  return Repairer(graph, options, step).run(assign_members(old, graph, changes, options.last), old);
}

}  // namespace terrace::detail
