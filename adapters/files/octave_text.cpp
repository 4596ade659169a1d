// What Octave's save writes by default.
#include <map>

#include "files/readers.hpp"
#include "files/triplet_line.hpp"

namespace terrace::files {
namespace {

/// The key and the value of a line such as "# rows: 9"; otherwise two empty ones.
std::pair<std::string, std::string_view> remark_on(std::string_view line) {
  line = trimmed(line);
  const std::size_t colon = line.find(':');
  if (colon == std::string_view::npos || std::string_view("%#").find(line[0]) == std::string_view::npos)
    return {};
  return {lowercase(trimmed(line.substr(1, colon - 1))), trimmed(line.substr(colon + 1))};
}

/// Where each sparse variable's remarks start.
std::vector<std::pair<std::string, Lines>> sparse_variables(std::string_view text) {
  std::vector<std::pair<std::string, Lines>> found;
  Lines lines(text);
  std::string name;
  while (const std::optional<std::string_view> line = lines.next_with_content()) {
    const auto [key, value] = remark_on(*line);
    if (key == "name") name = value;
    if (key == "type" && lowercase(value).find("sparse") != std::string::npos)
      found.emplace_back(name, lines);
  }
  return found;
}

}  // namespace

bool is_octave_text(std::string_view text) {
  constexpr int kSampled = 4;
  Lines lines(text);
  for (int sample = 0; sample < kSampled; ++sample) {
    if (remark_on(lines.next_with_content().value_or("")).first == "name")
      return remark_on(lines.next_with_content().value_or("")).first == "type" &&
             !sparse_variables(text).empty();
  }
  return false;
}

StoredMatrix parse_octave_text(std::string_view text, const Limits& limits, const Choices& choices) {
  const auto variables = sparse_variables(text);
  std::vector<std::string> names;
  for (auto [name, lines] : variables) {
    names.push_back(name);
    if (choices.member.empty() ? variables.size() > 1 : name != choices.member) continue;
    std::map<std::string, std::string_view> remarks;
    for (int count = 0; count < 3; ++count) remarks.insert(remark_on(lines.next_with_content().value_or("")));
    StoredMatrix matrix;
    matrix.format = "Octave text";
    const std::int64_t rows = lines.count(remarks["rows"], "the number of rows");
    matrix.size =
        checked_shape(rows, lines.count(remarks["columns"], "the number of columns"), limits, lines.number());
    read_counted_triplets(lines, lines.count(remarks["nnz"], "the number of entries"), matrix);
    if (TripletLine(lines.next_with_content().value_or("")).count > 0)
      lines.fail("there are more entries than the header claims");
    return matrix;
  }
  throw_choose_member(names);
}

}  // namespace terrace::files
