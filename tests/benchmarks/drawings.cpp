// The drawings of the docs, made from the product's own results on small meshes.
#include <array>

#include "base/levels/search.hpp"
#include "benchmarks/benchmarks.hpp"
#include "compare/patterns.hpp"
#include "levelnd/separator/sweep.hpp"
#include "portable/system.hpp"
#include "terrace/peripheral.hpp"

namespace terrace::benchmarks {
namespace {

using std::to_string;

constexpr const char* kPaleBlue = "#c9dbf2";
constexpr const char* kOrange = "#f59d56";

std::string picture(int width, int height, const std::string& content) {
  return R"(<svg xmlns="http://www.w3.org/2000/svg" width=")" + to_string(width) + R"(" height=")" +
         to_string(height) +
         R"(" font-family="sans-serif" font-size="12" text-anchor="middle"><rect width="100%" height="100%" fill="#fff"/>)" +
         "\n" + content + "</svg>\n";
}

std::string text_at(int x, int y, const std::string& text) {
  return R"(<text x=")" + to_string(x) + R"(" y=")" + to_string(y) + R"(">)" + text + "</text>\n";
}

/// A mesh of triangles in the shape of an L.
struct Sketch {
  static constexpr int kWidth = 12;
  static constexpr int kHeight = 7;
  static constexpr int kSpacing = 36;
  std::vector<std::array<int, 2>> points;
  testing::Edges edges;

  Sketch() {
    for (int y = 0; y < kHeight; ++y) {
      for (int x = 0; x < (y < 2 ? kWidth / 2 : kWidth); ++x)
        points.push_back({kSpacing * x + 20, kSpacing * y + 20});
    }
    for (Vertex one = 0; one < size(); ++one) {
      for (Vertex other = 0; other < one; ++other) {
        const int across = points[one][0] - points[other][0];
        const int down = points[one][1] - points[other][1];
        if (across >= 0 && across <= kSpacing && down <= kSpacing) edges.emplace_back(one, other);
      }
    }
  }

  [[nodiscard]] Vertex size() const { return detail::count_of(points); }

  /// style(vertex) gives its number and its colour.
  template <class Style>
  [[nodiscard]] std::string drawn(const Style& style) const {
    const auto place = [&](Vertex vertex) {
      return to_string(points[vertex][0]) + " " + to_string(points[vertex][1]);
    };
    std::string content = R"(<path stroke="#8994a3" d=")";
    for (const auto& [one, other] : edges) content += "M" + place(one) + "L" + place(other);
    content += "\"/>\n";
    for (Vertex vertex = 0; vertex < size(); ++vertex) {
      const auto [number, colour] = style(vertex);
      content += R"(<circle r="13" stroke="#566170" transform="translate()" + place(vertex) + ")\" fill=\"" +
                 colour + "\"/>" + text_at(points[vertex][0], points[vertex][1] + 4, to_string(number));
    }
    return picture(kSpacing * kWidth + 4, kSpacing * kHeight + 4, content);
  }
};

std::string half_level_drawing(const Sketch& sketch, const Graph& graph,
                               const std::vector<detail::Distances>& sources) {
  const detail::CutGraph weighted{detail::view_of(graph), graph.weights().data()};
  const std::vector<detail::LevelCut> cuts = evaluate_level_cuts(weighted, sources);
  const detail::LevelCut best = *std::find_if(cuts.begin(), cuts.end(), [](const detail::LevelCut& cut) {
    return cut.minus != detail::LevelCut::kNoSource;
  });
  detail::Bisection cut = level_bisection(weighted, sources, best);
  trim(weighted, cut, detail::kBlack);
  return sketch.drawn([&](Vertex vertex) {
    return std::pair(sources[0][vertex] - sources[1][vertex],
                     std::array{kPaleBlue, "#fff", kOrange}[cut.side[vertex]]);
  });
}

/// One unit of the drawing for each entry.
std::string pattern_drawing(compare::BinnedPattern pattern, int left, const std::string& caption) {
  std::int64_t entries = 0;
  std::string path;
  for (Vertex row = 0; row < pattern.side; ++row) {
    for (Vertex column = 0, run = 0; column <= pattern.side; ++column) {
      const bool is_filled = column < pattern.side && pattern.at(row, column).entries > 0;
      if (!is_filled && run > 0)
        path += "M" + to_string(column - run) + " " + to_string(row) + "h" + to_string(run);
      run = is_filled ? run + 1 : 0;
      entries += is_filled ? 1 : 0;
    }
  }
  const std::string side = to_string(pattern.side);
  return R"(<g transform="translate()" + to_string(left) +
         R"svg( 8.5)"><rect y="-1" fill="none" stroke="#ccd3dc" width=")svg" + side + R"(" height=")" + side +
         R"("/><path stroke="#103e82" d=")" + path + "\"/></g>\n" +
         text_at(left + pattern.side / 2, pattern.side + 28,
                 caption + ": " + compare::with_separators(to_string(entries)) + " entries");
}

std::string factor_drawing() {
  constexpr int kPanel = 272;
  const Graph graph = testing::grid(16, 16);
  const compare::Patterns given =
      compare::binned_patterns(graph, Permutation::identity(graph.size()), graph.size());
  return picture(3 * kPanel, kPanel + 24,
                 pattern_drawing(given.matrix, 8, "The matrix") +
                     pattern_drawing(given.factor, kPanel + 8, "Its factor as given") +
                     pattern_drawing(compare::binned_patterns(graph, level_nd(graph), graph.size()).factor,
                                     2 * kPanel + 8, "Under levelnd"));
}

}  // namespace

void drawings(const Paths& /*paths*/) {
  const Sketch sketch;
  const Graph graph = Graph::from_edges(sketch.size(), sketch.edges);
  const auto pair = find_pseudo_peripheral_pair(graph);
  const std::vector sources{distances_from(detail::view_of(graph), pair.start),
                            distances_from(detail::view_of(graph), pair.end)};
  const auto by_level = [&](Vertex vertex) { return sources[0][vertex] % 2 == 0 ? kPaleBlue : "#fff"; };
  Options options;
  options.preset = Preset::Fast;
  const Permutation order = gps_rcm(graph, options);
  portable::write_atomically("level_sets.svg", sketch.drawn([&](Vertex vertex) {
    return std::pair(sources[0][vertex],
                     vertex == pair.start || vertex == pair.end ? kOrange : by_level(vertex));
  }));
  portable::write_atomically("half_levels.svg", half_level_drawing(sketch, graph, sources));
  portable::write_atomically("gps.svg", sketch.drawn([&](Vertex vertex) {
    return std::pair(order.new_of_old()[vertex] + 1, by_level(vertex));
  }));
  portable::write_atomically("factor.svg", factor_drawing());
}

}  // namespace terrace::benchmarks
