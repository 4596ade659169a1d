#include "files/archives.hpp"

#ifdef TERRACE_HAS_LIBARCHIVE
#include <archive.h>
#include <archive_entry.h>
#endif

#include <memory>

#include "files/bytes.hpp"
#include "files/input_error.hpp"
#include "portable/system.hpp"

namespace terrace::files {
namespace {

/// Null for other data.
const char* compression_of(std::string_view bytes) {
  if (starts_with(bytes, "BZh") && bytes.size() > 4 && starts_with(bytes.substr(4), "1AY"))
    return "bzip2 data";
  if (starts_with(bytes, "\xFD\x37zXZ")) return "xz data";
  // The second is the skippable frame with which pzstd starts.
  return starts_with(bytes, "\x28\xB5\x2F\xFD") || starts_with(bytes, "\x50\x2A\x4D\x18") ? "zstd data"
                                                                                          : nullptr;
}

#ifdef TERRACE_HAS_LIBARCHIVE
class Unpacker {
 public:
  Unpacker(std::string_view bytes, const char* kind, std::uint64_t most_bytes)
      : reader_(archive_read_new(), archive_read_free), kind_(kind), most_bytes_(most_bytes) {
    if (!reader_) throw std::bad_alloc();
    if (is_archive(bytes)) {
      archive_read_support_format_tar(reader_.get());
      archive_read_support_format_zip(reader_.get());
    } else {
      // Anything but success would mean that an outside program is run.
      const auto support = bytes[0] == 'B'      ? archive_read_support_filter_bzip2
                           : bytes[0] == '\xFD' ? archive_read_support_filter_xz
                                                : archive_read_support_filter_zstd;
      if (support(reader_.get()) != ARCHIVE_OK) fail();
      archive_read_support_format_raw(reader_.get());
    }
    if (archive_read_open_memory(reader_.get(), bytes.data(), bytes.size()) != ARCHIVE_OK) fail();
  }

  std::vector<Member> members() {
    constexpr std::uint64_t kHeaderBytes = 512;
    std::vector<Member> found;
    for (archive_entry* entry = nullptr;; used_ += kHeaderBytes) {
      const int status = archive_read_next_header(reader_.get(), &entry);
      if (status == ARCHIVE_EOF) return found;
      if (status < ARCHIVE_WARN || status == ARCHIVE_RETRY) fail();
      const char* name = archive_entry_pathname(entry);
      if (archive_entry_filetype(entry) == AE_IFREG)
        found.push_back({name == nullptr ? "" : name, contents()});
    }
  }

 private:
  [[noreturn]] void fail() const {
    const char* cause = archive_error_string(reader_.get());
    throw InputError(std::string("cannot unpack ") + kind_ + ", which may be truncated or corrupt: " +
                     (cause == nullptr ? "no cause is given" : cause));
  }

  std::string contents() {
    std::string bytes;
    for (;;) {
      const la_ssize_t count = archive_read_data(reader_.get(), chunk_.data(), chunk_.size());
      if (count < 0) fail();
      if (count == 0) return bytes;
      check_size(used_ += count, most_bytes_);
      bytes.append(chunk_.data(), count);
    }
  }

  std::unique_ptr<archive, int (*)(archive*)> reader_;
  const char* kind_;
  std::uint64_t most_bytes_;
  std::uint64_t used_ = 0;
  std::string chunk_ = std::string(std::size_t{1} << 16U, '\0');
};

std::vector<Member> unpack(std::string_view bytes, const char* kind, std::uint64_t most_bytes) {
  const portable::Utf8Locale locale;  // libarchive drops a name that the locale cannot spell.
  return Unpacker(bytes, kind, most_bytes).members();
}
#else
std::vector<Member> unpack(std::string_view /*bytes*/, const char* kind, std::uint64_t /*most_bytes*/) {
  throw InputError(std::string("this is ") + kind +
                   ", and this program was built without libarchive; unpack it first");
}
#endif

}  // namespace

std::string decompressed(std::string bytes, std::uint64_t most_bytes) {
  constexpr int kMostLayers = 3;
  for (int layer = 0; layer < kMostLayers; ++layer) {
    bytes = gunzipped(std::move(bytes), most_bytes);
    const char* kind = compression_of(bytes);
    if (kind == nullptr) continue;
    std::vector<Member> members = unpack(bytes, kind, most_bytes);
    bytes = members.empty() ? "" : std::move(members[0].bytes);
  }
  return bytes;
}

bool is_archive(std::string_view bytes) {
  constexpr std::size_t kTarMagicPlace = 257;
  return starts_with(bytes, "PK\x03\x04") ||
         (bytes.size() > kTarMagicPlace && starts_with(bytes.substr(kTarMagicPlace), "ustar") &&
          bytes.find('\0') < kTarMagicPlace);
}

std::vector<Member> members_of(std::string_view archive, std::uint64_t most_bytes) {
  return unpack(archive, starts_with(archive, "PK\x03\x04") ? "a zip archive" : "a tar archive", most_bytes);
}

}  // namespace terrace::files
