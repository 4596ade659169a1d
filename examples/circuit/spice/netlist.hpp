#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace terrace::spice {

enum class Kind {
  Resistor,
  Inductor,
  Capacitor,
  VoltageSource,
  CurrentSource,
  VoltageGain,       ///< E
  CurrentGain,       ///< F
  Transconductance,  ///< G
  Transresistance,   ///< H
  Nullor,            ///< An ideal op-amp.
  CoupledInductor,
  MutualInductance,  ///< Between `control_source` and `partner`.
};

constexpr int kGround = 0;

struct Port {
  int plus = kGround;
  int minus = kGround;
};

struct Element {
  Kind kind = Kind::Resistor;
  std::string name;
  std::string place;        ///< See Card.
  Port port;                ///< Where its current flows, from plus to minus through the element.
  Port control;             ///< The voltage that E, G and a nullor sense.
  int control_source = -1;  ///< The element whose current F and H sense.
  int partner = -1;
  std::optional<double> value;
  std::string why_no_value;
};

struct Node {
  std::string name;
  std::string place;  ///< Where it first appears.
};

struct Netlist {
  std::vector<Node> nodes{{"0", ""}};
  std::vector<Element> elements;
  std::vector<std::string> notes;

  /// Names ignore letter case. Both give -1 for an unknown one.
  [[nodiscard]] int find_node(std::string_view name) const;
  [[nodiscard]] int find_element(std::string_view name) const;
};

/// Reads the bytes of a netlist, and the files that it includes from `folder`, and expands its subcircuits.
/// Throws files::InputError with the line and the cause.
Netlist parse_netlist(std::string bytes, const std::optional<std::filesystem::path>& folder = std::nullopt);

}  // namespace terrace::spice
