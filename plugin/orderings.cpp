#include <stdexcept>
#include <string>

#include "terrace/ordering.hpp"

namespace terrace {

const std::vector<NamedOrdering>& orderings() {
  static const std::vector<NamedOrdering> table{{"levelnd", level_nd}, {"gpsrcm", gps_rcm}, {"sloan", sloan}};
  return table;
}

const NamedOrdering& find_ordering(std::string_view name) {
  if (name == "mdf")
    throw std::invalid_argument(
        "mdf needs the values of a matrix on one process; call minimum_discarded_fill or terrace_mdf, or in "
        "PETSc name it for ILU or ICC");
  std::string known;
  for (const NamedOrdering& ordering : orderings()) {
    if (name == ordering.name) return ordering;
  }
  for (const NamedOrdering& ordering : orderings())
    known += (known.empty() ? "" : ", ") + std::string(ordering.name);
  throw std::invalid_argument("unknown ordering '" + std::string(name) + "'; choose one of " + known);
}

Preset parse_preset(std::string_view name) {
  if (name == "fast") return Preset::Fast;
  if (name == "default") return Preset::Default;
  if (name == "strong") return Preset::Strong;
  if (name == "auto") return Preset::Auto;
  throw std::invalid_argument("unknown preset '" + std::string(name) +
                              "'; choose fast, default or strong, or auto");
}

}  // namespace terrace
