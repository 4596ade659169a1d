#include "files/readers.hpp"

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <utility>

#include "files/bytes.hpp"
#include "files/spreadsheet.hpp"
#include "files/text.hpp"

namespace terrace::files {
namespace {

namespace fs = std::filesystem;

/// Nothing, with the cause in `fault`, if `parse` refuses the text.
template <class Parse>
std::optional<StoredMatrix> try_to(const Parse& parse, std::string& fault) try {
  return parse();
} catch (const InputError& error) {
  fault = error.what();
  return std::nullopt;
}

/// A METIS graph must agree with itself in so many ways that a text which does is taken for one.
StoredMatrix parse_plain_numbers(std::string_view text, const Limits& limits, const Choices& choices) {
  const auto as_triplets = [&] { return parse_triplets(text, limits, choices); };
  const bool may_be_triplets = likeness_to_triplets(text, choices) == TripletLikeness::Whole;
  if (choices.format == "metis") return parse_metis_graph(text, limits);
  if (!is_metis_graph(text) || choices.format == "triplets" ||
      (may_be_triplets &&
       (choices.base || choices.has_size_line || choices.has_header || !choices.columns.empty())))
    return as_triplets();
  std::string fault;
  if (std::optional<StoredMatrix> graph = try_to([&] { return parse_metis_graph(text, limits); }, fault)) {
    if (may_be_triplets && try_to(as_triplets, fault))
      graph->notes.emplace_back(
          "this was read as a METIS graph, but could be triplets or an edge list; --input-format chooses");
    return std::move(*graph);
  }
  if (!may_be_triplets)
    throw InputError(
        fault + " (read as a METIS graph, since there is no %%MatrixMarket banner; --input-format chooses)");
  std::optional<StoredMatrix> matrix = try_to(as_triplets, fault);
  if (!matrix)
    throw InputError(fault +
                     " (read as triplets, since there is no %%MatrixMarket banner; --input-format chooses)");
  matrix->notes.push_back("this is no valid METIS graph, so it was read as " +
                          std::string(matrix->field == Field::Pattern ? "an edge list" : "triplets") +
                          "; --input-format chooses");
  return std::move(*matrix);
}

StoredMatrix parse_small_square(std::string_view text, const Limits& limits, const Choices& choices) {
  const std::string doubt = "the table is square, and may be a dense matrix; --input-format dense says so";
  std::string fault;
  std::optional<StoredMatrix> matrix =
      try_to([&] { return parse_plain_numbers(text, limits, choices); }, fault);
  if (!matrix) throw InputError(fault + "; " + doubt);
  matrix->notes.push_back("this was read as " + matrix->format + ", but " + doubt);
  return std::move(*matrix);
}

StoredMatrix parse_headless(std::string_view text, const Limits& limits, const Choices& choices) {
  const bool is_open = choices.format.empty() && choices.columns.empty();
  const DenseLikeness density = is_open ? likeness_to_dense(text, choices) : DenseLikeness::None;
  if (choices.format == "dense" || density == DenseLikeness::Plain) return parse_dense(text, limits, choices);
  if (density == DenseLikeness::Doubtful) return parse_small_square(text, limits, choices);
  const TripletLikeness likeness = likeness_to_triplets(text, choices);
  if (is_metis_graph(text) || likeness == TripletLikeness::Whole)
    return parse_plain_numbers(text, limits, choices);
  // This searches the whole text. PETSc's view for MATLAB also looks like damaged triplets.
  if (is_petsc_text(text)) return parse_petsc_text(text, limits);
  if (likeness == TripletLikeness::Damaged || !choices.format.empty())
    return parse_plain_numbers(text, limits, choices);
  Lines lines(text);
  const std::optional<std::string_view> first = lines.next_with_content();
  if (!first) throw UnknownFormat("the file is empty");
  throw UnknownFormat(lines.number(), "unknown format: " + quote(trimmed(*first)) +
                                          " starts no header of a matrix file, and no list of entries");
}

/// What is left of a number that was cut off is still a number, so only the missing line end can tell.
StoredMatrix with_note_on_ending(StoredMatrix matrix, std::string_view text) {
  if (!text.empty() && (std::isdigit(static_cast<unsigned char>(text.back())) != 0 || text.back() == '.'))
    matrix.notes.emplace_back("the last line has no line end, so the file may be truncated");
  return matrix;
}

StoredMatrix parse_text(std::string_view text, const Limits& limits, const Choices& choices) {
  if (is_matrix_market(text)) return with_note_on_ending(parse_matrix_market(text, limits), text);
  if (is_harwell_boeing(text)) return parse_harwell_boeing(text, limits);
  if (is_octave_text(text)) return with_note_on_ending(parse_octave_text(text, limits, choices), text);
  const std::optional<PlainTable> table = without_spreadsheet_habits(text, choices);
  StoredMatrix matrix = parse_headless(table ? std::string_view(table->text) : text, limits, choices);
  if (table) matrix.notes.insert(matrix.notes.begin(), table->notes.begin(), table->notes.end());
  return with_note_on_ending(std::move(matrix), text);
}

/// Of unpacked bytes.
StoredMatrix parse_single(std::string bytes, const std::string& path, const Limits& limits,
                          const Choices& choices) {
  if (is_matlab(bytes)) return parse_matlab(bytes, path, limits, choices);
  if (is_petsc_binary(bytes)) return parse_petsc_binary(bytes, limits, choices);
  return parse_text(decoded(std::move(bytes)), limits, choices);
}

/// The collection names its matrix after the folder, and puts right-hand sides and the like beside it.
bool is_chosen(const Member& member, const std::string& wanted) {
  const fs::path path = member.name;
  if (wanted.empty())
    return path.stem() == path.parent_path().filename() &&
           (path.extension() == ".mtx" || path.extension() == ".rb");
  return member.name == wanted || path.filename() == wanted || quote_name(member.name) == quote_name(wanted);
}

/// Unpacks the members of one archive, which share the limit on its bytes.
class MemberReader {
 public:
  MemberReader(const std::vector<Member>& members, const Limits& limits) : limits_(limits) {
    for (const Member& member : members) bytes_ += member.bytes.size();
  }

  /// Of the archives within an archive, only SciPy's are read.
  StoredMatrix read(std::string bytes, const Choices& choices) {
    bytes_ -= bytes.size();
    bytes = decompressed(std::move(bytes), limits_.bytes);
    if (!is_archive(bytes)) {
      count(bytes.size());
      return parse_single(std::move(bytes), "", limits_, choices);
    }
    const std::vector<Member> arrays = members_of(std::exchange(bytes, {}), limits_.bytes);
    for (const Member& array : arrays) count(array.bytes.size());
    if (!is_scipy_npz(arrays)) throw NoMatrix("this is another archive; unpack the outer one first");
    return parse_scipy_npz(arrays, limits_);
  }

 private:
  void count(std::uint64_t bytes) { check_size(bytes_ += bytes, limits_.bytes); }

  const Limits& limits_;
  std::uint64_t bytes_ = 0;
};

StoredMatrix parse_archive(std::vector<Member> members, const Limits& limits, Choices choices) {
  if (is_scipy_npz(members)) return parse_scipy_npz(members, limits);
  const std::string wanted = std::exchange(choices.member, "");
  const auto end = std::partition(members.begin(), members.end(),
                                  [&](const Member& member) { return is_chosen(member, wanted); });
  const bool is_settled = end != members.begin();
  MemberReader reader(members, limits);
  std::vector<std::string> names;
  StoredMatrix matrix;
  std::string fault;
  for (auto member = members.begin(); member != (is_settled ? end : members.end()); ++member) {
    try {
      matrix = reader.read(std::move(member->bytes), choices);
      names.push_back(member->name);
    } catch (const TooManyBytes&) {
      throw;
    } catch (const InputError& error) {
      if (is_settled || dynamic_cast<const NoMatrix*>(&error) == nullptr) {
        fault = "in " + quote_name(member->name) + ": " + error.what();
        names.push_back(member->name);
      }
    }
  }
  if (names.empty()) throw NoMatrix("the archive holds no sparse matrix");
  if (names.size() > 1 || (!is_settled && !wanted.empty())) throw_choose_member(names);
  if (!fault.empty()) throw InputError(fault);
  if (members.size() > 1)
    matrix.notes.push_back("of the archive's files, " + quote_name(names[0]) + " was read");
  return matrix;
}

StoredMatrix parse_bytes(std::string bytes, const std::string& path, const Limits& limits,
                         const Choices& choices) {
  const bool is_as_stored = is_matlab(bytes);
  bytes = decompressed(std::move(bytes), limits.bytes);
  StoredMatrix matrix;
  if (is_archive(bytes)) {
    std::vector<Member> members = members_of(std::exchange(bytes, {}), limits.bytes);
    matrix = parse_archive(std::move(members), limits, choices);
  } else {
    matrix = parse_single(std::move(bytes), is_as_stored ? path : "", limits, choices);
  }
  matrix.tidy();
  return matrix;
}

}  // namespace

void throw_choose_member(const std::vector<std::string>& names) {
  constexpr std::size_t kMostListed = 10;
  std::string list;
  for (std::size_t index = 0; index < std::min(names.size(), kMostListed); ++index)
    list += (index == 0 ? "" : ", ") + quote_name(names[index]);
  throw InputError("choose a matrix with --member: " + list + (names.size() > kMostListed ? ", ..." : ""));
}

StoredMatrix parse_matrix(std::string bytes, const Limits& limits, const Choices& choices) {
  return parse_bytes(std::move(bytes), "", limits, choices);
}

StoredMatrix read_matrix(const std::string& path, const Limits& limits, const Choices& choices) {
  std::error_code ignored;
  const bool can_reopen = path != "-" && fs::is_regular_file(path, ignored);
  return parse_bytes(read_bytes(path, limits.bytes), can_reopen ? path : "", limits, choices);
}

}  // namespace terrace::files
