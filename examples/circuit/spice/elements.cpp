#include "circuit/spice/elements.hpp"

#include <cmath>
#include <functional>

#include "circuit/spice/expression.hpp"
#include "circuit/spice/fields.hpp"
#include "circuit/spice/numbers.hpp"
#include "files/text.hpp"

namespace terrace::spice {
namespace {

using files::lowercase;
using files::quote;

/// The first letters of the elements, in the order of Kind.
constexpr std::string_view kLetters = "rlcviefghn";

/// Initial conditions, noise, and the ratings that LTspice copies from its catalogue.
constexpr std::string_view kHarmlessFields = " ic noisy noise tol pwr mfg pn type v irms ipk ";
/// A transfer function does not depend on what a source gives.
constexpr std::string_view kWaveforms =
    " dc ac sin sine pulse pwl exp sffm am trnoise trrandom distof1 distof2 tran step external repeat for "
    "forever endrepeat ";
constexpr std::string_view kSignalFields =
    " dc ac acmag acphase td file wavefile chan stimulus time_scale_factor value_scale_factor pwr freq phase "
    "ic type vdc vac "
    "idc iac vo va io ia v1 v2 i1 i2 tr tf pw per ";

const char* device_named(char letter) {
  if (letter == 'd') return ", a diode";
  if (letter == 'q' || letter == 'm' || letter == 'j' || letter == 'z') return ", a transistor";
  if (letter == 'b') return ", a behavioural source";
  return letter == 't' ? ", a transmission line" : "";
}

class Reader {
 public:
  Reader(const Card& card, const Instance& instance, Builder& builder)
      : card_(card),
        instance_(instance),
        builder_(builder),
        fields_(card, instance, builder),
        copies_(instance.copies) {
    element_.name = instance.prefix + card.words[0].text;
    element_.place = card.place;
  }

  void read() {
    const char letter = card_.keyword[0];
    if (letter == 'k') return read_coupling();
    if (letter == 'o') return read_grounded_nullor();
    if (kLetters.find(letter) == std::string_view::npos) {
      card_.fail(std::string("is an unsupported element") + device_named(letter) +
                 "; supported are R, L, C, K, V, I, E, F, G, H, X and ideal op-amps");
    }
    element_.kind = static_cast<Kind>(kLetters.find(letter));
    element_.port = fields_.take_port();
    if (element_.kind <= Kind::Capacitor) return read_passive();
    element_.kind <= Kind::CurrentSource ? read_source() : read_controlled();
  }

 private:
  void set_value(Quantity quantity) {
    element_.value = quantity.value;
    element_.why_no_value = std::move(quantity.why_none);
  }

  void scale(double factor) {
    if (element_.value) *element_.value *= factor;
  }

  /// A missing value leaves the element purely symbolic.
  void read_value() {
    const bool names_itself = fields_.peek() == card_.keyword.substr(0, 1) ||
                              is_among(fields_.peek(), " resistance capacitance inductance gain ");
    if (fields_.is_named() && names_itself) fields_.take_name();
    if (!fields_.at_end() && !fields_.is_named()) set_value(fields_.take_value());
  }

  void read_copies() {
    const double count = fields_.take_number(fields_.take_name());
    if (count < 0 || (count == 0 && element_.kind != Kind::Capacitor)) card_.fail("needs an m above 0");
    copies_ *= count;
  }

  void expect_end() const {
    if (!fields_.at_end()) fields_.refuse_next();
  }

  void read_grounded_nullor() {
    element_.kind = Kind::Nullor;
    element_.control = fields_.take_port();
    element_.port.plus = fields_.take_node();
    expect_end();
    builder_.add(std::move(element_));
  }

  void read_coupling() {
    element_.kind = Kind::MutualInductance;
    std::vector<std::string> inductors;
    while (inductors.size() < 2 ||
           (fields_.peek().rfind('l', 0) == 0 && fields_.left() > 1 && !fields_.is_named()))
      inductors.push_back(instance_.prefix + fields_.take("an inductor"));
    read_value();
    expect_end();
    if (std::abs(element_.value.value_or(0)) > 1) card_.fail("has a coupling beyond 1");
    builder_.couple(std::move(element_), std::move(inductors));
  }

  void read_controlled() {
    const std::string form = fields_.peek();
    if (is_among(form, " poly value table laplace freq vol cur ") &&
        (fields_.is_named() || card_.words.size() != 6 || form == "poly" || fields_.peek(1)[0] == '{'))
      card_.fail("is an unsupported element: controlled sources must have a plain gain");
    if (element_.kind == Kind::VoltageGain && form == "opamp") {
      element_.kind = Kind::Nullor;
      fields_.skip();
    }
    const bool senses_current = element_.kind == Kind::CurrentGain || element_.kind == Kind::Transresistance;
    const std::string sensed =
        senses_current ? fields_.take("the voltage source whose current it senses") : "";
    if (!senses_current) element_.control = fields_.take_port();
    if (element_.kind != Kind::Nullor) read_value();
    while (fields_.is_named() && is_among(fields_.peek(), " m ic "))
      fields_.peek() == "m" ? read_copies() : fields_.skip(3);
    expect_end();
    // The current that is sensed is already that of all copies of the instance.
    if (element_.kind == Kind::Transconductance || element_.kind == Kind::CurrentGain) scale(copies_);
    if (senses_current) scale(1 / instance_.copies);
    const int index = builder_.add(std::move(element_));
    if (senses_current) builder_.sense(index, instance_.prefix + sensed);
  }

  void read_passive() {
    const bool has_model = take_model();
    read_value();
    if (!has_model) take_model();
    const std::string_view parts = element_.kind == Kind::Capacitor  ? " rser lser rpar cpar rlshunt "
                                   : element_.kind == Kind::Inductor ? " rser rpar cpar "
                                                                     : "";
    while (!fields_.at_end()) {
      const std::string name = fields_.peek();
      if (name == "noiseless") {
        fields_.skip();
      } else if (fields_.is_named() && is_among(name, parts)) {
        read_part();
      } else {
        read_passive_field(name);
      }
    }
    scale(setting("scale", 1) * thermal_factor() *
          (element_.kind == Kind::Capacitor ? copies_ : 1 / copies_));
    if (element_.kind == Kind::Inductor && copies_ != 1) builder_.multiplied_inductors.insert(element_.name);
    add_with_parts();
  }

  void read_passive_field(const std::string& name) {
    if (!fields_.is_named()) fields_.refuse_next();
    if (name == "m") return read_copies();
    if (is_among(name, kHarmlessFields)) return fields_.skip(3);
    if (name == "ac" && element_.kind == Kind::Resistor) {
      fields_.take_name();
      return set_value(fields_.take_value());
    }
    if (!is_among(name, " tc tc1 tc2 temp dtemp scale ")) fields_.refuse_next();
    fields_.take_name();
    settings_[name == "tc" ? "tc1" : name] = fields_.take_number(name, name == "tc");
    if (name == "tc" && !fields_.at_end() && !fields_.is_named() && fields_.peek() != "noiseless")
      settings_["tc2"] = fields_.take_number(name);
  }

  /// A model may only say how the value depends on the temperature.
  bool take_model() {
    const Card* model = fields_.is_named() ? nullptr : instance_.definition.find_model(fields_.peek());
    if (model == nullptr || spice_number(fields_.peek())) return false;
    fields_.skip();
    Fields fields(*model, instance_, builder_);
    for (fields.skip(2); !fields.at_end();) {
      const std::string name = fields.peek();
      if (!is_among(name, " tc1 tc2 tnom kf af r c l ")) fields.refuse_next();
      const double value = fields.take_number(fields.take_name());
      if (name.size() == 1 && value != 1)
        model->fail("sets " + quote(name) +
                    ", which simulators read differently; give the element its value");
      settings_[name] = value;
    }
    return true;
  }

  [[nodiscard]] double setting(const std::string& name, double otherwise) const {
    const auto found = settings_.find(name);
    return found == settings_.end() ? otherwise : found->second;
  }

  [[nodiscard]] double thermal_factor() const {
    const Conditions& conditions = builder_.conditions;
    if (setting("tc1", 0) == 0 && setting("tc2", 0) == 0) return 1;
    if (!conditions.temperature) card_.fail("depends on the temperature, and .temp gives several");
    if (conditions.named_temperatures.size() > 1 && settings_.count("temp") == 0)
      builder_.note(
          "the temperature is set more than once, and the last setting is used; simulators differ here");
    const double rise = setting("temp", *conditions.temperature + setting("dtemp", 0)) -
                        setting("tnom", conditions.nominal_temperature);
    return 1 + rise * (setting("tc1", 0) + rise * setting("tc2", 0));
  }

  void read_source() {
    bool expects_value = true;
    bool has_waveform = false;
    const bool is_voltage = element_.kind == Kind::VoltageSource;
    while (!fields_.at_end()) {
      const std::string name = fields_.peek();
      if (is_among(name, is_voltage ? " rser rpar cpar z0 " : " rpar cpar ")) {
        read_part();
      } else if (name == "m" && fields_.is_named()) {
        read_copies();
      } else if (name == "portnum" && is_voltage) {
        settings_[name] = fields_.take_number(fields_.take_name());
      } else if (fields_.is_named() ? is_among(name, kSignalFields) || (name == "r" && has_waveform)
                                    : is_among(name, " pwr freq phase ")) {
        fields_.take_name();
        fields_.skip();
      } else if (!fields_.is_named() && is_among(name, kWaveforms)) {
        has_waveform |= name != "dc" && name != "ac";
        expects_value = true;
        fields_.skip();
      } else {
        skip_signal_value(name, std::exchange(expects_value, false) || has_waveform);
      }
    }
    add_source();
  }

  void skip_signal_value(const std::string& word, bool may_be_name) {
    const bool is_value = std::string_view("0123456789+-.{'\"").find(word[0]) != std::string_view::npos;
    if (fields_.is_named() || is_among(word, " load tbl table trigger = ") || !(is_value || may_be_name))
      fields_.refuse_next();
    if (reads_circuit(word))
      card_.fail("has the unsupported value " + quote(word) + ": it depends on a voltage or a current");
    fields_.skip();
  }

  void add_source() {
    constexpr double kUsualPortOhms = 50;
    if (setting("portnum", 0) > 0) parts_.emplace("z0", Quantity{kUsualPortOhms});
    if (parts_.count("z0") != 0 && setting("portnum", 0) <= 0)
      card_.fail("has 'z0' but no portnum, which simulators treat differently");
    if (element_.kind == Kind::CurrentSource && copies_ != 1) multiply_current();
    add_with_parts();
  }

  /// The copies of a current source become a gain on its current.
  void multiply_current() {
    add_parallel_parts(element_.port);
    const Port loop{builder_.inner_node(element_.name + ".sensed", card_), kGround};
    builder_.add(part(Kind::VoltageSource, "Vsense", loop, {}));
    const int gain = builder_.add(part(Kind::CurrentGain, "m", element_.port, {copies_}));
    builder_.sense(gain, element_.name + ".Vsense");
    element_.port = {kGround, loop.plus};
  }

  /// One that is 0 is absent, as in LTspice.
  void read_part() {
    const std::string name = fields_.take_name();
    Quantity quantity = fields_.take_value();
    if (quantity.value != 0.0 || name == "z0") parts_[name] = std::move(quantity);
  }

  [[nodiscard]] Element part(Kind kind, const std::string& name, Port port, Quantity quantity) const {
    return {kind,           element_.name + "." + name,  card_.place, port, {}, -1, -1,
            quantity.value, std::move(quantity.why_none)};
  }

  /// Returns whether the card has it.
  bool add_part(const std::string& name, const std::function<Port()>& port) {
    auto found = parts_.extract(lowercase(name));
    if (found.empty()) return false;
    const Kind kind = name[0] == 'C' ? Kind::Capacitor : name[0] == 'L' ? Kind::Inductor : Kind::Resistor;
    if (found.mapped().value) *found.mapped().value *= kind == Kind::Capacitor ? copies_ : 1 / copies_;
    builder_.add(part(kind, name, port(), std::move(found.mapped())));
    return true;
  }

  void add_parallel_parts(Port terminals) {
    for (const char* name : {"Rpar", "Cpar"}) add_part(name, [&] { return terminals; });
  }

  /// The element keeps its minus end. The series parts lie before it, and the parallel ones across all.
  void add_with_parts() {
    if (copies_ == 0) parts_.clear();
    const Port terminals = element_.port;
    const int index = builder_.add(element_);
    int end = terminals.plus;
    for (const std::string name : {"Rser", "Z0", "Lser"}) {
      const int start = end;
      const auto extend = [&] {
        return Port{start, end = builder_.inner_node(element_.name + ".after" + name, card_)};
      };
      if (add_part(name, extend) && name == "Lser") add_part("RLshunt", [&] { return Port{start, end}; });
    }
    builder_.netlist.elements[index].port.plus = end;
    add_parallel_parts(terminals);
  }

  const Card& card_;
  const Instance& instance_;
  Builder& builder_;
  Fields fields_;
  Element element_;
  double copies_;
  std::map<std::string, double> settings_;
  std::map<std::string, Quantity> parts_;
};

}  // namespace

void read_element(const Card& card, const Instance& instance, Builder& builder) {
  Reader(card, instance, builder).read();
}

}  // namespace terrace::spice
