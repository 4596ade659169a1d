#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "petsc/errors.hpp"

namespace terrace::adapters {

template <class Object>
PetscObject as_object(Object object) {
  return reinterpret_cast<PetscObject>(object);
}

/// Holds one reference to a PETSc object.
template <class Object>
class Owned {
 public:
  Owned() = default;
  /// Takes one more reference to an object that someone else holds.
  explicit Owned(Object object) : object_(object) { check(PetscObjectReference(as_object(object))); }
  Owned(Owned&& other) noexcept : object_(other.release()) {}
  Owned& operator=(Owned other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Owned() { static_cast<void>(PetscObjectDestroy(reinterpret_cast<PetscObject*>(&object_))); }

  operator Object() const { return object_; }  // NOLINT(google-explicit-constructor): stands for the handle
  /// The place for a PETSc call to put a new object.
  Object* place() { return &(*this = Owned()).object_; }
  /// Gives the reference to the caller.
  Object release() { return std::exchange(object_, nullptr); }

 private:
  Object object_ = nullptr;
};

/// Keeps `data` on a PETSc object, under the name Data::kName, until that object is freed.
template <class Data, class Object>
Data& attach(Object object, const std::shared_ptr<Data>& data = std::make_shared<Data>()) {
  using Holder = std::shared_ptr<Data>;
  Owned<PetscContainer> container;
  check(PetscContainerCreate(PETSC_COMM_SELF, container.place()));
  check(PetscContainerSetPointer(container, new Holder(data)));
#if PETSC_VERSION_GE(3, 23, 0)
  check(PetscContainerSetCtxDestroy(
      container, [](auto place) { return delete *reinterpret_cast<Holder**>(place), kSuccess; }));
#else
  check(PetscContainerSetUserDestroy(
      container, [](void* holder) { return delete static_cast<Holder*>(holder), kSuccess; }));
#endif
  check(PetscObjectCompose(as_object(object), Data::kName, as_object<PetscContainer>(container)));
  return *data;
}

/// Returns the data that attach() has put on the object. Null if there is none, or if the object is null.
template <class Data, class Object>
std::shared_ptr<Data> attached(Object object) {
  auto* container =
      object == nullptr ? nullptr : result_of<PetscObject>(PetscObjectQuery, as_object(object), Data::kName);
  if (container == nullptr) return nullptr;
  return *static_cast<std::shared_ptr<Data>*>(
      result_of<void*>(PetscContainerGetPointer, reinterpret_cast<PetscContainer>(container)));
}

/// Calls a function at the end of its scope, also after an exception.
template <class Function>
class AtExit {
 public:
  explicit AtExit(Function function) : function_(std::move(function)) {}
  AtExit(const AtExit&) = delete;
  AtExit& operator=(const AtExit&) = delete;
  ~AtExit() { function_(); }

 private:
  Function function_;
};

/// Options such as -mat_view make PETSc view every matrix that is assembled, and likewise its other objects.
/// This turns them off while the result lives, so that our temporary objects do not overwrite the user's
/// file.
[[nodiscard]] inline auto pause_viewing() {
#if PETSC_VERSION_GE(3, 22, 0)
  check(PetscOptionsPushCreateViewerOff(PETSC_TRUE));
  return AtExit(PetscOptionsPopCreateViewerOff);
#else
  check(PetscOptionsPushGetViewerOff(PETSC_TRUE));
  return AtExit(PetscOptionsPopGetViewerOff);
#endif
}

template <class Object>
MPI_Comm ranks_of(Object object) {
  return PetscObjectComm(as_object(object));
}

inline int rank_count(MPI_Comm ranks) {
  int count = 1;
  MPI_Comm_size(ranks, &count);
  return count;
}

inline int own_rank(MPI_Comm ranks) {
  int rank = 0;
  MPI_Comm_rank(ranks, &rank);
  return rank;
}

/// Rank 0's value, on all ranks.
template <class Value>
Value from_root(MPI_Comm ranks, Value value) {
  check_mpi(MPI_Bcast(&value, int{sizeof value}, MPI_BYTE, 0, ranks));
  return value;
}

inline PetscInt row_count(Mat matrix) {
  PetscInt rows = 0;
  check(MatGetSize(matrix, &rows, nullptr));
  return rows;
}

/// Whether the name of the matrix's type holds `part`: "baij" is in "seqsbaij" and "mpibaijmkl".
inline bool type_has(Mat matrix, const char* part) {
  const auto* type = result_of<MatType>(MatGetType, matrix);
  return type != nullptr && std::string_view(type).find(part) != std::string_view::npos;
}

/// Empty if there is none.
template <class Object>
std::string prefix_of(Object object) {
  const auto* prefix = result_of<const char*>(PetscObjectGetOptionsPrefix, as_object(object));
  return prefix == nullptr ? "" : prefix;
}

/// An option without a prefix, such as -terrace_enable.
inline bool is_option_on(const char* name, bool by_default) {
  PetscBool value = by_default ? PETSC_TRUE : PETSC_FALSE;
  check(PetscOptionsGetBool(nullptr, nullptr, name, &value, nullptr));
  return value == PETSC_TRUE;
}

/// PETSc ignores the case of packages' names and of options' values.
inline std::string in_lower_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

template <class Index>
Owned<IS> permutation_set(const std::vector<Index>& order, MPI_Comm ranks = PETSC_COMM_SELF) {
  const std::vector<PetscInt> indices(order.begin(), order.end());
  Owned<IS> set;
  check(ISCreateGeneral(ranks, static_cast<PetscInt>(indices.size()), indices.data(), PETSC_COPY_VALUES,
                        set.place()));
  check(ISSetPermutation(set));
  return set;
}

/// The indices that this rank holds.
template <class Index>
std::vector<Index> indices_of(IS set) {
  std::vector<Index> indices(result_of<PetscInt>(ISGetLocalSize, set));
  const auto* first = result_of<const PetscInt*>(ISGetIndices, set);
  std::transform(first, first + indices.size(), indices.begin(),
                 [](PetscInt index) { return static_cast<Index>(index); });
  check(ISRestoreIndices(set, &first));
  return indices;
}

}  // namespace terrace::adapters
