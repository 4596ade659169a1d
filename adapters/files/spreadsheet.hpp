// Undoes what spreadsheets do to a table when they save it.
#pragma once

#include "files/stored_matrix.hpp"

namespace terrace::files {

struct PlainTable {
  std::string text;  ///< Each line keeps its number.
  std::vector<std::string> notes;
};

/// The table without a sep= line, a title and a row of units, with decimal points, and with zeros in the
/// blank cells of a dense matrix. Nothing if the text needs none of that. Throws InputError where its numbers
/// can be read two ways.
std::optional<PlainTable> without_spreadsheet_habits(std::string_view text, const Choices& choices);

}  // namespace terrace::files
