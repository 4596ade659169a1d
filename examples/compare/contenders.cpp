#include "compare/contenders.hpp"

#include <map>
#include <stdexcept>

#include "compare/peers.hpp"

namespace terrace::compare {
namespace {

Contender ours(const NamedOrdering& ordering) {
  const std::map<std::string, std::string> policies{
      {"levelnd", "LevelNd"}, {"gpsrcm", "GpsRcm"}, {"sloan", "Sloan"}};
  const auto order = [compute = ordering.compute](const Graph& graph, const Options& options) {
    TimedOrder result;
    result.seconds = seconds_of([&] { result.permutation = compute(graph, options); });
    return result;
  };
  return {ordering.name, order, ordering.name, "terrace::" + policies.at(ordering.name) + "Ordering<int>",
          true};
}

TimedOrder natural_order(const Graph& graph) {
  return {Permutation::identity(graph.size()), 0};
}

/// Some peers crash on a graph without edges, for which every order is as good as any other.
Contender peer(const char* name, TimedOrder (*order)(const Graph&), const char* petsc_type,
               const char* eigen_type) {
  const auto guarded = [order](const Graph& graph, const Options& /*options*/) {
    return graph.edge_count() == 0 ? natural_order(graph) : order(graph);
  };
  return {name, guarded, petsc_type, eigen_type};
}

std::vector<Contender> list_contenders() {
  std::vector<Contender> list;
  for (const NamedOrdering& ordering : orderings()) list.push_back(ours(ordering));
  list.push_back(peer("natural", natural_order, "natural", "Eigen::NaturalOrdering<int>"));
  list.push_back(peer("amd", eigen_amd_order, "amd", "Eigen::AMDOrdering<int>"));
#ifdef TERRACE_HAS_METIS
  list.push_back(peer("metis", metis_order, "metisnd", "Eigen::MetisOrdering<int>"));
#endif
#ifdef TERRACE_HAS_SCOTCH
  list.push_back(peer("scotch", scotch_order, "", ""));
#endif
#ifdef TERRACE_HAS_CHOLMOD
  list.push_back(peer("nesdis", nesdis_order, "", ""));
#endif
#ifdef TERRACE_HAS_PETSC
  list.push_back(peer(
      "nd", [](const Graph& graph) { return petsc_order(graph, "nd"); }, "nd", ""));
  list.push_back(peer(
      "rcm", [](const Graph& graph) { return petsc_order(graph, "rcm"); }, "rcm", ""));
#endif
  return list;
}

}  // namespace

const std::vector<Contender>& contenders() {
  static const std::vector<Contender> list = list_contenders();
  return list;
}

const Contender& mdf_contender() {
  static const Contender contender{"mdf", nullptr, "mdf", "", true};
  return contender;
}

const Contender& find_contender(const std::string& name) {
  if (name == mdf_contender().name) return mdf_contender();
  std::string known;
  for (const Contender& contender : contenders()) {
    if (contender.name == name) return contender;
    known += (known.empty() ? "" : ", ") + contender.name;
  }
  throw std::invalid_argument("unknown ordering '" + name + "'; this build has " + known + " and mdf");
}

}  // namespace terrace::compare
