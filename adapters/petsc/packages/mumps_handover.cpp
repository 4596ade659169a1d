// PETSc has no call that sets MUMPS's perm_in, and keeps that pointer in a private structure which changes
// between releases. This file assumes nothing about that structure. PETSc fills perm_in itself for an LU on
// one rank, so we analyse a tiny matrix and search the structure for the pointer to its order. The search
// watches PETSc's allocator, and reads only memory that is known to be allocated.
#include "petsc/packages/mumps_handover.hpp"

#include <cstring>

namespace terrace::adapters {

// This replaces PETSc's allocator for a moment, which another thread that is inside PETSc would not survive.
#if defined(PETSC_HAVE_MUMPS) && !defined(PETSC_HAVE_THREADSAFETY)
namespace {

constexpr PetscInt kGivenOrdering = 1;
constexpr PetscInt kSequentialAnalysis = 1;
constexpr PetscInt kOrderingUsed = 7;  // In INFOG.

/// Calls a function before each PetscFree, and another after each PetscMalloc, for as long as it lives.
class MemoryWatch {
 public:
  using OnFree = std::function<void(void*)>;
  using OnAllocation = std::function<void(void*, std::size_t)>;

  explicit MemoryWatch(
      OnFree on_free, OnAllocation on_allocation = [](void*, std::size_t) {})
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
    return with_error_code([&] { current()->on_allocation_(*block, size); });
  }

  OnFree on_free_;
  OnAllocation on_allocation_;
  decltype(PetscTrFree) own_free_;
  decltype(PetscTrMalloc) own_malloc_;
};

struct Slot {
  std::size_t offset;  ///< The offset of perm_in in the package's data.
  Destroy destroy;     ///< Factors that share this method have data of one type.
};

/// Looks for the one pointer in the factor's data that leads to a copy of the given order.
std::optional<Slot> find_slot() {
  const std::array<std::int32_t, 5> from_one{4, 5, 3, 1, 2};
  const auto pause = pause_viewing();
  // This order is its own inverse, so it does not matter in which direction PETSc reads it.
  const Owned<IS> order = permutation_set<Vertex>({3, 4, 2, 0, 1});
  std::map<const void*, std::size_t> sizes;
  const MemoryWatch hook_factor([&](void* block) { sizes.erase(block); },
                                [&](void* block, std::size_t size) { sizes[block] = size; });
  const auto [matrix, factor] =
      analyse_identity(MATSOLVERMUMPS, PETSC_COMM_SELF, PetscInt{from_one.size()}, order);
  const char* data = package_data(factor);
  std::vector<Slot> slots;
  for (std::size_t offset = 0; offset + sizeof(void*) <= sizes[data]; offset += alignof(void*)) {
    const void* block = nullptr;
    std::memcpy(&block, data + offset, sizeof block);
    if (sizes[block] >= sizeof from_one && std::memcmp(block, from_one.data(), sizeof from_one) == 0)
      slots.push_back({offset, methods_of(factor, MAT_FACTOR_LU).destroy});
  }
  return slots.size() == 1 ? std::optional(slots[0]) : std::nullopt;
}

/// The slot depends only on the loaded libraries, so it is found once and stays valid after PetscFinalize.
const std::optional<Slot>& known_slot() {
  static const std::optional<Slot> slot = find_slot();
  return slot;
}

}  // namespace

std::string find_handover_obstacle() {
  if (!is_option_on("-terrace_mumps", true)) return "-terrace_mumps false leaves MUMPS its own ordering";
  return known_slot() ? "" : kNoWayIntoMumps;
}

bool analyse_in_mumps(Factor& factor, const Analysis& analysis, std::vector<Vertex> new_of_old) {
  if (factor.own.set_integer == nullptr ||
      methods_of(factor.handle, factor.type).destroy != known_slot()->destroy) {
    factor.analyse(analysis);
    return false;
  }
  const auto set_order = [slot = package_data(factor.handle) + known_slot()->offset](const void* order) {
    std::memcpy(slot, &order, sizeof order);
  };
  for (Vertex& place : new_of_old) ++place;
  const auto hand_over = [&](void* /*block*/) {
    set_order(new_of_old.data());
    static_cast<void>(factor.own.set_integer(factor.handle, Ordering, kGivenOrdering));
    static_cast<void>(factor.own.set_integer(factor.handle, AnalysisKind, kSequentialAnalysis));
  };
  // Only the analysis reads perm_in. It must be null afterwards, or PETSc would free our array.
  const AtExit take_back([&] { set_order(nullptr); });
  hand_over(nullptr);
#if PETSC_VERSION_LT(3, 25, 0)
  // These releases initialise MUMPS, which clears perm_in, and run the analysis within one call. Our only
  // chance to set perm_in between the two is in PETSc's hook for freeing memory.
  const MemoryWatch hook_factor(hand_over);
#endif
  factor.analyse(analysis);
  return result_of<PetscInt>(MatMumpsGetInfog, factor.handle, kOrderingUsed) == kGivenOrdering;
}
#else
std::string find_handover_obstacle() {
  return "this PETSc is built for threads, and handing an order to MUMPS is not thread-safe";
}

bool analyse_in_mumps(Factor& /*factor*/, const Analysis& /*analysis*/, std::vector<Vertex> /*new_of_old*/) {
  throw std::logic_error(find_handover_obstacle());
}
#endif

}  // namespace terrace::adapters
