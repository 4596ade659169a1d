#include "compare/report.hpp"

#include "compare/advice.hpp"
#include "compare/chart.hpp"
#include "compare/numbers.hpp"
#include "compare/picture.hpp"
#include "compare/progress.hpp"
#include "compare/tables.hpp"

namespace terrace::compare {
namespace {

/// One bin for each pixel that a picture takes on the page.
constexpr Vertex kBins = 176;

constexpr const char* kHead = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Terrace: orderings compared</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1b2430; background: #fff; max-width: 1290px; margin: 0 auto; padding: 8px 20px 40px; }
h1 { font-size: 24px; } h2 { font-size: 19px; margin: 28px 0 0; padding-top: 12px; border-top: 1px solid #ccd3dc; }
h2, code, li, p { overflow-wrap: anywhere; }
.quiet { color: #566170; margin: 4px 0 12px; } .error { color: #a31515; }
.advice { background: #eef4fb; border-left: 4px solid #103e82; padding: 6px 14px; margin-bottom: 14px; }
.advice p { margin: 4px 0; } code { font-size: 13px; user-select: all; }
.figures { display: flex; flex-wrap: wrap; gap: 20px; align-items: flex-start; } .scroll { overflow-x: auto; max-width: 100%; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 7px; text-align: right; border-bottom: 1px solid #e3e7ec; } tr > :first-child { text-align: left; }
tr.best { background: #eef4fb; font-weight: 600; }
svg { width: 420px; max-width: 100%; font-size: 12px; } svg text { dominant-baseline: middle; fill: #1b2430; }
svg .middle { text-anchor: middle; } svg .end { text-anchor: end; } svg .tick { fill: #566170; font-size: 11px; }
.grid { stroke: #e3e7ec; } .axis { stroke: #8994a3; } .ours { fill: #103e82; } .peer { fill: #fff; stroke: #566170; stroke-width: 2; }
.patterns { display: flex; flex-wrap: wrap; gap: 16px 26px; } figure { margin: 0; } figcaption { font-size: 13px; }
img { width: 176px; height: 176px; border: 1px solid #ccd3dc; margin-right: 4px; image-rendering: pixelated; }
.separator { color: #b84800; font-weight: 600; }
.sizes { display: grid; grid-template-columns: auto minmax(0, 560px) auto; justify-content: start; gap: 3px 10px; font-size: 13px; margin-bottom: 14px; }
.sizes i { display: block; height: 100%; min-width: 1px; background: #8994a3; } .sizes i.ours { background: #103e82; } .sizes span { text-align: right; }
h3 { font-size: 15px; margin: 18px 0 6px; }
</style></head><body>
<h1>Orderings compared by Terrace</h1>
)";

std::string escaped(const std::string& text) {
  std::string result;
  for (const char byte : printable(text)) {
    const bool is_markup = std::string_view("&<>\"'").find(byte) != std::string_view::npos;
    result += is_markup ? "&#" + std::to_string(int{byte}) + ";" : std::string(1, byte);
  }
  return result;
}

/// `content` is markup already.
std::string element(const std::string& tag, const std::string& content, const std::string& kind = "") {
  return "<" + tag + (kind.empty() ? "" : " class=\"" + kind + "\"") + ">" + content + "</" + tag + ">";
}

std::string table_of(const Grid& grid, const std::string& highlighted) {
  std::string rows;
  for (const auto& row : grid) {
    std::string cells;
    for (const std::string& cell : row)
      cells += element(&row == &grid.front() ? "th" : "td", escaped(with_separators(cell)));
    rows += element("tr", cells, row.front() == highlighted ? "best" : "") + "\n";
  }
  return element("div", element("table", rows), "scroll");
}

std::string advice_box(const Advice& advice) {
  std::string content;
  for (const std::string& sentence : advice.sentences) content += element("p", escaped(sentence));
  for (const auto& [user, setting] : advice.lines)
    content += element("p", user + ": " + element("code", escaped(setting)));
  return element("div", content, "advice");
}

std::string entries_in(const Result& result) {
  return with_separators(std::to_string(result.factor.nonzeros));
}

/// The pictures show where the entries are, but a pixel holds too many of them to show how many. These bars
/// do.
std::string factor_sizes(const Comparison& comparison) {
  std::int64_t most = 1;
  for (const Result& result : comparison.results) most = std::max(most, result.factor.nonzeros);
  std::string bars;
  for (const Result& result : comparison.results) {
    const std::string width =
        fixed(100.0 * static_cast<double>(result.factor.nonzeros) / static_cast<double>(most), 1);
    const std::string bar = std::string("<i class=\"") + (result.contender->is_ours ? "ours" : "") +
                            "\" style=\"width: " + width + "%\"></i>";
    bars += element("b", result.contender->name) + element("div", bar) + element("span", entries_in(result)) +
            "\n";
  }
  return element("h3", "Entries in the factor L") + element("div", bars, "sizes");
}

std::string figure_of(const Result& result, const Graph& graph) {
  const std::string& name = result.contender->name;
  const Patterns patterns = binned_patterns(graph, result.permutation, kBins);
  const auto image = [&](const char* what, const BinnedPattern& pattern) {
    return std::string("<img alt=\"") + what + " under " + name + "\" src=\"" +
           picture_of(pattern, graph.size()) + "\">";
  };
  const std::string caption = element("b", name) + ": " + entries_in(result) + " entries in L";
  return element("figure",
                 element("figcaption", caption) + image("A", patterns.matrix) + image("L", patterns.factor)) +
         "\n";
}

std::string pictures_of(const Comparison& comparison, const Graph& graph) {
  constexpr std::int64_t kRowsPerDrawnBand = 10;  // A narrower band is only a diagonal line.
  std::string figures;
  std::string bands;
  for (const Result& result : comparison.results) {
    if (kRowsPerDrawnBand * result.band.bandwidth > graph.size()) {
      figures += figure_of(result, graph);
    } else {
      bands += (bands.empty() ? "" : ", ") + result.contender->name;
    }
  }
  if (figures.empty()) return "";
  std::string text = "Each pair shows the reordered matrix A and its factor L. Darker is fuller, and " +
                     element("span", "orange", "separator") + " marks the top separators.";
  if (!bands.empty())
    text += " Not drawn, since all entries lie in a band along the diagonal: " + bands + ".";
  return element("h3", "Where the entries are") + element("p", text, "quiet") +
         element("div", figures, "patterns");
}

}  // namespace

void Report::add(const Comparison& comparison, const Graph& graph) {
  const bool is_direct = !comparison.solver->is("ilu");
  std::string content = element("h2", escaped(comparison.file)) +
                        element("p", description_of(comparison, true), "quiet") +
                        advice_box(advise(comparison));
  if (!comparison.lu_results.empty()) {
    const LuResult* best = recommended_lu(comparison);
    content += element("div", table_of(lu_figures_of(comparison), best == nullptr ? "" : best->solver->name),
                       "figures");
  }
  const Result& best = recommended(comparison);
  const std::string table = table_of(figures_of(comparison), best.has_failed ? "" : best.contender->name);
  content += element("div", is_direct ? table + chart_of(comparison) : table, "figures");
  std::string notes;
  for (const std::string& note : comparison.notes) notes += element("li", escaped(note));
  if (!notes.empty()) content += element("ul", notes, "quiet");
  if (is_direct && graph.size() > 0) content += factor_sizes(comparison) + pictures_of(comparison, graph);
  sections_ += element("section", content) + "\n";
}

void Report::add_failure(const std::string& file, const std::string& cause) {
  sections_ +=
      element("section", element("h2", escaped(file)) + element("p", escaped(cause), "error")) + "\n";
}

std::string Report::page(const std::vector<Comparison>& batch) const {
  std::string html = kHead + sections_;
  if (batch.size() > 1) {
    const Means means = geometric_means(batch);
    html += element("section", element("h2", means.caption) + table_of(means.grid, ""));
  }
  return html + "</body></html>\n";
}

}  // namespace terrace::compare
