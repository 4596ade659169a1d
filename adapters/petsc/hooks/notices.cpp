#include <set>

#include "petsc/hooks/hooks.hpp"

namespace terrace::adapters {
namespace {

constexpr std::string_view kTypeOption = "pc_factor_mat_ordering_type";

/// What has happened since PetscInitialize. Like PETSc's own registries, it belongs to the process.
struct Record {
  bool was_named = false;
  /// The prefix of the first factorisation that named none of our types.
  std::optional<std::string> other_prefix;
  std::set<std::string> said;
};

Record& record() {
  static Record instance;
  return instance;
}

void say_if_ours(std::string_view option, const char* value) {
  const char* type = our_type(value);
  const bool names_a_type =
      option.size() >= kTypeOption.size() && option.substr(option.size() - kTypeOption.size()) == kTypeOption;
  if (type == nullptr || !names_a_type) return;
  std::string cause = "no solver read -" + std::string(option);
  const std::string wanted = record().other_prefix.value_or("").append(kTypeOption);
  if (!record().other_prefix) {
    cause += ", which is for -pc_type lu, cholesky, ilu or icc";
  } else if (wanted != option) {
    cause += "; the one that factored reads -" + wanted;
  } else {
    cause += "; the program sets its solver up without the options";
  }
  say_no_effect(PETSC_COMM_WORLD, type, cause);
}

PetscErrorCode end_record() {
  if (!record().was_named) {
    PetscInt count = 0;
    char** names = nullptr;
    char** values = nullptr;
    PetscCall(PetscOptionsLeftGet(nullptr, &count, &names, &values));
    for (PetscInt index = 0; index < count; ++index)
      PetscCall(with_error_code([&] { say_if_ours(names[index], values[index]); }));
    PetscCall(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  }
  record() = {};
  return kSuccess;
}

}  // namespace

void say_once(MPI_Comm ranks, const std::string& text) {
  if (record().said.insert(text).second && own_rank(ranks) == 0)
    check(PetscFPrintf(PETSC_COMM_SELF, PETSC_STDERR, "Terrace: %s.\n", text.c_str()));
}

void say_no_effect(MPI_Comm ranks, const char* type, const std::string& cause) {
  say_once(ranks, type + (" has no effect: " + cause));
}

void watch_for_unused_options() {
  check(PetscRegisterFinalize(end_record));
}

void note_factorization(const std::string& prefix, bool is_ours) {
  record().was_named = record().was_named || is_ours;
  if (!is_ours && !record().other_prefix) record().other_prefix = prefix;
}

}  // namespace terrace::adapters
