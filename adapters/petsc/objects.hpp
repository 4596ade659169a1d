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

/// Holds one reference to a PETSc object, so that an early return on an error leaks nothing.
template <class Object>
class Owned {
 public:
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { reset(); }

  operator Object() const { return object_; }  // NOLINT(google-explicit-constructor): stands for the handle
  /// The place for a PETSc call to put a new object.
  Object* place() {
    reset();
    return &object_;
  }
  /// Gives the reference to the caller.
  Object release() { return std::exchange(object_, nullptr); }
  /// Takes one more reference to an object that someone else holds.
  PetscErrorCode share(Object object) {
    PetscCall(PetscObjectReference(as_object(object)));
    *place() = object;
    return kSuccess;
  }

 private:
  void reset() { static_cast<void>(PetscObjectDestroy(reinterpret_cast<PetscObject*>(&object_))); }

  Object object_ = nullptr;
};

/// Keeps one `Data` on a PETSc object, under the name Data::kName, and frees it with that object.
template <class Data>
class Attached {
 public:
  /// Replaces what the object has by a new `Data`.
  template <class Object>
  static PetscErrorCode create(Object object, Data*& data) {
    Owned<PetscContainer> container;
    PetscCall(PetscContainerCreate(PETSC_COMM_SELF, container.place()));
    PetscCall(raise(attempt([&] { data = new Data(); })));
    PetscCall(PetscContainerSetPointer(container, data));
#if PETSC_VERSION_GE(3, 23, 0)
    PetscCall(PetscContainerSetCtxDestroy(container, destroy_at));
#else
    PetscCall(PetscContainerSetUserDestroy(container, destroy));
#endif
    return PetscObjectCompose(as_object(object), Data::kName, as_object<PetscContainer>(container));
  }

  /// Null if there is none, or no object.
  template <class Object>
  static Data* find(Object object) {
    PetscObject container = nullptr;
    void* data = nullptr;
    if (object != nullptr) static_cast<void>(PetscObjectQuery(as_object(object), Data::kName, &container));
    if (container != nullptr)
      static_cast<void>(PetscContainerGetPointer(reinterpret_cast<PetscContainer>(container), &data));
    return static_cast<Data*>(data);
  }

  template <class Object>
  static PetscErrorCode remove(Object object) {
    return PetscObjectCompose(as_object(object), Data::kName, nullptr);
  }

 private:
  static PetscErrorCode destroy(void* data) {
    delete static_cast<Data*>(data);
    return kSuccess;
  }

  /// The type of `place` differs between PETSc's versions.
  template <class Place>
  static PetscErrorCode destroy_at(Place place) {
    return destroy(*static_cast<void**>(place));
  }
};

/// PETSc views every matrix that is assembled, and so on for its other objects, if an option such as
/// -mat_view says so. While this lives it does not, lest one of our objects overwrite the user's file.
class ViewingPause {
 public:
#if PETSC_VERSION_GE(3, 22, 0)
  ViewingPause() {
    static_cast<void>(PetscOptionsPushCreateViewerOff(PETSC_TRUE));
  }
  ~ViewingPause() {
    static_cast<void>(PetscOptionsPopCreateViewerOff());
  }
#else
  ViewingPause() {
    static_cast<void>(PetscOptionsPushGetViewerOff(PETSC_TRUE));
  }
  ~ViewingPause() {
    static_cast<void>(PetscOptionsPopGetViewerOff());
  }
#endif
  ViewingPause(const ViewingPause&) = delete;
  ViewingPause& operator=(const ViewingPause&) = delete;
};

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

/// Whether the name of the matrix's type holds `part`: "baij" is in "seqsbaij" and "mpibaijmkl".
inline bool type_has(Mat matrix, const char* part) {
  MatType type = nullptr;
  static_cast<void>(MatGetType(matrix, &type));
  return type != nullptr && std::string_view(type).find(part) != std::string_view::npos;
}

/// PETSc ignores the case of packages' names and of options' values.
inline std::string in_lower_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

/// For a tiny factorisation by which we learn about a package. It keeps the user's options away.
constexpr const char* kProbePrefix = "terrace_probe_";

/// On a communicator of one rank.
inline PetscErrorCode make_identity(MPI_Comm rank, PetscInt size, Owned<Mat>& matrix) {
  PetscCall(MatCreateSeqAIJ(rank, size, size, 1, nullptr, matrix.place()));
  for (PetscInt row = 0; row < size; ++row) PetscCall(MatSetValue(matrix, row, row, 1, INSERT_VALUES));
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

/// `indices` come from PetscMalloc1, with room for the order.
template <class Index>
PetscErrorCode adopt_as_permutation_set(MPI_Comm ranks, const std::vector<Index>& order, PetscInt* indices,
                                        IS* set) {
  std::copy(order.begin(), order.end(), indices);
  PetscCall(ISCreateGeneral(ranks, static_cast<PetscInt>(order.size()), indices, PETSC_OWN_POINTER, set));
  return ISSetPermutation(*set);
}

template <class Index>
PetscErrorCode make_permutation_set(MPI_Comm ranks, const std::vector<Index>& order, IS* set) {
  PetscInt* indices = nullptr;
  PetscCall(PetscMalloc1(order.size(), &indices));
  return adopt_as_permutation_set(ranks, order, indices, set);
}

}  // namespace terrace::adapters
