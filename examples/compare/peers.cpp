#include "compare/peers.hpp"

#include <Eigen/OrderingMethods>
#include <cstdint>
#include <cstdio>

#ifdef TERRACE_HAS_METIS
#include <metis.h>
#endif
#ifdef TERRACE_HAS_SCOTCH
#include <scotch.h>
#endif
#ifdef TERRACE_HAS_CHOLMOD
#include <cholmod.h>
#endif

namespace terrace::compare {
namespace {

/// Times `fill`, which writes the old vertex of each position and returns whether it succeeded.
template <class Index, class Fill>
TimedOrder timed(const Graph& graph, const Fill& fill) {
  std::vector<Index> order(graph.size());
  bool succeeded = false;
  const double seconds = seconds_of([&] { succeeded = fill(order.data()); });
  if (!succeeded) throw std::runtime_error("its library reported an error");
  return {Permutation::from_old_of_new({order.begin(), order.end()}), seconds};
}

}  // namespace

TimedOrder eigen_amd_order(const Graph& graph) {
  // Without a stored diagonal, Eigen's AMD returns the identity.
  const PeerGraph<int> peer(graph, true);
  const std::vector<float> ones(peer.indices.size(), 1);
  const Eigen::SparseMatrix<float> matrix = Eigen::Map<const Eigen::SparseMatrix<float>>(
      peer.size, peer.size, peer.offsets.back(), peer.offsets.data(), peer.indices.data(), ones.data());
  return timed<int>(graph, [&](int* order) {
    Eigen::AMDOrdering<int>::PermutationType permutation;
    Eigen::AMDOrdering<int>()(matrix.selfadjointView<Eigen::Lower>(), permutation);
    std::copy_n(permutation.indices().data(), peer.size, order);
    return true;
  });
}

#ifdef TERRACE_HAS_METIS
TimedOrder metis_order(const Graph& graph) {
  PeerGraph<idx_t> peer(graph, false);
  std::vector<idx_t> inverse(peer.size);
  return timed<idx_t>(graph, [&](idx_t* order) {
    return METIS_NodeND(&peer.size, peer.offsets.data(), peer.indices.data(), nullptr, nullptr, order,
                        inverse.data()) == METIS_OK;
  });
}
#endif

#ifdef TERRACE_HAS_SCOTCH
TimedOrder scotch_order(const Graph& graph) {
  PeerGraph<SCOTCH_Num> peer(graph, false);
  return timed<SCOTCH_Num>(graph, [&](SCOTCH_Num* order) {
    SCOTCH_Graph own;
    SCOTCH_Strat strategy;
    SCOTCH_graphInit(&own);
    SCOTCH_stratInit(&strategy);
    SCOTCH_randomReset();
    const bool succeeded =
        SCOTCH_graphBuild(&own, 0, peer.size, peer.offsets.data(), nullptr, nullptr, nullptr,
                          peer.offsets.back(), peer.indices.data(), nullptr) == 0 &&
        SCOTCH_graphOrder(&own, &strategy, nullptr, order, nullptr, nullptr, nullptr) == 0;
    SCOTCH_stratExit(&strategy);
    SCOTCH_graphExit(&own);
    return succeeded;
  });
}
#endif

#ifdef TERRACE_HAS_CHOLMOD
TimedOrder nesdis_order(const Graph& graph) {
  PeerGraph<int> peer(graph, false);
  cholmod_sparse pattern{};
  pattern.nrow = pattern.ncol = peer.size;
  pattern.nzmax = peer.indices.size();
  pattern.p = peer.offsets.data();
  pattern.i = peer.indices.data();
  pattern.stype = pattern.packed = pattern.sorted = 1;
  std::vector<int> parents(peer.size);
  std::vector<int> members(peer.size);
  return timed<int>(graph, [&](int* order) {
    cholmod_common common;
    cholmod_start(&common);
    common.print = 0;
    const bool succeeded =
        cholmod_nested_dissection(&pattern, nullptr, 0, order, parents.data(), members.data(), &common) >= 0;
    cholmod_finish(&common);
    return succeeded;
  });
}
#endif

}  // namespace terrace::compare
