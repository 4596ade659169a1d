#pragma once

#include "base/support/buffer.hpp"

namespace terrace::detail {

/// Many vertex lists in one array: components, supervariables or cliques.
class VertexSets {
 public:
  VertexSets() = default;
  /// `ends` holds, for each set, the index after its last member.
  VertexSets(VertexList members, std::vector<Offset> ends)
      : members_(std::move(members)), ends_(std::move(ends)) {}

  /// Set k holds the vertices labelled k, in increasing order.
  static VertexSets from_labels(VertexSpan labels, Vertex count) {
    std::vector<Offset> ends(count + Offset{1});
    for (const Vertex label : labels) ++ends[label + 1];
    for (Vertex label = 0; label < count; ++label) ends[label + 1] += ends[label];
    VertexList members(labels.size());
    for (Vertex vertex = 0; vertex < count_of(labels); ++vertex) members[ends[labels[vertex]]++] = vertex;
    ends.pop_back();
    return {std::move(members), std::move(ends)};
  }

  /// Adds to the set that the next close() ends.
  void add(Vertex vertex) { members_.push_back(vertex); }
  void close() { ends_.push_back(static_cast<Offset>(members_.size())); }

  void add_set(VertexSpan members) {
    members_.insert(members_.end(), members.begin(), members.end());
    close();
  }

  void append(const VertexSets& other) {
    const auto shift = static_cast<Offset>(members_.size());
    members_.insert(members_.end(), other.members_.begin(), other.members_.end());
    for (const Offset end : other.ends_) ends_.push_back(end + shift);
  }

  [[nodiscard]] Vertex count() const { return count_of(ends_); }
  VertexSpan operator[](Vertex set) const {
    return {members_.data() + (set == 0 ? 0 : ends_[set - 1]), members_.data() + ends_[set]};
  }
  Span<Vertex> editable(Vertex set) {
    return {members_.data() + (set == 0 ? 0 : ends_[set - 1]), members_.data() + ends_[set]};
  }
  /// The members of all sets, set after set.
  [[nodiscard]] const VertexList& members() const { return members_; }
  VertexList& members() { return members_; }

 private:
  VertexList members_;
  std::vector<Offset> ends_;
};

}  // namespace terrace::detail
