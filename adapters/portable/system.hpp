// All that the commands ask of the operating system beyond standard C++.
#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>

namespace terrace::portable {

bool is_terminal(std::FILE* stream);

/// Nothing for a pipe or a device.
std::optional<std::uint64_t> size_of(std::FILE* stream);

std::uint64_t memory_bytes();

/// CHOLMOD starts four OpenMP threads for each supernode, which on fewer cores can double its time. There
/// this keeps OpenMP to one thread, unless the user has set OMP_THREAD_LIMIT.
void limit_openmp_on_few_cores();

/// Empty if the system does not tell.
std::filesystem::path running_program();

/// The name of the file that holds a shared library.
std::string library_file(const std::string& name);

/// Gives bytes a path without putting them on a disk, for a library that only opens files.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes);
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile();

  [[nodiscard]] std::string path() const;

 private:
  int descriptor_ = -1;
};

/// While it lives, the process can get only so many more bytes, where the system can see to that.
class MemoryCap {
 public:
  explicit MemoryCap(std::uint64_t more_bytes);
  MemoryCap(const MemoryCap&) = delete;
  MemoryCap& operator=(const MemoryCap&) = delete;
  ~MemoryCap();

 private:
  std::optional<std::uint64_t> before_;
};

/// While it lives, this thread's multibyte text is UTF-8, where the system has such a locale.
class Utf8Locale {
 public:
  Utf8Locale();
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale();

 private:
  void* before_ = nullptr;
};

/// Runs `work` in a child process, which is killed after `seconds` or when this process ends. Returns its
/// result, or nothing if the time ran out. Throws std::runtime_error if the child died. `work` must not
/// throw.
std::optional<std::string> run_in_child(double seconds, const std::function<std::string()>& work);

/// Throws std::system_error unless `path` could be written.
void check_writable(const std::string& path);

/// Replaces the file as a whole or not at all, also if a signal ends the program, and compresses it if its
/// name ends in .gz. Throws std::system_error.
void write_atomically(const std::string& path, const std::string& contents);

}  // namespace terrace::portable
