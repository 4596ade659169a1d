// Orderings are deterministic, so their figures are stored, and lost quality fails like any other fault.
// After a change that is meant to move them, run scripts/renew-figures and read the difference.
#include <gtest/gtest.h>

#include <fstream>
#include <iomanip>
#include <map>

#include "terrace/metrics.hpp"
#include "test_support/cliffs.hpp"

namespace terrace::testing {
namespace {

constexpr double kTolerance = 0.01;

struct Case {
  const char* name;
  Graph graph;
  std::vector<Vertex> last = {};
};

std::vector<Case> cases() {
  Random random(1);
  std::vector<Case> list;
  const auto add = [&](const char* name, const Graph& graph) {
    list.push_back({name, shuffled(graph, random)});
  };
  add("grid", grid(70, 60));
  add("cube", grid(15, 16, 17));
  add("brick", grid(13, 13, 13, true));
  add("mesh", scattered_mesh(4000, 12, random));
  add("pendants", with_pendants(grid(13, 13, 13), grid(8, 8), 30, 1, random));
  add("border", bordered(grid(60, 60), 30, 300, 3600, random));
  add("band", band(600, 130));
  add("stencil", wide_stencil(36, 3));
  add("blocks", dense_blocks(5, 120, random));
  add("power_law", power_law(2500, random));
  add("expander", expander(2000, random));
  add("shortcuts", bordered(grid(70, 70), 60, 2, 4900, random));
  list.push_back({"weighted", with_random_weights(scattered_mesh(2500, 9, random), 6, random)});
  list.push_back({"last", grid(14, 14, 14), Permutation::identity(14 * 14).old_of_new()});
  return list;
}

double figure_of(const std::string& ordering, const Graph& graph, const Permutation& order) {
  if (ordering == "levelnd") return factor_size(graph, order).flops;
  return static_cast<double>(ordering == "sloan" ? envelope(graph, order).profile
                                                 : envelope(graph, order).bandwidth);
}

class Quality : public ::testing::TestWithParam<std::string> {};

TEST_P(Quality, MatchesTheStoredFigures) {
  std::map<std::string, double> figures;
  for (const Case& own : cases()) {
    for (const char* preset : {"fast", "default", "strong", "auto"}) {
      if (GetParam() != "levelnd" && preset == std::string("auto")) continue;
      Options options = with_preset(parse_preset(preset));
      options.last = own.last;
      options.solver = SolverKind::Simplicial;
      figures[std::string(own.name) + "/" + preset] =
          figure_of(GetParam(), own.graph, find_ordering(GetParam()).compute(own.graph, options));
    }
  }
  const std::string path = TERRACE_FIGURES "/" + GetParam() + ".txt";
  if (std::getenv("TERRACE_RENEW_FIGURES") != nullptr) {
    std::ofstream file(path);
    for (const auto& [name, figure] : figures) file << name << ' ' << std::setprecision(6) << figure << '\n';
  }
  std::ifstream file(path);
  std::string name;
  for (double stored = 0; file >> name >> stored; figures.erase(name))
    EXPECT_NEAR(figures[name] / stored, 1, kTolerance) << name;
  EXPECT_TRUE(figures.empty()) << "some figures are not stored";
}

INSTANTIATE_TEST_SUITE_P(, Quality, ::testing::Values("levelnd", "gpsrcm", "sloan"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace terrace::testing
