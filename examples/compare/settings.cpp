#include "compare/settings.hpp"

#include <CLI/CLI.hpp>
#include <filesystem>
#include <iostream>

#include "compare/numbers.hpp"
#include "files/text.hpp"
#include "portable/system.hpp"

namespace terrace::compare {
namespace {

namespace fs = std::filesystem;

constexpr int kUsageError = 2;
constexpr double kDefaultSeconds = 10;

/// The options that need a look-up before they are settings.
struct Names {
  std::vector<std::string> inputs;
  std::vector<std::string> orderings;
  std::string preset = "default";
  std::string solver = "eigen";
  bool symbolic_only = false;
};

double half_of_memory() {
  return static_cast<double>(portable::memory_bytes()) / kBytesPerGibibyte / 2;
}

std::string not_negative(const std::string& text) {
  return files::to_real(text).value_or(-1) >= 0 ? "" : files::quote(text) + " is not a number of 0 or more";
}

void describe_orderings(CLI::App& app, Options& options, Names& names) {
  std::string known;
  for (const Contender& contender : contenders()) known += (known.empty() ? "" : ",") + contender.name;
  app.add_option("--orderings", names.orderings, "Default: " + known + "; for --solver ilu, mdf,natural,rcm")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->type_name("A,B");
  app.add_option("--preset", names.preset, "Effort of Terrace's orderings")
      ->check(CLI::IsMember({"fast", "default", "strong", "auto"}));
  app.add_option("--factorizations", options.factorizations,
                 "How often you factor one pattern; the advice is for that")
      ->check(CLI::Range(std::int64_t{1}, std::int64_t{1} << 30))
      ->capture_default_str();
  app.add_option("--threads", options.threads, "Default: OMP_NUM_THREADS, or all cores")->check(not_negative);
  app.add_option("--seed", options.seed, "Seed of Terrace's random choices")->check(not_negative);
  app.add_flag("--exact-endpoints", options.exact_endpoints, "Use the exact pseudo-peripheral search");
}

void describe_solving(CLI::App& app, Plan& plan, Names& names) {
  std::vector<std::string> known;
  for (const Solver& solver : solvers()) known.emplace_back(solver.name);
  app.add_option("--solver", names.solver,
                 "Who factors and solves; ilu counts PETSc's iterations under ILU(0) or ICC(0)")
      ->check(CLI::IsMember(known))
      ->capture_default_str();
  app.add_flag("--symbolic,--symbolic-only", names.symbolic_only, "Count, but do not factor");
  app.add_option("--max-seconds", plan.most_seconds,
                 "Skip or stop an ordering or a factorisation that takes longer")
      ->check(not_negative)
      ->capture_default_str();
  app.add_option("--max-memory", plan.most_gibibytes,
                 "Skip a factor above this many GiB; default: half the memory")
      ->check(not_negative);
}

void describe_files(CLI::App& app, Settings& settings, Names& names) {
  app.add_option(
      "FILE", names.inputs,
      "Matrix Market, Harwell-Boeing, METIS, PETSc, MATLAB, SciPy or triplet files, plain or packed; "
      "folders of them; or - for standard input. With none, a 3D finite-element problem is built.");
  app.add_option("--max-rows", settings.limits.rows, "Refuse a file that claims more rows")
      ->check(not_negative)
      ->capture_default_str();
  app.add_option("--max-bytes", settings.limits.bytes, "Refuse a file that unpacks to more")
      ->check(not_negative)
      ->capture_default_str();
  app.add_option("--format", settings.format, "Of standard output")
      ->check(CLI::IsMember({"table", "csv", "json"}))
      ->capture_default_str();
  app.add_option("--write-permutation", settings.permutation_path,
                 "Save the recommended order: line k holds the old row, from 1, of new row k")
      ->type_name("PATH");
  app.add_option("--write-matrix", settings.matrix_path, "Save the matrix in that order, as Matrix Market")
      ->type_name("PATH");
  app.add_option("--report", settings.report_path, "Save an HTML page with pictures")->type_name("PATH");
}

void describe_choices(CLI::App& app, files::Choices& choices) {
  app.add_option("--input-format", choices.format, "Of a file of plain numbers")
      ->check(CLI::IsMember({"metis", "triplets", "dense"}));
  app.add_option("--index-base", choices.base, "Where triplets and edge lists count from")
      ->check(CLI::IsMember({0, 1}));
  app.add_option("--size-line", choices.has_size_line, "Whether their first line is the size")
      ->type_name("yes|no");
  app.add_option("--header", choices.has_header, "Whether a table's first line names its columns")
      ->type_name("yes|no");
  app.add_option("--decimal", choices.decimal, "What stands before the fraction in a table's numbers")
      ->check(CLI::IsMember({"point", "comma"}));
  app.add_option("--columns", choices.columns, "What they hold, as in index,col,row,value,imag");
  app.add_option("--symmetric", choices.is_symmetric, "Whether a table or a PETSc binary holds one triangle")
      ->type_name("yes|no");
  app.add_option("--member", choices.member,
                 "The file of an archive, or the variable of a MATLAB or Octave file")
      ->type_name("NAME");
}

void resolve(const Names& names, Settings& settings) {
  Plan& plan = settings.plan;
  plan.is_advised = settings.format == "table" || !settings.report_path.empty();
  plan.is_symbolic = names.symbolic_only;
  plan.options.preset = parse_preset(names.preset);
  plan.solver = find_solver(names.solver);
  plan.options.solver = plan.solver->kind;
  const bool is_iterative = plan.solver->is("ilu");
  for (const std::string& name : names.orderings.empty() && is_iterative
                                     ? std::vector<std::string>{"mdf", "natural", "rcm"}
                                     : names.orderings) {
    const Contender* contender = &find_contender(files::lowercase(files::trimmed(name)));
    if (contender == &mdf_contender() && !is_iterative)
      throw std::invalid_argument("mdf is for incomplete factorisations; add --solver ilu");
    if (std::count(plan.contenders.begin(), plan.contenders.end(), contender) == 0)
      plan.contenders.push_back(contender);
  }
  for (const Contender& contender : contenders()) {
    if (names.orderings.empty() && !is_iterative) plan.contenders.push_back(&contender);
  }
  if (is_iterative && plan.is_symbolic)
    throw std::invalid_argument("--solver ilu must solve to count iterations; leave out --symbolic");
  for (const std::string& input : names.inputs) {
    std::error_code ignored;
    std::vector<std::string> found =
        fs::is_directory(input, ignored) ? files_in(input) : std::vector<std::string>();
    settings.in_folders.insert(found.begin(), found.end());
    // A folder with nothing to read stays in the list, and fails in its turn like a bad file.
    if (found.empty()) found.push_back(input);
    settings.inputs.insert(settings.inputs.end(), found.begin(), found.end());
  }
}

/// Finds out before the long work whether its results can be saved, and without loss.
void check_outputs(const Settings& settings) {
  if (settings.inputs.size() > 1 && !(settings.permutation_path.empty() && settings.matrix_path.empty())) {
    throw std::invalid_argument("--write-permutation and --write-matrix take one matrix, but there are " +
                                std::to_string(settings.inputs.size()));
  }
  std::vector<std::string> used = settings.inputs;
  for (const std::string& path : {settings.permutation_path, settings.matrix_path, settings.report_path}) {
    if (path.empty()) continue;
    portable::check_writable(path);
    std::error_code ignored;
    const fs::path place = fs::weakly_canonical(fs::absolute(path), ignored);
    for (const std::string& other : used) {
      if (!place.empty() && !other.empty() && place == fs::weakly_canonical(fs::absolute(other), ignored)) {
        throw std::invalid_argument("writing " + path +
                                    " would overwrite an input or another output of this run");
      }
    }
    used.push_back(path);
  }
}

}  // namespace

std::vector<std::string> files_in(const std::string& folder) {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (!entry.is_directory(ignored) && !entry.is_other(ignored) &&
        entry.path().filename().string().front() != '.')
      names.push_back(entry.path());
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::variant<Settings, int> read_command_line(int count, char** arguments) {
  Settings settings;
  settings.plan.most_seconds = kDefaultSeconds;
  settings.plan.most_gibibytes = half_of_memory();
  Names names;
  CLI::App app("Compares sparse-matrix orderings on your matrices and says which to use.", "terrace-compare");
  app.set_version_flag("--version", TERRACE_VERSION);
  describe_orderings(app, settings.plan.options, names);
  describe_solving(app, settings.plan, names);
  describe_files(app, settings, names);
  describe_choices(app, settings.choices);
  try {
    app.parse(count, arguments);
    settings.takes_empty_rows = app.count("--max-rows") > 0;
    resolve(names, settings);
    check_outputs(settings);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kUsageError;
  } catch (const std::invalid_argument& error) {
    std::cerr << "terrace-compare: error: " << error.what() << '\n';
    return kUsageError;
  }
  return settings;
}

}  // namespace terrace::compare
