#include "c/arguments.hpp"
#include "terrace/reorderer.hpp"

struct terrace_reorderer {  // NOLINT(readability-identifier-naming): a name of the C interface
  terrace_options options;
  terrace::Reorderer reorderer;
};

namespace terrace::adapters {
namespace {

template <class Index>
std::vector<Vertex> map_of(const Index* old_of_vertex, Index size, int base) {
  std::vector<Vertex> map(size);
  for (Index vertex = 0; vertex < size; ++vertex) {
    const std::int64_t old = old_of_vertex[vertex];
    if (old < base - 1 || old > std::numeric_limits<Vertex>::max())
      throw std::invalid_argument("old_of_vertex holds " + std::to_string(old) + ", which is out of range");
    map[vertex] = static_cast<Vertex>(old - base);
  }
  return map;
}

template <class Index>
int reorder(terrace_reorderer* kept, Pattern<Index> pattern, const Index* old_of_vertex, Index* old_of_new,
            char* message) {
  if (kept != nullptr) pattern.options = kept->options;
  return pattern.status_of(message, [&](const Options& /*options*/) {
    if (kept == nullptr) throw std::invalid_argument("the reorderer is null");
    pattern.require("old_of_new", old_of_new);
    const Graph graph = pattern.graph();
    const Permutation order =
        old_of_vertex == nullptr
            ? kept->reorderer.order(graph)
            : kept->reorderer.order(graph, map_of(old_of_vertex, pattern.size, pattern.options.base));
    pattern.write(order.old_of_new(), old_of_new);
  });
}

}  // namespace
}  // namespace terrace::adapters

int terrace_reorderer_create(const terrace_options* options, terrace_reorderer** reorderer, char* message) {
  return terrace::adapters::status_of(message, [&] {
    if (reorderer == nullptr) throw std::invalid_argument("the place for the reorderer is null");
    const terrace_options given = terrace::adapters::or_defaults(options);
    *reorderer = new terrace_reorderer{given, terrace::Reorderer(terrace::adapters::options_from(given))};
  });
}

void terrace_reorderer_destroy(terrace_reorderer* reorderer) {
  delete reorderer;
}

int terrace_reorder_32(terrace_reorderer* reorderer, int32_t size, const int32_t* offsets,
                       const int32_t* indices, const int32_t* weights, const int32_t* old_of_vertex,
                       int32_t* old_of_new, char* message) {
  return terrace::adapters::reorder<int32_t>(reorderer, {size, offsets, indices, weights, {}}, old_of_vertex,
                                             old_of_new, message);
}

int terrace_reorder_64(terrace_reorderer* reorderer, int64_t size, const int64_t* offsets,
                       const int64_t* indices, const int64_t* weights, const int64_t* old_of_vertex,
                       int64_t* old_of_new, char* message) {
  return terrace::adapters::reorder<int64_t>(reorderer, {size, offsets, indices, weights, {}}, old_of_vertex,
                                             old_of_new, message);
}
