// Text as lines of cells, as spreadsheets, data frames and graph libraries save it.
#pragma once

#include "files/text.hpp"

namespace terrace::files {

using Cells = std::vector<std::string_view>;

/// The comma or semicolon that ends the first cell, and otherwise a space, for any white space. So a decimal
/// comma never parts two cells.
char separator_of(std::string_view line);

/// Takes the quotes off each cell. Between spaces, a complex value (re,im) gives two.
void split_into_cells(std::string_view line, char separator, Cells& cells);

/// Walks through the lines that have cells. A comment starts with % or #, unless that is a spreadsheet's
/// error value such as #REF!.
class Table {
 public:
  explicit Table(std::string_view text) : lines(text) {}

  /// At the end it returns false, and leaves no cells.
  bool next();
  /// Fails unless the line has as many cells as the others.
  void expect_cells(std::size_t count) const;

  Lines lines;
  std::string_view line;  ///< The part that holds the cells.
  Cells cells;
  std::string_view dictionary;    ///< What networkx puts after an edge, from its brace on.
  std::string_view last_comment;  ///< Of the lines just before this one, without its mark.
};

}  // namespace terrace::files
