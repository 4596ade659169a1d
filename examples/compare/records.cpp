#include "compare/records.hpp"

#include <nlohmann/json.hpp>

#include "compare/advice.hpp"

namespace terrace::compare {
namespace {

using Json = nlohmann::ordered_json;

Json record_of(const Result& result, const std::string& name, double total_seconds) {
  const auto if_solved = [&](auto Factorization::*figure) {
    return result.solved ? Json((*result.solved).*figure) : Json();
  };
  return {{"ordering", name},
          {"nnz_l", result.factor.nonzeros},
          {"flops", result.factor.flops},
          {"bandwidth", result.band.bandwidth},
          {"profile", result.band.profile},
          {"rms_wavefront", result.band.rms_wavefront},
          {"ordering_seconds", result.ordering_seconds},
          {"factor_seconds", if_solved(&Factorization::seconds)},
          {"residual", if_solved(&Factorization::residual)},
          {"solver_nnz_l", if_solved(&Factorization::nonzeros)},
          {"total_seconds", result.solved ? Json(total_seconds) : Json()},
          {"iterations", if_solved(&Factorization::iterations)},
          {"failed", result.has_failed}};
}

/// A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text.
std::string csv_text(std::string text) {
  if (text.find_first_of("=+-@\t\r") == 0) text.insert(0, "'");
  if (text.find_first_of(",;\"\t\r\n") == std::string::npos) return text;
  std::string cell = "\"";
  for (const char byte : text) cell.append(byte == '"' ? 2 : 1, byte);
  return cell + '"';
}

}  // namespace

std::string csv_header() {
  std::string line = "file,n,edges";
  const Json record = record_of({}, "", 0);
  for (const auto& field : record.items()) line += "," + field.key();
  return line + "\n";
}

std::string as_csv(const Comparison& comparison) {
  std::string text;
  for (const Result& result : comparison.results) {
    text += csv_text(comparison.file) + "," + std::to_string(comparison.size) + "," +
            std::to_string(comparison.edges);
    for (const Json& value : record_of(result, result.contender->name, comparison.total_seconds(result))) {
      const std::string cell = value.is_string() ? value.get<std::string>() : value.dump();
      text += "," + (cell == "null" ? "" : cell);
    }
    text += '\n';
  }
  return text;
}

std::string as_json(const std::vector<Comparison>& batch) {
  Json list = Json::array();
  for (const Comparison& comparison : batch) {
    Json results = Json::array();
    for (const Result& result : comparison.results)
      results.push_back(record_of(result, result.contender->name, comparison.total_seconds(result)));
    const Result& best = recommended(comparison);
    list.push_back({{"file", comparison.file},
                    {"n", comparison.size},
                    {"edges", comparison.edges},
                    {"recommended", best.has_failed ? Json() : Json(best.contender->name)},
                    {"results", results}});
    for (const auto& [solver, solved] : comparison.lu_results) {
      const LuResult* best_lu = recommended_lu(comparison);
      list.back()["recommended_lu"] = best_lu == nullptr ? Json() : Json(best_lu->solver->name);
      list.back()["lu"].push_back({{"ordering", solver->name},
                                   {"nnz_lu", solved.nonzeros},
                                   {"seconds", solved.seconds},
                                   {"residual", solved.residual},
                                   {"failed", solved.has_failed()}});
    }
  }
  return list.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace terrace::compare
