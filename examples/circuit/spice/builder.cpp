#include "circuit/spice/builder.hpp"

#include <cmath>

#include "files/text.hpp"

namespace terrace::spice {
namespace {

using files::InputError;
using files::lowercase;
using files::quote;

/// Far more than any formula can have, and quick to reach.
constexpr std::size_t kMostElements = 100'000;

[[noreturn]] void fail(const Element& element, const std::string& cause) {
  throw InputError(element.place + ": " + quote(element.name) + " " + cause);
}

}  // namespace

int Builder::node(const std::string& name, const Instance& instance, const Card& card) {
  const std::string key = lowercase(name);
  // Ground is global even where a subcircuit has a pin named 0, but one named gnd is a pin.
  if (const auto pin = instance.pins.find(key); pin != instance.pins.end() && key != "0") return pin->second;
  const bool is_global = key == "0" || key == "gnd" || key.rfind("$g_", 0) == 0 || globals.count(key) != 0;
  const std::string full = is_global ? name : instance.prefix + name;
  const auto [place, is_new] = nodes_.emplace(lowercase(full), static_cast<int>(netlist.nodes.size()));
  if (is_new) netlist.nodes.push_back({full, card.place});
  return place->second;
}

int Builder::inner_node(const std::string& name, const Card& card) {
  netlist.nodes.push_back({name, card.place});
  return *inner_nodes_.insert(static_cast<int>(netlist.nodes.size()) - 1).first;
}

int Builder::add(Element element) {
  if (netlist.elements.size() == kMostElements)
    fail(element, "makes more than " + std::to_string(kMostElements) + " elements");
  const auto [earlier, is_new] =
      elements_.emplace(lowercase(element.name), static_cast<int>(netlist.elements.size()));
  if (!is_new) fail(element, "is defined twice, first on " + netlist.elements[earlier->second].place);
  netlist.elements.push_back(std::move(element));
  return earlier->second;
}

void Builder::note(const std::string& remark) {
  if (noted_.insert(remark).second) netlist.notes.push_back(remark);
}

int Builder::find(const std::string& name) const {
  const auto found = elements_.find(lowercase(name));
  return found == elements_.end() ? -1 : found->second;
}

void Builder::add_couplings(const Element& coupling, const std::vector<std::string>& names) {
  std::vector<int> coils;
  for (const std::string& name : names) {
    const int index = find(name);
    const Kind kind = index < 0 ? Kind::Resistor : netlist.elements[index].kind;
    if (kind != Kind::Inductor && kind != Kind::CoupledInductor)
      fail(coupling, "couples " + quote(name) + ", which is no inductor in the netlist");
    netlist.elements[index].kind = Kind::CoupledInductor;
    if (multiplied_inductors.count(netlist.elements[index].name) != 0) {
      note(coupling.place + ": " + quote(coupling.name) + " couples all copies of " + quote(name) +
           " as one inductor, but ngspice leaves m out of the mutual inductance; simulators differ here");
    }
    for (const int other : coils) {
      if (other == index) fail(coupling, "names " + quote(name) + " twice");
      const Element& first = netlist.elements[other];
      const Element& second = netlist.elements[index];
      Element mutual = coupling;
      mutual.name += names.size() == 2 ? ".M" : ".M." + first.name + "." + second.name;
      mutual.control_source = other;
      mutual.partner = index;
      const double product = first.value.value_or(-1) < 0 ? -1 : *first.value * second.value.value_or(-1);
      mutual.value =
          product >= 0 && coupling.value ? std::optional(*coupling.value * std::sqrt(product)) : std::nullopt;
      if (coupling.value) mutual.why_no_value = "an inductor that it couples has none, or a negative one";
      add(std::move(mutual));
    }
    coils.push_back(index);
  }
}

void Builder::add_shunts(const std::string& name, const Conditions::Shunt& shunt) {
  for (int node = 1; node < static_cast<int>(netlist.nodes.size()) && shunt.value != 0; ++node) {
    if (inner_nodes_.count(node) != 0) continue;
    Element element;
    element.kind = name == "cshunt" ? Kind::Capacitor : Kind::Resistor;
    element.name = (name == "gshunt"   ? "Rgshunt."
                    : name == "cshunt" ? "Cshunt."
                                       : "Rshunt.") +
                   netlist.nodes[node].name;
    element.place = shunt.place;
    element.port.plus = node;
    element.value = name == "gshunt" ? 1 / shunt.value : shunt.value;
    add(std::move(element));
  }
}

Netlist Builder::finish() {
  if (netlist.elements.empty()) throw InputError("the netlist has no elements (its first line is the title)");
  for (const auto& [index, name] : sensed_) {
    const int source = find(name);
    const Kind kind = source < 0 ? Kind::Resistor : netlist.elements[source].kind;
    if (kind != Kind::VoltageSource && kind != Kind::VoltageGain && kind != Kind::Transresistance)
      fail(netlist.elements[index],
           "senses the current of " + quote(name) + ", which is no voltage source in the netlist");
    netlist.elements[index].control_source = source;
  }
  for (const auto& [coupling, names] : couplings_) add_couplings(coupling, names);
  for (const auto& [name, shunt] : conditions.shunts) add_shunts(name, shunt);
  return std::move(netlist);
}

}  // namespace terrace::spice
