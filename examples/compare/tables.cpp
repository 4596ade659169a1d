#include "compare/tables.hpp"

#include <algorithm>
#include <map>

#include "compare/advice.hpp"
#include "compare/numbers.hpp"
#include "compare/progress.hpp"

namespace terrace::compare {
namespace {

using std::to_string;

/// The figures that are averaged; 0 stands for one that is missing.
std::vector<double> averaged_figures(const Comparison& comparison, const Result& result) {
  const bool is_timed = result.solved && !result.has_failed;
  const double seconds = is_timed ? result.solved->seconds : 0;
  const double total = is_timed ? comparison.total_seconds(result) : 0;
  if (comparison.solver->is("ilu"))
    return {is_timed ? static_cast<double>(result.solved->iterations) : 0, result.ordering_seconds, seconds,
            total};
  return {static_cast<double>(result.factor.nonzeros),
          result.factor.flops,
          static_cast<double>(result.band.bandwidth),
          static_cast<double>(result.band.profile),
          result.band.rms_wavefront,
          result.ordering_seconds,
          seconds,
          total};
}

std::vector<std::string> header() {
  return {"ordering",  "nnz(L)",   "flops",     "bandwidth", "profile",
          "wavefront", "order(s)", "factor(s)", "total(s)",  "residual"};
}

std::vector<std::string> iterative_header() {
  return {"ordering", "iterations", "order(s)", "solve(s)", "total(s)", "residual"};
}

const Result* result_named(const Comparison& comparison, const std::string& name) {
  const auto found = std::find_if(comparison.results.begin(), comparison.results.end(),
                                  [&](const Result& result) { return result.contender->name == name; });
  return found == comparison.results.end() ? nullptr : &*found;
}

std::string mean_ratio(const std::vector<Comparison>& batch, const std::string& name,
                       const std::string& baseline, std::size_t figure) {
  GeometricMean mean;
  for (const Comparison& comparison : batch) {
    const Result* own = result_named(comparison, name);
    const Result* base = result_named(comparison, baseline);
    if (own == nullptr || base == nullptr) continue;
    const double ratio =
        averaged_figures(comparison, *own)[figure] / averaged_figures(comparison, *base)[figure];
    if (ratio > 0 && std::isfinite(ratio)) mean.add(ratio);
  }
  return mean.text();
}

}  // namespace

Grid figures_of(const Comparison& comparison) {
  const bool is_iterative = comparison.solver->is("ilu");
  Grid grid{is_iterative ? iterative_header() : header()};
  for (const Result& result : comparison.results) {
    const std::optional<Factorization>& solved = result.solved;
    std::vector<std::string>& row = grid.emplace_back(1, result.contender->name);
    if (is_iterative) {
      row.push_back(solved ? to_string(solved->iterations) : "-");
    } else {
      row.insert(row.end(), {to_string(result.factor.nonzeros), scientific(result.factor.flops),
                             to_string(result.band.bandwidth), to_string(result.band.profile),
                             fixed(result.band.rms_wavefront, 1)});
    }
    const double total = comparison.total_seconds(result);
    row.insert(row.end(), {fixed(result.ordering_seconds, 4), solved ? fixed(solved->seconds, 4) : "-",
                           result.has_failed ? "failed"
                           : solved          ? fixed(total, 4)
                                             : "~" + significant(total, 2),
                           solved ? scientific(solved->residual, 2) : "-"});
  }
  return grid;
}

Grid lu_figures_of(const Comparison& comparison) {
  Grid grid{{"LU in Eigen", "nnz(L+U)", "total(s)", "residual"}};
  for (const auto& [solver, solved] : comparison.lu_results) {
    grid.push_back({solver->name, solved.nonzeros > 0 ? to_string(solved.nonzeros) : "-",
                    solved.has_failed() ? "failed" : fixed(solved.seconds, 4),
                    solved.nonzeros > 0 ? scientific(solved.residual, 2) : "-"});
  }
  return grid;
}

Means geometric_means(const std::vector<Comparison>& batch) {
  const bool is_iterative = batch.front().solver->is("ilu");
  std::string baseline = batch.front().results.front().contender->name;
  for (const char* name : {"amd", is_iterative ? "natural" : "metis"}) {
    if (result_named(batch.front(), name) != nullptr) baseline = name;
  }
  Means means{"Geometric means over " + to_string(batch.size()) + " matrices, as ratios to " + baseline,
              {is_iterative ? iterative_header() : header()}};
  means.grid.front().pop_back();
  for (const Result& result : batch.front().results) {
    std::vector<std::string>& row = means.grid.emplace_back(1, result.contender->name);
    for (std::size_t figure = 0; figure + 1 < means.grid.front().size(); ++figure)
      row.push_back(mean_ratio(batch, result.contender->name, baseline, figure));
  }
  return means;
}

std::string description_of(const Comparison& comparison, bool has_separators) {
  const auto number = [=](Offset count) {
    return has_separators ? with_separators(to_string(count)) : to_string(count);
  };
  return comparison.format + ", " + number(comparison.size) + " rows, " + number(comparison.edges) + " edges";
}

std::string aligned(const Grid& grid) {
  std::map<std::size_t, std::size_t> widths;
  for (const auto& row : grid) {
    for (std::size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], row[column].size());
  }
  std::string text;
  for (const auto& row : grid) {
    text += row.front() + std::string(widths[0] - row.front().size(), ' ');
    for (std::size_t column = 1; column < row.size(); ++column)
      text += std::string(2 + widths[column] - row[column].size(), ' ') + row[column];
    text += '\n';
  }
  return text;
}

std::string as_table(const Comparison& comparison) {
  std::string text = printable(comparison.file) + " (" + description_of(comparison) + ")\n\n" +
                     aligned(figures_of(comparison)) + "\n";
  if (!comparison.lu_results.empty()) text += aligned(lu_figures_of(comparison)) + "\n";
  const Advice advice = advise(comparison);
  for (const std::string& sentence : advice.sentences) text += sentence + "\n";
  for (const auto& [user, setting] : advice.lines)
    text.append("  ").append(user).append(": ").append(setting) += '\n';
  return text;
}

}  // namespace terrace::compare
