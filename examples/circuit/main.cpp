// terrace-circuit: the symbolic transfer function of a SPICE netlist.
#include <CLI/CLI.hpp>
#include <iostream>

#include "circuit/formula.hpp"
#include "circuit/spice/includes.hpp"
#include "circuit/spice/numbers.hpp"
#include "circuit/spice/topology.hpp"
#include "files/bytes.hpp"
#include "files/text.hpp"
#include "terrace/version.h"

namespace terrace::circuit {
namespace {

using files::InputError;
using files::quote;

constexpr int kUsageError = 2;

struct Settings {
  std::string file;
  std::string input;
  std::string output;
  std::string frequency;
  std::string format = "text";
  spice::Budget budget;
};

template <class Items, class Wanted>
std::string some_names(const Items& items, const Wanted& is_wanted) {
  constexpr std::size_t kLongestList = 200;
  std::string names;
  for (const auto& item : items) {
    if (names.size() > kLongestList) return names + ", ...";
    if (is_wanted(item)) names += (names.empty() ? "" : ", ") + quote(item.name);
  }
  return names.empty() ? "none" : names;
}

int find_input(const spice::Netlist& netlist, const std::string& name) {
  const auto is_source = [](const spice::Element& element) {
    return element.kind == spice::Kind::VoltageSource || element.kind == spice::Kind::CurrentSource;
  };
  const int index = netlist.find_element(name);
  if (index >= 0 && is_source(netlist.elements[index])) return index;
  throw InputError("the input " + quote(name) +
                   " is no independent source of the netlist, whose sources are: " +
                   some_names(netlist.elements, is_source));
}

/// Reads NODE, V(NODE), or a difference NODE,NODE.
spice::Port find_output(const spice::Netlist& netlist, std::string_view text) {
  if (text.size() > 3 && files::lowercase(text.substr(0, 2)) == "v(" && text.back() == ')')
    text = text.substr(2, text.size() - 3);
  const auto node = [&](std::string_view name) {
    const int index = netlist.find_node(files::trimmed(name));
    if (index >= 0) return index;
    throw InputError("unknown output node " + quote(name) + "; the nodes are: " +
                     some_names(netlist.nodes, [](const spice::Node&) { return true; }));
  };
  const std::size_t comma = text.find(',');
  return {node(text.substr(0, comma)),
          comma == std::string_view::npos ? spice::kGround : node(text.substr(comma + 1))};
}

std::string check_frequency(const std::string& text) {
  const std::optional<double> hertz = spice::spice_number(text);
  if (!hertz || *hertz < 0) return quote(text) + " is not a frequency such as 50, 1e3 or 2.5k";
  const std::string lower = files::lowercase(text);
  const std::size_t milli = lower.find('m');
  if (milli != std::string::npos && text[milli] == 'M' && lower.compare(milli, 3, "meg") != 0) {
    return "in SPICE, M is milli; write MEG for mega, or a small m";
  }
  return "";
}

std::string answer_for(const Settings& settings) {
  const spice::Netlist netlist = spice::parse_netlist(files::read_bytes(settings.file, spice::kMostBytes),
                                                      std::filesystem::absolute(settings.file).parent_path());
  const auto show = [&](const std::vector<std::string>& notes) {
    for (const std::string& note : notes) std::cerr << settings.file << ": note: " << note << '\n';
  };
  show(netlist.notes);
  const int input = find_input(netlist, settings.input);
  const spice::Port output = find_output(netlist, settings.output);
  show(spice::check_topology(netlist));
  std::string output_name = netlist.nodes[output.plus].name;
  if (output.minus != spice::kGround) output_name += "," + netlist.nodes[output.minus].name;
  Answer answer{netlist,
                netlist.elements[input].name,
                output_name,
                spice::transfer_function(netlist, input, output, settings.budget),
                spice::spice_number(settings.frequency),
                {}};
  if (answer.hertz) answer.value = spice::evaluate(netlist, answer.function, *answer.hertz);
  if (settings.format == "json") return as_json(answer);
  return settings.format == "latex" ? as_latex(answer) : as_text(answer);
}

int run(int count, char** arguments) {
  Settings settings;
  const CLI::Range positive(std::int64_t{1}, std::numeric_limits<std::int64_t>::max(), "POSITIVE");
  CLI::App app("Prints the transfer function of a linear SPICE netlist as polynomials in s.",
               "terrace-circuit");
  app.set_version_flag("--version", TERRACE_VERSION);
  app.add_option("FILE", settings.file, "The netlist; - for standard input")->required();
  app.add_option("--input", settings.input, "The independent source that drives the circuit")->required();
  app.add_option("--output", settings.output, "The node whose voltage is wanted, or two: a,b")->required();
  app.add_option("--at", settings.frequency, "Also evaluate at this frequency")
      ->type_name("HZ")
      ->check(check_frequency);
  app.add_option("--format", settings.format, "The form of the answer")
      ->check(CLI::IsMember({"text", "latex", "json"}))
      ->capture_default_str();
  app.add_option("--max-terms", settings.budget.terms, "Give up beyond this many terms")
      ->check(positive)
      ->capture_default_str();
  app.add_option("--max-steps", settings.budget.steps, "Give up beyond this much work")
      ->check(positive)
      ->capture_default_str();
  try {
    app.parse(count, arguments);
    if (std::cout << answer_for(settings) << std::flush) return 0;
    std::cerr << "terrace-circuit: error: cannot write to standard output\n";
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kUsageError;
  } catch (const std::bad_alloc&) {
    std::cerr << settings.file << ": error: out of memory; lower --max-terms\n";
  } catch (const InputError& error) {
    std::cerr << settings.file << ": error: " << error.what() << '\n';
  }
  return 1;
}

}  // namespace
}  // namespace terrace::circuit

int main(int count, char** arguments) try {
  return terrace::circuit::run(count, arguments);
} catch (const std::exception& error) {
  std::cerr << "terrace-circuit: error: " << error.what() << '\n';
  return 1;
}
