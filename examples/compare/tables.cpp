#include "compare/tables.hpp"

#include <algorithm>
#include <map>

#include "compare/advice.hpp"
#include "compare/numbers.hpp"
#include "compare/progress.hpp"

namespace terrace::compare {
namespace {

using std::to_string;

constexpr std::size_t kFigureCount = 7;

/// The figures that are averaged; 0 stands for one that is missing.
std::array<double, kFigureCount> averaged_figures(const Result& result) {
  return {static_cast<double>(result.factor.nonzeros),
          result.factor.flops,
          static_cast<double>(result.band.bandwidth),
          static_cast<double>(result.band.profile),
          result.band.rms_wavefront,
          result.ordering_seconds,
          result.solved ? result.solved->seconds : 0};
}

std::vector<std::string> header() {
  return {"ordering",  "nnz(L)",   "flops",     "bandwidth", "profile",
          "wavefront", "order(s)", "factor(s)", "residual"};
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
    const double ratio = averaged_figures(*own)[figure] / averaged_figures(*base)[figure];
    if (ratio > 0 && std::isfinite(ratio)) mean.add(ratio);
  }
  return mean.text();
}

}  // namespace

Grid figures_of(const Comparison& comparison) {
  Grid grid{header()};
  for (const Result& result : comparison.results) {
    grid.push_back({result.contender->name, to_string(result.factor.nonzeros),
                    scientific(result.factor.flops), to_string(result.band.bandwidth),
                    to_string(result.band.profile), fixed(result.band.rms_wavefront, 1),
                    fixed(result.ordering_seconds, 4), result.solved ? fixed(result.solved->seconds, 4) : "-",
                    result.solved ? scientific(result.solved->residual, 2) : "-"});
  }
  return grid;
}

Grid lu_figures_of(const Comparison& comparison) {
  Grid grid{{"LU in Eigen", "nnz(L+U)", "total(s)", "residual"}};
  for (const auto& [solver, solved] : comparison.lu_results)
    grid.push_back(
        {solver->name, to_string(solved.nonzeros), fixed(solved.seconds, 4), scientific(solved.residual, 2)});
  return grid;
}

Means geometric_means(const std::vector<Comparison>& batch) {
  std::string baseline = batch.front().results.front().contender->name;
  for (const char* name : {"amd", "metis"}) {
    if (result_named(batch.front(), name) != nullptr) baseline = name;
  }
  Means means{"Geometric means over " + to_string(batch.size()) + " matrices, as ratios to " + baseline,
              {header()}};
  means.grid.front().resize(1 + kFigureCount);
  for (const Result& result : batch.front().results) {
    std::vector<std::string>& row = means.grid.emplace_back(1, result.contender->name);
    for (std::size_t figure = 0; figure < kFigureCount; ++figure)
      row.push_back(mean_ratio(batch, result.contender->name, baseline, figure));
  }
  return means;
}

std::string description_of(const Comparison& comparison) {
  return comparison.format + ", " + to_string(comparison.size) + " rows, " + to_string(comparison.edges) +
         " edges";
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

std::string as_table(const Comparison& comparison, Preset preset) {
  std::string text = printable(comparison.file) + " (" + description_of(comparison) + ")\n\n" +
                     aligned(figures_of(comparison)) + "\n";
  if (!comparison.lu_results.empty()) text += aligned(lu_figures_of(comparison)) + "\n";
  const Advice advice = advise(comparison, preset);
  for (const std::string& sentence : advice.sentences) text += sentence + "\n";
  for (const auto& [user, setting] : advice.settings)
    text.append("  ").append(user).append(": ").append(setting) += '\n';
  return text;
}

}  // namespace terrace::compare
