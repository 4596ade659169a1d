#pragma once

#include "circuit/spice/builder.hpp"

namespace terrace::spice {

/// A value, or why there is none.
struct Quantity {
  std::optional<double> value;
  std::string why_none = {};
};

/// Walks through the words of an element's card. Each of them must be taken, or the card is refused.
class Fields {
 public:
  Fields(const Card& card, const Instance& instance, Builder& builder)
      : card_(card), instance_(instance), builder_(builder) {}

  [[nodiscard]] bool at_end() const { return next_ >= card_.words.size(); }
  [[nodiscard]] std::size_t left() const { return at_end() ? 0 : card_.words.size() - next_; }
  /// In lower case; empty past the end.
  [[nodiscard]] std::string peek(std::size_t ahead = 0) const;
  [[nodiscard]] bool is_named() const { return peek(1) == "="; }
  void skip(std::size_t count = 1) { next_ += count; }

  const std::string& take(const char* what);
  int take_node();
  Port take_port();
  /// A number, a parameter or an expression. In a list, a comma after it is no decimal comma.
  Quantity take_value(bool is_in_list = false);
  /// Takes a field's name, and its equals sign if it has one.
  std::string take_name();
  /// A value that has to be known now.
  double take_number(const std::string& name, bool is_in_list = false);

  [[noreturn]] void refuse_next() const;

 private:
  const Card& card_;
  const Instance& instance_;
  Builder& builder_;
  std::size_t next_ = 1;
};

}  // namespace terrace::spice
