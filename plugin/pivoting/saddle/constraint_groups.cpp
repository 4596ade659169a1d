#include "pivoting/saddle/constraint_groups.hpp"

namespace terrace::detail {
namespace {

/// An edge frees a root only if it acts on the root with at least this strength. The pivot may be as small as
/// the square of the strength, so a lower limit would save fill but lose digits.
constexpr double kLeastStrength = 0.01;

}  // namespace

ConstraintGroups::ConstraintGroups(Vertex count) : ground_(count), nodes_(count + Offset{1}) {
  for (Vertex vertex = 0; vertex < count; ++vertex) nodes_[vertex].parent = vertex;
  nodes_.back().parent = ground_;
}

VertexSpan ConstraintGroups::eliminate(Span<const Coupling> column, bool single_rows) {
  freed_.clear();
  if (single_rows && !column.empty() && column.size() <= 2)
    join(end_of(column[0]), column.size() == 2 ? end_of(column[1]) : End{ground_, 0});
  for (const Coupling& coupling : column) {
    const Vertex root = end_of(coupling).root;
    if (root != ground_ && --nodes_[root].missing == 0) freed_.push_back(root);
  }
  return freed_;
}

ConstraintGroups::End ConstraintGroups::end_of(const Coupling& coupling) {
  End end{coupling.constraint, coupling.strength};
  while (nodes_[end.root].parent != end.root) {
    Node& node = nodes_[end.root];
    node.ratio *= nodes_[node.parent].ratio;
    node.parent = nodes_[node.parent].parent;
    end = {node.parent, end.strength * node.ratio};
  }
  return end;
}

/// Frees the root on which the edge acts more strongly, so that y is largest at the root that stays.
void ConstraintGroups::join(End freed, End kept) {
  if (freed.root == kept.root) return;
  if (freed.root == ground_ || (kept.root != ground_ && kept.strength > freed.strength))
    std::swap(freed, kept);
  if (kept.root == ground_) kept.strength = std::max(kept.strength, 1.0);
  // An anchor may be waiting for the root that stays, which must then not inherit a wait for the anchor.
  if (kept.root != ground_ && nodes_[freed.root].is_late && !nodes_[kept.root].is_late) return;
  // Written so that a value that is not finite frees nothing.
  if (!(freed.strength >= kLeastStrength * std::max(kept.strength, 1.0))) return;
  Node& node = nodes_[freed.root];
  node.parent = kept.root;
  node.ratio = kept.strength / freed.strength;
  nodes_[kept.root].missing += node.missing;
  freed_.push_back(freed.root);
}

}  // namespace terrace::detail
