#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <clocale>
#include <fstream>
#include <system_error>
#include <thread>
#include <utility>

#include <array>
#include <atomic>
#include <csignal>
#include "portable/system.hpp"

/// Null unless a library of this program uses OpenMP.
extern "C" [[gnu::weak]] void omp_set_max_active_levels(int levels);

namespace terrace::portable {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const std::string& path, int error) {
  throw std::system_error(error, std::generic_category(), "cannot write " + path);
}

/// Renaming over a device or a pipe would replace it, so those are written in place.
bool is_stream(const std::string& path) {
  std::error_code ignored;
  return fs::is_other(fs::status(path, ignored));
}

/// Follows links, so that the link stays and its target is replaced.
fs::path real_target(const std::string& path) {
  std::error_code error;
  fs::path target = fs::weakly_canonical(fs::absolute(path), error);
  if (error) fail(path, error.value());
  return target;
}

/// Returns 0 or an errno value. zlib serves plain files too, in its transparent mode.
int write_and_close(int descriptor, const std::string& contents, bool compress) {
  errno = 0;
  gzFile file = gzdopen(descriptor, compress ? "wb" : "wbT");
  if (file == nullptr) {
    close(descriptor);
    return ENOMEM;
  }
  const bool written = gzfwrite(contents.data(), 1, contents.size(), file) == contents.size() &&
                       gzflush(file, Z_FINISH) == Z_OK && (fsync(descriptor) == 0 || errno == EINVAL);
  const int error = errno == 0 ? EIO : errno;
  return gzclose(file) == Z_OK && written ? 0 : error;
}

/// While it lives, a signal that ends the program first removes this file.
class RemovalOnSignal {
 public:
  explicit RemovalOnSignal(const char* path) {
    doomed = path;
    for (std::size_t index = 0; index < kSignals.size(); ++index) {
      before_[index] = std::signal(kSignals[index], remove_and_end);
      if (before_[index] != SIG_DFL) std::signal(kSignals[index], before_[index]);
    }
  }
  RemovalOnSignal(const RemovalOnSignal&) = delete;
  RemovalOnSignal& operator=(const RemovalOnSignal&) = delete;
  ~RemovalOnSignal() {
    for (std::size_t index = 0; index < kSignals.size(); ++index)
      std::signal(kSignals[index], before_[index]);
  }

 private:
  static constexpr std::array kSignals{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
  static inline std::atomic<const char*> doomed{nullptr};

  static void remove_and_end(int signal) {
    unlink(doomed);
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }

  std::array<void (*)(int), kSignals.size()> before_{};
};

}  // namespace

bool is_terminal(std::FILE* stream) {
  return isatty(fileno(stream)) != 0;
}

std::optional<std::uint64_t> size_of(std::FILE* stream) {
  struct stat status {};
  if (fstat(fileno(stream), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return status.st_size;
}

void limit_openmp_on_few_cores() {
  constexpr unsigned kCholmodThreads = 4;
  if (omp_set_max_active_levels != nullptr && std::getenv("OMP_THREAD_LIMIT") == nullptr &&
      std::thread::hardware_concurrency() < kCholmodThreads)
    omp_set_max_active_levels(0);
}

std::uint64_t memory_bytes() {
  return static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) *
         static_cast<std::uint64_t>(sysconf(_SC_PAGE_SIZE));
}

fs::path running_program() {
  std::error_code ignored;
  return fs::read_symlink("/proc/self/exe", ignored);
}

std::string library_file(const std::string& name) {
  return TERRACE_LIBRARY_PREFIX + name + TERRACE_LIBRARY_SUFFIX;
}

MemoryFile::MemoryFile(std::string_view bytes) {
  errno = ENOSYS;
#ifdef __linux__
  descriptor_ = memfd_create("terrace", MFD_CLOEXEC);
#endif
  for (ssize_t count = 0; descriptor_ >= 0 && count >= 0; bytes.remove_prefix(std::max<ssize_t>(count, 0))) {
    if (bytes.empty()) return;
    count = write(descriptor_, bytes.data(), bytes.size());
  }
  const int error = errno;
  if (descriptor_ >= 0) close(descriptor_);
  fail("a file in memory", error);
}

MemoryFile::~MemoryFile() {
  close(descriptor_);
}

std::string MemoryFile::path() const {
  return "/proc/self/fd/" + std::to_string(descriptor_);
}

// A sanitizer reserves terabytes, and dies where an allocation fails.
MemoryCap::MemoryCap(std::uint64_t more_bytes) {
  constexpr std::uint64_t kMostUnsanitized = std::uint64_t{1} << 42U;
  rlimit limit{};
  std::uint64_t pages = 0;
  if (!(std::ifstream("/proc/self/statm") >> pages) || getrlimit(RLIMIT_AS, &limit) != 0) return;
  const std::uint64_t used = pages * sysconf(_SC_PAGE_SIZE);
  if (used > kMostUnsanitized || used + more_bytes >= limit.rlim_cur) return;
  before_ = std::exchange(limit.rlim_cur, used + more_bytes);
  setrlimit(RLIMIT_AS, &limit);
}

MemoryCap::~MemoryCap() {
  rlimit limit{};
  if (!before_ || getrlimit(RLIMIT_AS, &limit) != 0) return;
  limit.rlim_cur = *before_;
  setrlimit(RLIMIT_AS, &limit);
}

Utf8Locale::Utf8Locale() {
  for (const char* name : {"C.UTF-8", "en_US.UTF-8"}) {
    const locale_t locale = before_ == nullptr ? newlocale(LC_CTYPE_MASK, name, nullptr) : nullptr;
    if (locale != nullptr) before_ = uselocale(locale);
  }
}

Utf8Locale::~Utf8Locale() {
  if (before_ != nullptr) freelocale(uselocale(static_cast<locale_t>(before_)));
}

void check_writable(const std::string& path) {
  if (is_stream(path)) return;
  const fs::path target = real_target(path);
  if (fs::is_directory(target)) fail(path, EISDIR);
  if (access(target.parent_path().c_str(), W_OK | X_OK) != 0) fail(path, errno);
  if (access(target.c_str(), W_OK) != 0 && errno != ENOENT) fail(path, errno);
}

void write_atomically(const std::string& path, const std::string& contents) {
  constexpr mode_t kEveryone = 0666;
  const bool in_place = is_stream(path);
  const fs::path target = in_place ? fs::path(path) : real_target(path);
  const fs::path draft =
      in_place ? target : target.parent_path() / (".terrace-" + std::to_string(getpid()) + ".tmp");
  const RemovalOnSignal removal(in_place ? "" : draft.c_str());
  if (!in_place) unlink(draft.c_str());  // Left by a killed process that had this id.
  const int descriptor =
      open(draft.c_str(), O_WRONLY | O_CLOEXEC | (in_place ? 0 : O_CREAT | O_EXCL), kEveryone);
  if (descriptor < 0) fail(path, errno);
  if (struct stat old{}; !in_place && stat(target.c_str(), &old) == 0)
    fchmod(descriptor, old.st_mode & ACCESSPERMS);
  int error = write_and_close(descriptor, contents, fs::path(path).extension() == ".gz");
  if (error == 0 && !in_place && std::rename(draft.c_str(), target.c_str()) != 0) error = errno;
  if (error == 0) return;
  if (!in_place) unlink(draft.c_str());
  fail(path, error);
}

}  // namespace terrace::portable
