// The running PETSc may differ from the one that we were compiled for, so this file relies neither on the
// sizes of its integers and booleans nor on its communicators. Output arguments therefore get more room than
// they need, and the error message is not printed through PETSc.
#include "petsc/host_check.hpp"

#include <cstdint>
#include <cstring>
#include <string>

namespace terrace::adapters {
namespace {

std::string describe(int major, int minor, bool is_complex, std::size_t real_size, std::size_t index_size) {
  return "PETSc " + std::to_string(major) + "." + std::to_string(minor) + " with " +
         std::to_string(8 * real_size) + (is_complex ? "-bit complex" : "-bit real") + " scalars and " +
         std::to_string(8 * index_size) + "-bit indices";
}

PetscDataType type_named(const char* name) {
  PetscDataType type = PETSC_DATATYPE_UNKNOWN;
  std::array<PetscBool, sizeof(std::int64_t)> is_found{};
  static_cast<void>(PetscDataTypeFromString(name, &type, is_found.data()));
  return type;
}

std::size_t size_of(PetscDataType type) {
  std::size_t size = 0;
  static_cast<void>(PetscDataTypeGetSize(type, &size));
  return size;
}

std::string running_petsc() {
  // If a program loads PETSc with private symbols, as Python does, the loader may link this plugin to a
  // second PETSc, which was never initialised.
  if (PETSC_COMM_WORLD == MPI_COMM_NULL) return "another PETSc, or has not called PetscInitialize";
  std::array<std::int64_t, 2> numbers{};
  static_cast<void>(PetscGetVersionNumber(reinterpret_cast<PetscInt*>(&numbers[0]),
                                          reinterpret_cast<PetscInt*>(&numbers[1]), nullptr, nullptr));
  const auto number = [&](const std::int64_t& room) {
    std::int32_t narrow = 0;
    std::memcpy(&narrow, &room, sizeof narrow);
    return size_of(PETSC_INT) == sizeof narrow ? narrow : static_cast<int>(room);
  };
  return describe(number(numbers[0]), number(numbers[1]), type_named("scalar") == PETSC_COMPLEX,
                  size_of(type_named("real")), size_of(PETSC_INT));
}

}  // namespace

PetscErrorCode check_host() {
  const Failure failure = attempt([] {
    const std::string built =
        describe(PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, sizeof(PetscScalar) > sizeof(PetscReal),
                 sizeof(PetscReal), sizeof(PetscInt));
    const std::string running = running_petsc();
    if (running != built)
      throw std::invalid_argument("this plugin was built for " + built + ", but the program runs " + running);
  });
  if (!failure) return kSuccess;
  std::fprintf(stderr, "Terrace: %s. Build the plugin against the program's PETSc.\n",
               failure.message.data());
  return PETSC_ERR_LIB;
}

}  // namespace terrace::adapters
