#include "distributed/top_separators/gathered_cuts.hpp"

#include "distributed/graph/gather_scatter.hpp"
#include "levelnd/separator/bisector.hpp"

namespace terrace::detail {
namespace {

enum CutField { kCutSides, kCutLoads, kFirstSearch };

struct FoundCut {
  CutSize size;
  double coarsening_gain = 0;
};

FoundCut cut_on_root(GatheredGroup& gathered, const OpenPiece& piece, const Random& random) {
  const CutGraph graph{gathered.graph.view(), gathered.fields[kCutLoads].data()};
  const auto first = gathered.fields.begin() + kFirstSearch;
  std::vector<Distances> sources(first, first + count_of(piece.sources));
  if (sources.empty()) sources.push_back(distances_from(graph, 0));
  CutEffort effort = piece.effort;
  // All other ranks would wait for extra hierarchies, which save no flops on average.
  effort.extra_hierarchies = 0;
  const std::optional<Bisection> cut = bisect(graph, sources, effort, random);
  if (!cut) return {};
  std::copy(cut->side.begin(), cut->side.end(), gathered.fields[kCutSides].begin());
  return {cut->size, cut->coarsening_gain};
}

}  // namespace

void GatheredCuts::cut(OpenPieces& pieces, Buffer<Side>& sides) const {
  if (pieces.empty()) return;
  Buffer<Vertex> side_field(graph.own_count(), kBlack);
  GatherScatter transfer{
      {}, {}, Buffer<Vertex>(graph.own_count(), 0), {side_field.data(), loads.data()}, threads};
  std::vector<double> costs;
  int search_count = 0;
  for (const OpenPiece& piece : pieces) {
    transfer.groups.add_set(piece.own);
    costs.push_back(piece.size);
    search_count = std::max(search_count, count_of(piece.sources));
  }
  for (int slot = 0; slot < search_count; ++slot) transfer.fields.push_back(searches[slot].data());
  transfer.roots = assign_to_ranks(costs, graph.ranks().count());
  std::vector<FoundCut> found(pieces.size());
  transfer.run(graph, [&](GatheredGroup& gathered) {
    const OpenPiece& piece = pieces[gathered.group];
    found[gathered.group] = cut_on_root(gathered, piece, random.branch(~piece.node));
  });
  graph.ranks().all_gather(found);
  for (int index = 0; index < count_of(pieces); ++index) {
    pieces[index].cut = found[index].size;
    pieces[index].coarsening_gain = found[index].coarsening_gain;
  }
  for (const Vertex member : transfer.groups.members()) sides[member] = static_cast<Side>(side_field[member]);
}

}  // namespace terrace::detail
