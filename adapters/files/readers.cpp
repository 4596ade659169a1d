#include "files/readers.hpp"

#include "files/bytes.hpp"
#include "files/text.hpp"

namespace terrace::files {
namespace {

/// Downloads often come in a wrapper that is not plain gzip.
void refuse_archives(std::string_view bytes) {
  constexpr std::size_t kTarMagicPlace = 257;
  const auto has = [&](std::size_t place, std::string_view magic) {
    return bytes.size() > place && bytes.substr(place, magic.size()) == magic;
  };
  const char* kind = nullptr;
  if (has(kTarMagicPlace, "ustar") && bytes.find('\0') < kTarMagicPlace) kind = "a tar archive";
  if (has(0, "PK\x03\x04")) kind = "a zip archive";
  if (has(0, "BZh") && has(4, "1AY")) kind = "bzip2 data";
  if (has(0,
          "\xFD"
          "7zXZ"))
    kind = "xz data";
  if (has(0, "\x28\xB5\x2F\xFD")) kind = "zstd data";
  if (kind != nullptr) throw InputError(std::string("this is ") + kind + "; unpack it first");
}

StoredMatrix parse_text(std::string_view text, const Limits& limits) {
  if (is_matrix_market(text)) return parse_matrix_market(text, limits);
  if (is_harwell_boeing(text)) return parse_harwell_boeing(text, limits);
  if (is_metis_graph(text)) {
    try {
      return parse_metis_graph(text, limits);
    } catch (const InputError& error) {
      throw InputError(std::string(error.what()) +
                       " (read as a METIS graph, since there is no %%MatrixMarket banner)");
    }
  }
  Lines lines(text);
  const std::optional<std::string_view> first = lines.next_with_content();
  if (!first) throw InputError("the file is empty");
  lines.fail("unknown format: " + quote(trimmed(*first)) +
             " starts no complete Matrix Market, Harwell-Boeing, METIS or PETSc binary header");
}

}  // namespace

StoredMatrix parse_matrix(std::string bytes, const Limits& limits) {
  bytes = gunzipped(std::move(bytes), limits.bytes);
  refuse_archives(bytes);
  const bool is_binary = is_petsc_binary(bytes);
  if (!is_binary) bytes = decoded(std::move(bytes));
  StoredMatrix matrix = is_binary ? parse_petsc_binary(bytes, limits) : parse_text(bytes, limits);
  matrix.tidy();
  return matrix;
}

StoredMatrix read_matrix(const std::string& path, const Limits& limits) {
  return parse_matrix(read_bytes(path, limits.bytes), limits);
}

}  // namespace terrace::files
