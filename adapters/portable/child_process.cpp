#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstring>

#include "portable/system.hpp"

namespace terrace::portable {
namespace {

[[noreturn]] void serve(pid_t parent, int descriptor, const std::function<std::string()>& work) {
#ifdef __linux__
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
  if (getppid() != parent) _exit(1);
  const std::string result = work();
  for (std::string_view rest = result; !rest.empty();) {
    const ssize_t count = write(descriptor, rest.data(), rest.size());
    if (count < 0 && errno != EINTR) _exit(1);
    rest.remove_prefix(std::max<ssize_t>(count, 0));
  }
  _exit(0);
}

/// Nothing if the first byte does not come in time.
std::optional<std::string> read_to_end(int descriptor, double seconds) {
  constexpr int kPollingMilliseconds = 20;
  const auto start = std::chrono::steady_clock::now();
  for (pollfd watched{descriptor, POLLIN, 0}; poll(&watched, 1, kPollingMilliseconds) <= 0;) {
    if (std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() > seconds)
      return std::nullopt;
  }
  std::string bytes;
  std::array<char, BUFSIZ> block{};
  for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);) {
    count = read(descriptor, block.data(), block.size());
    bytes.append(block.data(), std::max<ssize_t>(count, 0));
  }
  return bytes;
}

}  // namespace

// Where the system grants no process, the work runs here and without a limit.
std::optional<std::string> run_in_child(double seconds, const std::function<std::string()>& work) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) return work();
  std::fflush(nullptr);
  std::signal(SIGCHLD, SIG_DFL);  // An ignored one would take the child's status away.
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child == 0) serve(parent, ends[1], work);
  close(ends[1]);
  std::optional<std::string> result = child < 0 ? work() : read_to_end(ends[0], seconds);
  close(ends[0]);
  if (child < 0) return result;
  if (!result) kill(child, SIGKILL);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (result && WIFSIGNALED(status))
    throw std::runtime_error(std::string("it crashed: ") + strsignal(WTERMSIG(status)));
  if (result && (status != 0 || result->empty())) throw std::runtime_error("its library ended the process");
  return result;
}

}  // namespace terrace::portable
