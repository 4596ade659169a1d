#include "base/graph/labelled_subgraph.hpp"

#include "base/graph/vertex_sets.hpp"

namespace terrace::detail {

LabelledSubgraphBuilder::LabelledSubgraphBuilder(Vertex inner_count, Offset most_arcs)
    : result_{inner_count, LocalGraph(inner_count, most_arcs), {}} {
  outer_numbers_.reset(0);
}

void LabelledSubgraphBuilder::touch(Vertex label) {
  Vertex& outer = outer_numbers_[label];
  if (outer == kNoVertex) {
    outer = count_of(result_.outer_labels);
    result_.outer_labels.push_back(label);
    last_contact_.push_back(kNoVertex);
  }
  if (std::exchange(last_contact_[outer], row_) == row_) return;
  result_.graph.targets[arc_++] = result_.inner_count + outer;
  contact_outers_.push_back(outer);
  contact_rows_.push_back(row_);
}

void LabelledSubgraphBuilder::end_row(Weight weight) {
  LocalGraph& graph = result_.graph;
  const Span<Vertex> row(&graph.targets[graph.offsets[row_]], &graph.targets[arc_]);
  if (!std::is_sorted(row.begin(), row.end())) std::sort(row.begin(), row.end());
  graph.weights[row_] = weight;
  graph.offsets[++row_] = arc_;
}

LabelledSubgraph LabelledSubgraphBuilder::finish() {
  LocalGraph& graph = result_.graph;
  const VertexSets contacts = VertexSets::from_labels(contact_outers_, count_of(result_.outer_labels));
  graph.targets.resize(arc_);
  graph.targets.resize(arc_ + count_of(contact_rows_));
  graph.offsets.reserve(graph.offsets.size() + result_.outer_labels.size());
  for (Vertex outer = 0; outer < contacts.count(); ++outer) {
    for (const Vertex contact : contacts[outer]) graph.targets[arc_++] = contact_rows_[contact];
    graph.offsets.push_back(arc_);
  }
  graph.weights.insert(graph.weights.end(), result_.outer_labels.size(), 1);
  return std::move(result_);
}

}  // namespace terrace::detail
