#pragma once

#include <set>
#include <variant>

#include "compare/comparison.hpp"

namespace terrace::compare {

struct Settings {
  std::vector<std::string> inputs;   ///< With folders replaced by their files; none for the model problem.
  std::set<std::string> in_folders;  ///< Those inputs that were not named themselves.
  files::Limits limits;
  files::Choices choices;
  Plan plan;
  bool takes_empty_rows = false;  ///< The user has named a limit on the rows.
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
