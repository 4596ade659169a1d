#pragma once

#include <memory>
#include <vector>

#include "terrace/metrics.hpp"
#include "terrace/ordering.hpp"

namespace terrace {

/// level_nd for a sequence of graphs that differ little. It repairs its last order where the graph has
/// changed, and starts afresh when the repairs have worn that out. The results depend on the sequence and the
/// options alone.
///
/// It keeps a copy of the last graph. After an exception it is still usable. One object serves one thread at
/// a time.
class Reorderer {
 public:
  explicit Reorderer(Options options = {});
  Reorderer(Reorderer&& other) noexcept;
  Reorderer& operator=(Reorderer&& other) noexcept;
  ~Reorderer();

  /// A vertex is taken for that of the last graph which starts at the same row, so rows may come and go at
  /// the end.
  Permutation order(const Graph& graph);

  /// `old_of_vertex` holds for each vertex the one that it was in the last graph, or -1 if it is new. Throws
  /// std::invalid_argument if it has another size, or a number that is out of range or repeated.
  Permutation order(const Graph& graph, const std::vector<Vertex>& old_of_vertex);

  /// Exact, for the last order.
  [[nodiscard]] FactorSize factor_size() const;

 private:
  struct State;

  Options options_;
  std::unique_ptr<State> state_;
};

}  // namespace terrace
