// All that the commands ask of the operating system beyond standard C++.
#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>

namespace terrace::portable {

bool is_terminal(std::FILE* stream);

/// Nothing for a pipe or a device.
std::optional<std::uint64_t> size_of(std::FILE* stream);

std::uint64_t memory_bytes();

/// Empty if the system does not tell.
std::filesystem::path running_program();

/// The name of the file that holds a shared library.
std::string library_file(const std::string& name);

/// Throws std::system_error unless `path` could be written.
void check_writable(const std::string& path);

/// Replaces the file as a whole or not at all, and compresses it if its name ends in .gz.
/// Throws std::system_error.
void write_atomically(const std::string& path, const std::string& contents);

}  // namespace terrace::portable
