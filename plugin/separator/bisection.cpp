#include "separator/bisection.hpp"

#include <algorithm>
#include <cstring>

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

void trim(const CutGraph& graph, Bisection& cut, Side first) {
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
