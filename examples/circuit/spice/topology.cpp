#include "circuit/spice/topology.hpp"

#include <numeric>

#include "files/input_error.hpp"

namespace terrace::spice {
namespace {

using files::InputError;
using files::quote;

class NodeSets {
 public:
  explicit NodeSets(const Netlist& netlist) : links_(netlist.nodes.size()) {
    std::iota(links_.begin(), links_.end(), 0);
  }

  int find(int node) {
    while (links_[node] != node) node = links_[node] = links_[links_[node]];
    return node;
  }

  /// False if the two ends were joined already.
  bool join(Port port) {
    const int one = find(port.plus);
    const int other = find(port.minus);
    links_[one] = other;
    return one != other;
  }

 private:
  std::vector<int> links_;
};

}  // namespace

std::vector<std::string> check_topology(const Netlist& netlist) {
  NodeSets carrying(netlist);  // Joined by something that can carry a current.
  NodeSets sensing(netlist);   // Joined by something that depends on their voltage.
  NodeSets shorted(netlist);
  std::vector<int> terminals(netlist.nodes.size());
  for (const Element& element : netlist.elements) {
    const Kind kind = element.kind;
    for (const int node :
         {element.port.plus, element.port.minus, element.control.plus, element.control.minus})
      ++terminals[node];
    if (kind == Kind::VoltageSource && !shorted.join(element.port)) {
      throw InputError(element.place + ": " + quote(element.name) + " closes a loop of voltage sources");
    }
    if (kind == Kind::CurrentSource) continue;
    carrying.join(element.port);
    sensing.join(element.control);
    if (kind != Kind::CurrentGain && kind != Kind::Transconductance && kind != Kind::Nullor)
      sensing.join(element.port);
  }

  std::vector<std::string> notes;
  for (int index = 1; index < static_cast<int>(netlist.nodes.size()); ++index) {
    const Node& node = netlist.nodes[index];
    if (carrying.find(index) != carrying.find(kGround)) {
      throw InputError(node.place + ": node " + quote(node.name) +
                       " is floating: no current can flow between it and ground (0 or gnd)");
    }
    if (sensing.find(index) != sensing.find(kGround)) {
      throw InputError(node.place + ": node " + quote(node.name) +
                       " is floating: nothing sets its voltage against ground");
    }
    if (terminals[index] == 1)
      notes.push_back(node.place + ": node " + quote(node.name) + " has only one connection");
  }
  return notes;
}

}  // namespace terrace::spice
