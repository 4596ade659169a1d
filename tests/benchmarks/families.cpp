#include "benchmarks/benchmarks.hpp"
#include "test_support/cliffs.hpp"
#include "test_support/elements.hpp"

namespace terrace::benchmarks {

void for_each_family(Vertex rows, const GraphVisitor& visit) {
  using namespace testing;
  Random random(1);
  const auto root = [&](double degree, double share = 1) {
    return static_cast<Vertex>(std::lround(std::pow(share * rows, 1 / degree)));
  };
  const auto add = [&](const char* name, const Graph& graph) { visit(name, shuffled(graph, random)); };
  const Graph square = grid(root(2), root(2));
  add("path", path(rows));
  add("band", testing::band(rows, 50));
  add("wide band", testing::band(rows / 25, root(2)));
  add("wide stencil", wide_stencil(root(2), 3));
  add("brick", grid(root(3), root(3), root(3), true));
  add("bar", grid(rows / 196, 14, 14, true));
  Graph stages = path(rows / 24);
  stages.set_weights(std::vector<Weight>(stages.size(), 24));
  add("stages", expanded(stages));
  add("pendants", with_pendants(grid(root(2, 0.5), root(2, 0.5)), grid(root(2, 1.0 / 60), root(2, 1.0 / 60)),
                                30, 1, random));
  add("dense blocks", dense_blocks(5, 4 * root(2), random));
  add("100 long rows", bordered(square, 100, 5 * root(2), square.size(), random));
  add("1000 long rows", bordered(square, 1000, root(2), square.size(), random));
  add("long links", bordered(square, rows / 400, 2, square.size(), random));
  add("power law", power_law(rows, random));
  add("expander", expander(rows, random));
  add("quadratic tetrahedra", simplex_elements(3, 2, root(3, 1.0 / 10), random));
  add("cubic tetrahedra", simplex_elements(3, 3, root(3, 1.0 / 33), random));
  add("quartic triangles", simplex_elements(2, 4, root(2, 1.0 / 19), random));
  add("quadratic bricks", brick_elements(2, root(3, 1.0 / 8)));
}

}  // namespace terrace::benchmarks
