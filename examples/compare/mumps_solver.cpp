// MUMPS as a solver, through its own interface, which takes any order.
#include <dmumps_c.h>

#include "compare/contenders.hpp"
#include "compare/petsc_session.hpp"
#include "compare/solvers.hpp"

namespace terrace::compare {
namespace {

class Mumps {
 public:
  Mumps(const System<double>& system, const Permutation& order)
      : places_(order.new_of_old().begin(), order.new_of_old().end()) {
    constexpr MUMPS_INT kWorld = -987654;
    for (MUMPS_INT& place : places_) ++place;
    for (int column = 0; column < system.matrix.cols(); ++column) {
      for (Eigen::SparseMatrix<double>::InnerIterator entry(system.matrix, column); entry; ++entry) {
        if (entry.index() < column) continue;
        rows_.push_back(entry.index() + 1);
        columns_.push_back(column + 1);
        values_.push_back(entry.value());
      }
    }
    start_petsc();
    instance_.comm_fortran = kWorld;
    instance_.par = 1;
    instance_.sym = system.is_saddle_point ? 2 : 1;
    run(kStart);
    control(kPrinting) = 0;
    control(kStatistics) = 0;
    control(kOrdering) = 1;
    instance_.n = order.size();
    instance_.nnz = static_cast<MUMPS_INT8>(values_.size());
    instance_.irn = rows_.data();
    instance_.jcn = columns_.data();
    instance_.a = values_.data();
    instance_.perm_in = places_.data();
  }
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;
  ~Mumps() { run(kEnd); }

  /// Postponed pivots can outgrow the room that the analysis predicted.
  void factor() {
    constexpr MUMPS_INT kMostSparePercent = 2000;
    const auto lacks_room = [](MUMPS_INT status) { return status == kNoIntegerRoom || status == kNoRoom; };
    MUMPS_INT status = run(kAnalyse) < 0 ? figure(kStatus) : run(kFactor);
    while (lacks_room(status) && (control(kSparePercent) *= 4) < kMostSparePercent) status = run(kFactor);
    if (status == kNoMemory || lacks_room(status)) throw std::bad_alloc();
    if (status == kSingular && instance_.sym == 2) throw Unsolvable("the matrix is singular");
    if (status == kSingular || (status >= 0 && instance_.sym == 1 && figure(kNegativePivots) > 0))
      throw Unsolvable();
    if (status < 0) throw std::runtime_error("MUMPS failed with INFOG(1) = " + std::to_string(status));
  }

  /// A negative figure counts millions.
  [[nodiscard]] std::int64_t entries() const {
    const std::int64_t count = figure(kEntries);
    return count < 0 ? -1'000'000 * count : count;
  }

  Eigen::VectorXd solve(Eigen::VectorXd right_side) {
    instance_.rhs = right_side.data();
    if (run(kSolve) < 0) throw std::runtime_error("MUMPS could not solve");
    return right_side;
  }

 private:
  // The numbers of MUMPS's manual.
  enum Job { kEnd = -2, kStart = -1, kAnalyse = 1, kFactor = 2, kSolve = 3 };
  enum Control { kStatistics = 3, kPrinting = 4, kOrdering = 7, kSparePercent = 14 };
  enum Figure { kStatus = 1, kNegativePivots = 12, kEntries = 29 };
  enum Status { kNoIntegerRoom = -8, kNoRoom = -9, kSingular = -10, kNoMemory = -13 };

  MUMPS_INT& control(Control number) { return instance_.icntl[number - 1]; }
  [[nodiscard]] MUMPS_INT figure(Figure number) const { return instance_.infog[number - 1]; }

  MUMPS_INT run(Job job) {
    instance_.job = job;
    dmumps_c(&instance_);
    return figure(kStatus);
  }

  std::vector<MUMPS_INT> places_;
  std::vector<MUMPS_INT> rows_;
  std::vector<MUMPS_INT> columns_;
  std::vector<double> values_;
  DMUMPS_STRUC_C instance_{};
};

}  // namespace

Factorization solve_with_mumps(const AnySystem& system, const Permutation& permutation) {
  const System<double>& real = real_system(system, "mumps");
  Mumps mumps(real, permutation);
  const double seconds = seconds_of([&] { mumps.factor(); });
  return {mumps.entries(), seconds, real.backward_error(mumps.solve(real.right_side))};
}

}  // namespace terrace::compare
