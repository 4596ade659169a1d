#include "levelnd/elimination/multisector.hpp"

#include "base/graph/subgraph.hpp"
#include "base/support/profile.hpp"
#include "base/support/random.hpp"

namespace terrace::detail {
namespace {

/// A vertex that touches this many subdomains is assumed to have one in common with each of its neighbours.
constexpr int kMostSubdomainsSearched = 32;

/// Records which subdomains each separator vertex touches. The separator vertices are numbered by their
/// position in `order`, and the boundary vertices after them.
class Contacts {
 public:
  Contacts(EliminationContext& context, VertexSpan order, const VertexSets& cliques, Depth depth)
      : context_(context), order_(order), vertices_(order.size()), marks_(cliques.count(), kNoVertex) {
    boundary_numbers_.reset(0);
    touches_.reserve(cliques.members().size() + order.size() / 2);
    for (Vertex number = 0; number < count_of(order); ++number) {
      context.numbers[order[number]] = number;
      vertices_[number].weight = context.graph.weights[order[number]];
    }
    for (Vertex subdomain = 0; subdomain < cliques.count(); ++subdomain) {
      for (const Vertex member : cliques[subdomain]) touch(number_of(member), subdomain);
    }
    for (Vertex number = 0; number < count_of(order); ++number) cover_edges(number, depth);
    for (const Vertex vertex : order) context.numbers[vertex] = kNoVertex;
  }

  /// Groups the vertices into segments. `segment_of` gets the segment of each vertex of the order.
  Multisector segments(Buffer<Vertex>& segment_of) const {
    Multisector result{count_of(marks_)};
    VertexMap by_hash;
    by_hash.reset(result.subdomain_count);
    for (Vertex number = 0; number < count_of(vertices_); ++number) {
      if (number == count_of(order_)) by_hash.reset(result.subdomain_count);
      const Contact& own = vertices_[number];
      Vertex& segment = by_hash[static_cast<Vertex>(own.hash >> 1U)];
      if (segment == kNoVertex) {
        segment = count_of(result.weights);
        result.weights.push_back(0);
        for (Vertex link = own.first; link != kNoVertex; link = touches_[link].next)
          result.subdomains.add(touches_[link].subdomain);
        result.subdomains.close();
      }
      result.weights[segment] += own.weight;
      if (number >= count_of(order_)) continue;
      segment_of.push_back(segment);
      result.free_count = count_of(result.weights);
    }
    return result;
  }

 private:
  struct Contact {
    Weight weight = 0;
    Vertex first = kNoVertex;  ///< In touches_.
    /// A hash of its subdomains. A collision costs a little fill, but makes no count wrong.
    std::uint32_t hash = 0;
  };
  struct Touch {
    Vertex subdomain;
    Vertex next;
  };

  Vertex number_of(Vertex vertex) {
    if (context_.numbers[vertex] != kNoVertex) return context_.numbers[vertex];
    Vertex& number = boundary_numbers_[vertex];
    if (number == kNoVertex) {
      number = count_of(vertices_);
      vertices_.push_back({context_.graph.weights[vertex]});
    }
    return number;
  }

  void touch(Vertex number, Vertex subdomain) {
    Contact& own = vertices_[number];
    own.hash += static_cast<std::uint32_t>(scramble(static_cast<std::uint64_t>(subdomain) + 1));
    touches_.push_back({subdomain, std::exchange(own.first, count_of(touches_))});
  }

  /// If two adjacent separator vertices have no subdomain in common, the later one is made to touch a
  /// subdomain of the earlier. Its row is in the earlier one's column anyway, so this overstates the fill
  /// only a little.
  void cover_edges(Vertex number, Depth depth) {
    if (vertices_[number].first == kNoVertex) {
      touch(number, count_of(marks_));
      marks_.push_back(kNoVertex);
    }
    const Vertex first = vertices_[number].first;
    for (Vertex link = first; link != kNoVertex; link = touches_[link].next)
      marks_[touches_[link].subdomain] = number;
    for (const Vertex neighbor : context_.graph.neighbors(order_[number])) {
      if (context_.numbers[neighbor] <= number &&
          (context_.numbers[neighbor] != kNoVertex || context_.depths[neighbor] >= depth))
        continue;
      const Vertex other = number_of(neighbor);
      if (!touches_subdomain_of(other, number)) touch(other, touches_[first].subdomain);
    }
  }

  [[nodiscard]] bool touches_subdomain_of(Vertex number, Vertex marked) const {
    int searched = 0;
    for (Vertex link = vertices_[number].first; link != kNoVertex; link = touches_[link].next) {
      if (marks_[touches_[link].subdomain] == marked || ++searched == kMostSubdomainsSearched) return true;
    }
    return false;
  }

  EliminationContext& context_;
  VertexSpan order_;
  std::vector<Contact> vertices_;
  std::vector<Touch> touches_;
  VertexList marks_;  ///< By subdomain: the last vertex whose edges were covered and that touches it.
  VertexMap boundary_numbers_;
};

}  // namespace

std::optional<MergeCost> reorder_separators(EliminationContext& context, VertexSets& stages,
                                            const VertexSets& cliques, Depth depth,
                                            const AnnealingEffort& effort) {
  const PhaseTimer timer(Phase::Anneal);
  Buffer<Vertex> turns;
  const Multisector multisector = Contacts(context, stages.members(), cliques, depth).segments(turns);
  const std::optional<Merges> merges = anneal_merges(multisector, effort);
  if (!merges) return std::nullopt;
  translate(turns, merges->turns);
  VertexSets reordered = VertexSets::from_labels(turns, multisector.subdomain_count);
  translate(reordered.members(), stages.members());
  stages = std::move(reordered);
  return merges->cost;
}

}  // namespace terrace::detail
