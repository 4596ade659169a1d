#pragma once

#include "files/stored_matrix.hpp"
#include "files/triplet_line.hpp"

namespace terrace::files {

/// Whether these are names, among them one for the rows and one for the columns.
bool names_row_and_column(const Cells& names);

/// What the columns of a table hold, by its header, by the user's word, or else by their places.
class TableColumns {
 public:
  /// Moves `table`, which stands on its first line, past a header.
  TableColumns(Table& table, const Choices& choices);

  /// The row, column and value of the table's line. One with another number of cells may be the size line,
  /// and is taken as it stands.
  [[nodiscard]] TripletLine triplet_on(const Table& table) const;

  /// The cells that each entry has; 0 if nothing says.
  [[nodiscard]] std::size_t count() const { return count_; }
  /// Whether names say which column has the rows and which the columns.
  [[nodiscard]] bool are_named() const { return are_named_; }
  /// Whether the first column only labels the lines.
  [[nodiscard]] bool has_index() const { return has_index_; }

  std::vector<std::string> notes;

 private:
  void take_names(const Cells& names);
  void look_for_counter(Table table);

  std::size_t count_ = 0;
  std::vector<std::size_t> chosen_;  ///< The places of the row, the column and the parts of the value.
  bool are_named_ = false;
  bool has_index_ = false;
};

}  // namespace terrace::files
