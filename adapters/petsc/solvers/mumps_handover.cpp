// PETSc has no call that sets MUMPS's perm_in, and keeps that pointer in a private structure which changes
// between releases. Nothing is assumed about that structure here. PETSc fills perm_in itself for an LU on one
// rank, so a tiny one shows where it lies, and all that is read on the way is known to be allocated.
#include "petsc/solvers/mumps_handover.hpp"

#ifdef PETSC_HAVE_MUMPS
#include <cstring>
#include <functional>
#include <map>

#include "petsc/solvers/factor_calls.hpp"

namespace terrace::adapters {
namespace {

constexpr PetscInt kGivenOrdering = 1;
constexpr PetscInt kSequentialAnalysis = 1;
constexpr PetscInt kOrderingUsed = 7;  // In INFOG.

/// Calls a function before each PetscFree, and another after each PetscMalloc, for as long as it lives.
class MemoryWatch {
 public:
  using OnFree = std::function<void(void*)>;
  using OnAllocation = std::function<void(void*, std::size_t)>;

  explicit MemoryWatch(OnFree on_free, OnAllocation on_allocation = nullptr)
      : on_free_(std::move(on_free)),
        on_allocation_(std::move(on_allocation)),
        own_free_(std::exchange(PetscTrFree, release)),
        own_malloc_(std::exchange(PetscTrMalloc, allocate)) {
    current() = this;
  }
  MemoryWatch(const MemoryWatch&) = delete;
  MemoryWatch& operator=(const MemoryWatch&) = delete;
  ~MemoryWatch() {
    PetscTrFree = own_free_;
    PetscTrMalloc = own_malloc_;
  }

 private:
  static MemoryWatch*& current() {
    static MemoryWatch* watch = nullptr;
    return watch;
  }

  static PetscErrorCode release(void* block, int line, const char* function, const char* file) {
    current()->on_free_(block);
    return current()->own_free_(block, line, function, file);
  }

  static PetscErrorCode allocate(std::size_t size, PetscBool clears, int line, const char* function,
                                 const char* file, void** block) {
    PetscCall(current()->own_malloc_(size, clears, line, function, file, block));
    return current()->on_allocation_ ? raise(attempt([&] { current()->on_allocation_(*block, size); }))
                                     : kSuccess;
  }

  OnFree on_free_;
  OnAllocation on_allocation_;
  decltype(PetscTrFree) own_free_;
  decltype(PetscTrMalloc) own_malloc_;
};

struct Slot {
  std::size_t offset;  ///< Of perm_in, in the package's data.
  Destroy destroy;     ///< Factors that share this method have data of one type.
};

const void* pointer_at(const char* place) {
  const void* pointer = nullptr;
  std::memcpy(&pointer, place, sizeof pointer);
  return pointer;
}

void set_pointer_at(char* place, const void* pointer) {
  std::memcpy(place, &pointer, sizeof pointer);
}

/// Looks for the one pointer in the factor's data that leads to a copy of the given order.
PetscErrorCode probe(std::optional<Slot>& slot) {
  const std::vector<Vertex> given{3, 4, 2, 0, 1};  // Its own inverse, whichever way PETSc reads it.
  const std::array<std::int32_t, 5> from_one{4, 5, 3, 1, 2};
  const ViewingPause pause;
  Owned<Mat> matrix;
  Owned<Mat> factor;
  Owned<IS> order;
  std::map<const void*, std::size_t> sizes;
  PetscCall(make_permutation_set(PETSC_COMM_SELF, given, order.place()));
  PetscCall(make_identity(PETSC_COMM_SELF, PetscInt{from_one.size()}, matrix));
  const MemoryWatch watch([&](void* block) { sizes.erase(block); },
                          [&](void* block, std::size_t size) { sizes[block] = size; });
  PetscCall(MatGetFactor(matrix, MATSOLVERMUMPS, MAT_FACTOR_LU, factor.place()));
  PetscCall(MatSetOptionsPrefix(factor, kProbePrefix));
  PetscCall(MatLUFactorSymbolic(factor, matrix, order, order, nullptr));
  const auto size_of = [&](const void* block) { return sizes.count(block) == 0 ? 0 : sizes.at(block); };
  const char* data = package_data(factor);
  int matches = 0;
  for (std::size_t offset = 0; offset + sizeof(void*) <= size_of(data); offset += alignof(void*)) {
    const void* block = pointer_at(data + offset);
    if (size_of(block) < sizeof from_one || std::memcmp(block, from_one.data(), sizeof from_one) != 0)
      continue;
    slot = {offset, methods_of(factor, MAT_FACTOR_LU).destroy};
    ++matches;
  }
  if (matches != 1) slot.reset();
  return kSuccess;
}

/// A fact about the libraries, which outlasts PetscFinalize.
std::optional<Slot>& known_slot() {
  static std::optional<Slot> slot;
  return slot;
}

}  // namespace

PetscErrorCode find_way_into_mumps(bool& is_found) {
  static bool has_looked = false;
  if (!std::exchange(has_looked, true)) PetscCall(probe(known_slot()));
  is_found = known_slot().has_value();
  return kSuccess;
}

PetscErrorCode analyse_in_mumps(const Analysis& analysis, std::vector<Vertex> new_of_old, bool& is_taken) {
  Mat factor = analysis.factor;
  const auto set_control = FactorCalls::of(factor).set_integer;
  is_taken =
      set_control != nullptr && methods_of(factor, analysis.factor_type).destroy == known_slot()->destroy;
  if (!is_taken) return analysis.run();
  char* slot = package_data(factor) + known_slot()->offset;
  for (Vertex& place : new_of_old) ++place;
  const auto hand_over = [&](void* /*block*/) {
    set_pointer_at(slot, new_of_old.data());
    static_cast<void>(set_control(factor, Ordering, kGivenOrdering));
    static_cast<void>(set_control(factor, AnalysisKind, kSequentialAnalysis));
  };
  hand_over(nullptr);
#if PETSC_VERSION_LT(3, 25, 0)
  // These releases start MUMPS, which clears perm_in, and analyse in one call. Only their hook for freeing
  // memory can run code of ours in between.
  const MemoryWatch watch(hand_over);
#endif
  const PetscErrorCode code = analysis.run();
  set_pointer_at(slot, nullptr);  // Only the analysis reads it, and PETSc would free it.
  PetscCall(code);
  PetscInt used = 0;
  PetscCall(MatMumpsGetInfog(factor, kOrderingUsed, &used));
  is_taken = used == kGivenOrdering;
  return kSuccess;
}

}  // namespace terrace::adapters
#else
namespace terrace::adapters {

PetscErrorCode find_way_into_mumps(bool& is_found) {
  is_found = false;
  return kSuccess;
}

PetscErrorCode analyse_in_mumps(const Analysis& analysis, std::vector<Vertex> /*new_of_old*/,
                                bool& is_taken) {
  is_taken = false;
  return analysis.run();
}

}  // namespace terrace::adapters
#endif
