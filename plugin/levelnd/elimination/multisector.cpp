#include "levelnd/elimination/multisector.hpp"

#include "base/graph/subgraph.hpp"
#include "base/support/profile.hpp"
#include "base/support/random.hpp"

namespace terrace::detail {
namespace {

/// Two neighbours whose subdomains make this many pairs are assumed to have one in common.
constexpr int kMostComparisons = 256;

/// Records which subdomains each separator vertex touches. The separator vertices are numbered by their
/// position in `order`, and the boundary vertices after them.
class Contacts {
 public:
  Contacts(EliminationContext& context, VertexSpan order, const VertexSets& cliques, Depth depth)
      : context_(context), order_(order), vertices_(order.size()), subdomain_count_(cliques.count()) {
    boundary_numbers_.reset(0);
    touches_.reserve(cliques.members().size() + order.size() / 2);
    const Slices slices(count_of(order));
    slices.for_each_index([&](Vertex number) {
      context.numbers[order[number]] = number;
      vertices_[number].weight = context.graph.weights[order[number]];
    });
    VertexList numbers = cliques.members();
    translate(numbers, context.numbers);
    auto number = numbers.begin();
    for (Vertex subdomain = 0; subdomain < cliques.count(); ++subdomain) {
      for (const Vertex member : cliques[subdomain]) {
        touch(*number == kNoVertex ? number_of(member) : *number, subdomain);
        ++number;
      }
    }
    for (const Vertex own :
         select(count_of(order), [&](Vertex own) { return may_have_bare_edge(own, depth); }))
      cover_edges(own, depth);
    slices.for_each_index([&](Vertex own) { context.numbers[order[own]] = kNoVertex; });
  }

  /// Groups the vertices into segments. `segment_of` gets the segment of each vertex of the order.
  Multisector segments(Buffer<Vertex>& segment_of) const {
    Multisector result{subdomain_count_};
    segment_of.reserve(order_.size());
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

  /// Whether `vertex` comes after the one with this number, in the order or in the boundary.
  [[nodiscard]] bool is_later(Vertex vertex, Vertex number, Depth depth) const {
    return context_.numbers[vertex] > number ||
           (context_.numbers[vertex] == kNoVertex && context_.depths[vertex] < depth);
  }

  /// A test that changes nothing, and spares most vertices cover_edges.
  [[nodiscard]] bool may_have_bare_edge(Vertex number, Depth depth) const {
    const VertexSpan around = context_.graph.neighbors(order_[number]);
    return vertices_[number].first == kNoVertex ||
           std::any_of(around.begin(), around.end(), [&](Vertex neighbor) {
             const Vertex other = context_.numbers[neighbor];
             return is_later(neighbor, number, depth) &&
                    (other == kNoVertex || !share_subdomain(number, other));
           });
  }

  /// If two adjacent separator vertices have no subdomain in common, the later one is made to touch a
  /// subdomain of the earlier. Its row is in the earlier one's column anyway, so this overstates the fill
  /// only a little.
  void cover_edges(Vertex number, Depth depth) {
    if (vertices_[number].first == kNoVertex) touch(number, subdomain_count_++);
    for (const Vertex neighbor : context_.graph.neighbors(order_[number])) {
      if (!is_later(neighbor, number, depth)) continue;
      const Vertex other = number_of(neighbor);
      if (!share_subdomain(number, other)) touch(other, touches_[vertices_[number].first].subdomain);
    }
  }

  [[nodiscard]] bool share_subdomain(Vertex one, Vertex other) const {
    if (vertices_[one].hash == vertices_[other].hash) return true;
    int compared = 0;
    for (Vertex link = vertices_[other].first; link != kNoVertex; link = touches_[link].next) {
      for (Vertex own = vertices_[one].first; own != kNoVertex; own = touches_[own].next) {
        if (touches_[own].subdomain == touches_[link].subdomain || ++compared == kMostComparisons)
          return true;
      }
    }
    return false;
  }

  EliminationContext& context_;
  VertexSpan order_;
  List<Contact> vertices_;
  Buffer<Touch> touches_;
  Vertex subdomain_count_;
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
