// The C calls that tell about an order.
#include "c/arguments.hpp"
#include "terrace/metrics.hpp"
#include "terrace/separator.hpp"

namespace terrace::adapters {
namespace {

template <class Index>
int measure(const Pattern<Index>& pattern, const Index* old_of_new, terrace_figures* figures, char* message) {
  return pattern.status_of(message, [&](const Options& /*options*/) {
    if (figures == nullptr) detail::throw_null_array("figures");
    const Graph graph = pattern.graph();
    const Permutation order = pattern.order(old_of_new);
    const FactorSize factor = factor_size(graph, order);
    const Envelope band = envelope(graph, order);
    *figures = {factor.nonzeros, factor.flops, band.bandwidth, band.profile, band.rms_wavefront};
  });
}

template <class Index>
int find_tree(const Pattern<Index>& pattern, const Index* old_of_new, Index leaf_size, Index* node_count,
              Index* parent, Index* node_of_vertex, char* message) {
  return pattern.status_of(message, [&](const Options& /*options*/) {
    if (node_count == nullptr) detail::throw_null_array("node_count");
    pattern.require("parent", parent);
    pattern.require("node_of_vertex", node_of_vertex);
    if (leaf_size < 0) throw std::invalid_argument("leaf_size is negative: " + std::to_string(leaf_size));
    const SeparatorTree tree = separator_tree(pattern.graph(), pattern.order(old_of_new),
                                              static_cast<Vertex>(std::min(leaf_size, pattern.size)));
    *node_count = static_cast<Index>(tree.parent.size());
    pattern.write(tree.parent, parent);
    pattern.write(tree.node_of_vertex, node_of_vertex);
  });
}

template <class Index>
int find_binary_tree(const Pattern<Index>& pattern, Index* old_of_new, int depth, Index* sizes,
                     char* message) {
  return pattern.status_of(message, [&](const Options& /*options*/) {
    if (sizes == nullptr) detail::throw_null_array("sizes");
    const BinarySeparatorTree tree = binary_separator_tree(pattern.graph(), pattern.order(old_of_new), depth);
    pattern.write(tree.permutation.old_of_new(), old_of_new);
    std::copy(tree.sizes.begin(), tree.sizes.end(), sizes);
  });
}

}  // namespace
}  // namespace terrace::adapters

using terrace::adapters::or_defaults;

int terrace_measure_32(int32_t size, const int32_t* offsets, const int32_t* indices, const int32_t* weights,
                       const terrace_options* options, const int32_t* old_of_new, terrace_figures* figures,
                       char* message) {
  return terrace::adapters::measure<int32_t>({size, offsets, indices, weights, or_defaults(options)},
                                             old_of_new, figures, message);
}

int terrace_measure_64(int64_t size, const int64_t* offsets, const int64_t* indices, const int64_t* weights,
                       const terrace_options* options, const int64_t* old_of_new, terrace_figures* figures,
                       char* message) {
  return terrace::adapters::measure<int64_t>({size, offsets, indices, weights, or_defaults(options)},
                                             old_of_new, figures, message);
}

int terrace_separator_tree_32(int32_t size, const int32_t* offsets, const int32_t* indices,
                              const terrace_options* options, const int32_t* old_of_new, int32_t leaf_size,
                              int32_t* node_count, int32_t* parent, int32_t* node_of_vertex, char* message) {
  return terrace::adapters::find_tree<int32_t>({size, offsets, indices, nullptr, or_defaults(options)},
                                               old_of_new, leaf_size, node_count, parent, node_of_vertex,
                                               message);
}

int terrace_separator_tree_64(int64_t size, const int64_t* offsets, const int64_t* indices,
                              const terrace_options* options, const int64_t* old_of_new, int64_t leaf_size,
                              int64_t* node_count, int64_t* parent, int64_t* node_of_vertex, char* message) {
  return terrace::adapters::find_tree<int64_t>({size, offsets, indices, nullptr, or_defaults(options)},
                                               old_of_new, leaf_size, node_count, parent, node_of_vertex,
                                               message);
}

int terrace_binary_tree_32(int32_t size, const int32_t* offsets, const int32_t* indices,
                           const int32_t* weights, const terrace_options* options, int32_t* old_of_new,
                           int32_t depth, int32_t* sizes, char* message) {
  return terrace::adapters::find_binary_tree<int32_t>({size, offsets, indices, weights, or_defaults(options)},
                                                      old_of_new, depth, sizes, message);
}

int terrace_binary_tree_64(int64_t size, const int64_t* offsets, const int64_t* indices,
                           const int64_t* weights, const terrace_options* options, int64_t* old_of_new,
                           int32_t depth, int64_t* sizes, char* message) {
  return terrace::adapters::find_binary_tree<int64_t>({size, offsets, indices, weights, or_defaults(options)},
                                                      old_of_new, depth, sizes, message);
}
