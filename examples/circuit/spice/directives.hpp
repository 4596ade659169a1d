#pragma once

#include "circuit/spice/parameters.hpp"

namespace terrace::spice {

/// What dot cards say of the whole circuit.
struct Conditions {
  static constexpr double kUsualCelsius = 27;

  struct Shunt {
    std::string place;
    double value;
  };

  std::optional<double> temperature = kUsualCelsius;  ///< Nothing if it is swept.
  std::set<double> named_temperatures;
  double nominal_temperature = kUsualCelsius;
  std::map<std::string, Shunt> shunts;  ///< From every node to ground.

  /// Takes a dot card that defines nothing. It is understood, known to leave the small-signal circuit alone,
  /// or refused by name.
  void read(const Card& card, Parameters& parameters, std::vector<std::string>& notes);
};

}  // namespace terrace::spice
