#pragma once

#include <variant>

#include "compare/comparison.hpp"

namespace terrace::compare {

struct Settings {
  std::vector<std::string> inputs;  ///< With folders replaced by their files; none for the model problem.
  files::Limits limits;
  Plan plan;
  std::string format = "table";
  std::string permutation_path;
  std::string matrix_path;
  std::string report_path;
};

/// The settings, or the exit status after help or a usage error has been printed.
std::variant<Settings, int> read_command_line(int count, char** arguments);

/// The visible files of a folder, by name.
std::vector<std::string> files_in(const std::string& folder);

}  // namespace terrace::compare
