#pragma once

#include <set>

#include "circuit/spice/definitions.hpp"
#include "circuit/spice/directives.hpp"
#include "circuit/spice/netlist.hpp"

namespace terrace::spice {

/// One use of a subcircuit, or the netlist itself.
struct Instance {
  const Definition& definition;
  Parameters& parameters;
  std::string prefix = {};  ///< Of the names within it, as in "X1.X2.".
  std::map<std::string, int> pins = {};
  double copies = 1;  ///< Side by side.
};

/// A flat netlist under construction.
class Builder {
 public:
  Netlist netlist;
  Conditions conditions;
  std::set<std::string> globals;
  std::set<std::string> multiplied_inductors;

  int node(const std::string& name, const Instance& instance, const Card& card);
  /// One between the parts of an element.
  int inner_node(const std::string& name, const Card& card);
  /// Returns its index.
  int add(Element element);
  /// The same remark is made once, however many instances cause it.
  void note(const std::string& remark);

  // These name elements that may come later.
  void sense(int element, const std::string& source) { sensed_.emplace_back(element, source); }
  void couple(Element coupling, std::vector<std::string> inductors) {
    couplings_.emplace_back(std::move(coupling), std::move(inductors));
  }

  Netlist finish();

 private:
  [[nodiscard]] int find(const std::string& name) const;
  void add_couplings(const Element& coupling, const std::vector<std::string>& names);
  void add_shunts(const std::string& name, const Conditions::Shunt& shunt);

  std::map<std::string, int> nodes_{{"0", kGround}, {"gnd", kGround}};
  std::map<std::string, int> elements_;
  std::set<int> inner_nodes_;
  std::set<std::string> noted_;
  std::vector<std::pair<int, std::string>> sensed_;
  std::vector<std::pair<Element, std::vector<std::string>>> couplings_;
};

}  // namespace terrace::spice
