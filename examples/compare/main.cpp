// terrace-compare: which ordering to use for a matrix, what it saves and what to type.
#include <csignal>
#include <filesystem>
#include <iostream>

#include "compare/advice.hpp"
#include "compare/model_problem.hpp"
#include "compare/progress.hpp"
#include "compare/records.hpp"
#include "compare/report.hpp"
#include "compare/settings.hpp"
#include "compare/tables.hpp"
#include "files/readers.hpp"
#include "files/text.hpp"
#include "files/writers.hpp"
#include "portable/system.hpp"

namespace terrace::compare {
namespace {

/// Large enough for the orderings to differ, and small enough to factor under all of them in seconds.
constexpr int kModelSide = 16;

/// Far-apart identifiers in place of row numbers would take minutes and gigabytes, all spent on empty rows.
void refuse_if_nearly_empty(const files::StoredMatrix& matrix) {
  constexpr std::size_t kManyRows = 1'000'000;
  constexpr std::size_t kRowsPerEntry = 100;
  const auto rows = static_cast<std::size_t>(matrix.size);
  if (rows <= kManyRows || rows <= kRowsPerEntry * matrix.entries.size()) return;
  std::set<Vertex> used;
  for (const files::Entry& entry : matrix.entries) used.insert({entry.row, entry.column});
  throw std::runtime_error("the rows are numbered up to " + std::to_string(rows) + ", but " +
                           std::to_string(rows - used.size()) +
                           " of these numbers are unused; number the rows without gaps, or give --max-rows "
                           "to order the empty ones too");
}

class Batch {
 public:
  explicit Batch(Settings settings) : settings_(std::move(settings)) {}

  /// Returns whether everything succeeded.
  bool run() {
    if (settings_.format == "csv") std::cout << csv_header();
    if (settings_.inputs.empty())
      guarded("3D finite elements",
              [&](const std::string& name) { process(name, model_problem(kModelSide)); });
    for (const std::string& input : settings_.inputs) {
      guarded(input == "-" ? "standard input" : input, [&](const std::string& name) {
        if (std::optional<files::StoredMatrix> matrix = read_or_skip(input))
          process(name, std::move(*matrix));
      });
    }
    if (done_.empty() && failures_ == 0) throw std::runtime_error("none of the files holds a matrix");
    if (settings_.format == "json") std::cout << as_json(done_);
    if (done_.size() > 1) {
      const Means means = geometric_means(done_);
      (settings_.format == "table" ? std::cout : std::cerr) << '\n'
                                                            << means.caption << "\n\n"
                                                            << aligned(means.grid);
    }
    if (!settings_.report_path.empty() && !done_.empty())
      portable::write_atomically(settings_.report_path, report_.page(done_));
    if (!(std::cout << std::flush)) throw std::runtime_error("cannot write to standard output");
    if (failures_ > 0 && settings_.inputs.size() > 1)
      std::cerr << "terrace-compare: " << failures_ << " of " << settings_.inputs.size() << " files failed\n";
    return failures_ == 0;
  }

 private:
  /// One bad file must not cost the others their results.
  template <class Work>
  void guarded(const std::string& name, const Work& work) {
    std::string cause;
    try {
      work(name);
      return;
    } catch (const std::bad_alloc&) {
      cause = "out of memory";
    } catch (const std::exception& error) {
      cause = error.what();
    }
    std::cerr << printable(name) << ": error: " << printable(cause) << '\n';
    report_.add_failure(name, cause);
    ++failures_;
  }

  [[nodiscard]] files::StoredMatrix read(const std::string& input) const {
    if (std::error_code ignored; std::filesystem::is_directory(input, ignored))
      throw std::runtime_error("the folder holds no files to read");
    if (input == "-") return files::read_matrix(input, settings_.limits, settings_.choices);
    const Progress progress("reading " + std::filesystem::path(input).filename().string());
    return files::read_matrix(input, settings_.limits, settings_.choices);
  }

  /// A folder may hold other files too. But one that is named as a matrix and cannot be read is damaged.
  [[nodiscard]] std::optional<files::StoredMatrix> read_or_skip(const std::string& input) const try {
    return read(input);
  } catch (const files::NoMatrix& error) {
    const std::string name = files::lowercase(std::filesystem::path(input).filename().string()) + ".";
    const auto has_ending = [&](const char* ending) { return name.find(ending) != std::string::npos; };
    const auto endings = {".mtx.", ".mm.", ".rb.", ".rsa.", ".rua.", ".graph.", ".mat.", ".npz."};
    const bool is_damaged = dynamic_cast<const files::UnknownFormat*>(&error) != nullptr &&
                            !has_ending(".info.") && std::any_of(endings.begin(), endings.end(), has_ending);
    if (is_damaged || settings_.in_folders.count(input) == 0) throw;
    std::cerr << printable(input) << ": note: skipped, as it is no matrix: " << printable(error.what())
              << '\n';
    return std::nullopt;
  }

  void process(const std::string& name, files::StoredMatrix matrix) {
    if (!settings_.takes_empty_rows) refuse_if_nearly_empty(matrix);
    const Graph graph = matrix.graph();
    Comparison& comparison = done_.emplace_back(compare_orderings(name, matrix, graph, settings_.plan));
    if (settings_.format == "table" && done_.size() > 1) std::cout << std::endl;
    for (const std::string& note : comparison.notes)
      std::cerr << printable(name) << ": note: " << note << '\n';
    if (settings_.format == "table") std::cout << as_table(comparison) << std::flush;
    if (settings_.format == "csv") std::cout << as_csv(comparison) << std::flush;
    if (!settings_.report_path.empty()) {
      const Progress progress("drawing the pictures");
      report_.add(comparison, graph);
    }
    save(recommended(comparison), std::move(matrix));
    for (Result& result : comparison.results) result.permutation = {};
  }

  void save(const Result& result, files::StoredMatrix matrix) const {
    const auto write = [&](const std::string& path, const std::string& text) {
      portable::write_atomically(path, text);
      std::cerr << printable(path) << ": note: written in the order of " << result.contender->name << '\n';
    };
    if (!settings_.matrix_path.empty())
      write(settings_.matrix_path, files::permuted_matrix_text(std::move(matrix), result.permutation));
    if (!settings_.permutation_path.empty())
      write(settings_.permutation_path, files::permutation_text(result.permutation));
  }

  Settings settings_;
  std::vector<Comparison> done_;
  Report report_;
  int failures_ = 0;
};

}  // namespace
}  // namespace terrace::compare

int main(int count, char** arguments) try {
  std::signal(SIGXFSZ, SIG_IGN);  // Past a file-size limit, fail the write and clean up instead of dying.
  terrace::portable::limit_openmp_on_few_cores();
  auto parsed = terrace::compare::read_command_line(count, arguments);
  if (const int* status = std::get_if<int>(&parsed)) return *status;
  return terrace::compare::Batch(std::move(std::get<terrace::compare::Settings>(parsed))).run() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "terrace-compare: error: " << error.what() << '\n';
  return 1;
}
