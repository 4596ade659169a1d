#include "levelnd/separator/bisection.hpp"

#include <algorithm>
#include <cstring>

#include "base/support/profile.hpp"

namespace terrace::detail {

void Bisection::list_separator(const CutGraph& graph) {
  const Side* end = side.data() + graph.size;
  for (const Side* next = side.data(); next != end; ++next) {
    next = static_cast<const Side*>(std::memchr(next, kSeparator, end - next));
    if (next == nullptr) break;
    separator.push_back(static_cast<Vertex>(next - side.data()));
    size.separator += graph.weights[separator.back()];
  }
}

bool Bisection::is_valid(const CutGraph& graph) const {
  const Bisection fresh = from_sides(graph, [&](Vertex vertex) { return side[vertex]; });
  VertexList listed = separator;
  std::sort(listed.begin(), listed.end());
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    const auto is_white = [&](Vertex neighbor) { return side[neighbor] == kWhite; };
    const VertexSpan around = graph.neighbors(vertex);
    if (side[vertex] == kBlack && std::any_of(around.begin(), around.end(), is_white)) return false;
  }
  return listed == fresh.separator && size.separator == fresh.size.separator && size.load == fresh.size.load;
}

void trim(const CutGraph& graph, Bisection& cut, Side first) {
  const PhaseTimer timer(Phase::Moves);
  for (const Side to : {first, opposite(first)}) {
    Vertex kept = 0;
    for (const Vertex vertex : cut.separator) {
      const VertexSpan around = graph.neighbors(vertex);
      const auto blocks = [&](Vertex neighbor) { return cut.side[neighbor] == opposite(to); };
      if (std::any_of(around.begin(), around.end(), blocks)) {
        cut.separator[kept++] = vertex;
      } else {
        cut.move(graph, vertex, to);
      }
    }
    cut.separator.resize(kept);
  }
}

void keep_best(std::vector<Bisection>& cuts, int count) {
  std::stable_sort(cuts.begin(), cuts.end(),
                   [](const auto& one, const auto& other) { return one.cost() < other.cost(); });
  const auto same = [](const Bisection& one, const Bisection& other) { return one.cost() == other.cost(); };
  cuts.erase(std::unique(cuts.begin(), cuts.end(), same), cuts.end());
  if (!cuts.empty() && cuts.back().cost() == kNoCut) cuts.pop_back();
  if (count_of(cuts) > count) cuts.resize(count);
}

}  // namespace terrace::detail
