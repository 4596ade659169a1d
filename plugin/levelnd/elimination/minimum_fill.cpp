// The fill is never written out. An eliminated vertex stays as an element, which lists the clique that it
// left, and each variable lists its elements and then the variables that no element covers. On the path
// a - b - c - d:
//
//   start          a: b      b: a c      c: b d      d: c
//   eliminate b    B = {a, c}    a: B    c: B d      d: c
//   eliminate c    C = {a, d}, which absorbs B       a: C    d: C
//
// The front of a pivot is the union of its elements and variables, and is the pattern of its column.
//
// Between pivots:
// - Two live variables are neighbours in the filled graph exactly if one lists the other or both are in one
//   live element. Counts rest on this alone, so they are exact; degrees only choose the pivots.
// - A variable lists all its live elements, except those in its backlog. It may also list dead entries.
// - No list grows beyond its first length: a new element replaces the pivot or an element that it absorbed.
// - An element's weight is that of its live members.
#include "levelnd/elimination/minimum_fill.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/graph/row_batch.hpp"
#include "base/support/assertion.hpp"
#include "base/support/profile.hpp"
#include "base/symbolic/column_cost.hpp"

namespace terrace::detail {
namespace {

/// Scores within 2^-5 of each other may tie. Each further bit doubles the queue.
constexpr unsigned kFractionBits = 5;
constexpr BucketQueue::Key kScoreLimit = 64U << kFractionBits;

/// A front may take in one further pivot for each kFrontPerChainedPivot of its variables, until it has grown
/// by the share kMostChainGrowth. More pivots save more updates, but are chosen by staler scores.
constexpr Vertex kFrontPerChainedPivot = 48;
constexpr double kMostChainGrowth = 0.02;

/// A list is long above this length and this many times the mean.
constexpr Offset kLeastLongList = 48;
constexpr Offset kLongListFactor = 4;
/// A long list is updated once it has one postponed element for each kEntriesPerPostponed entries, or the
/// front is kFrontPerEntry times as long as the list. Waiting longer is quicker, but makes degrees less
/// exact.
constexpr Offset kEntriesPerPostponed = 16;
constexpr Vertex kFrontPerEntry = 4;

}  // namespace

// Variables are numbered: the vertices to order, the boundary, then one stand-in for each given clique.
// A stand-in is adjacent to its clique, so eliminating it first recreates that fill.
Elimination MinimumFill::eliminate(const VertexSets& stages, const VertexSets& cliques, Depth depth) {
  const PhaseTimer timer(Phase::Greedy);
  build_lists(stages.members(), cliques, depth);
  start_variables(stages);

  Elimination result;
  result.order.reserve(free_count_);
  for (Vertex stand_in = count_of(global_); stand_in < count_of(variables_); ++stand_in) {
    eliminate_pivot(stand_in, result.order);
  }
  for (Vertex stage = 0; stage < stages.count(); ++stage) {
    open_stage(count_of(stages[stage]));
    for (Vertex pivot = queue_.pop(); pivot != kNoVertex; pivot = queue_.pop())
      eliminate_pivot(pivot, result.order);
  }
  TERRACE_ASSERT(count_of(result.order) == free_count_);
  result.flops = flops_;
  if (!paths_.empty()) result.path = *std::max_element(paths_.begin(), paths_.end());
  collect_cliques(result.cliques);
  return result;
}

Vertex MinimumFill::number_of(Vertex vertex) {
  if (local_[vertex] != kNoVertex) return local_[vertex];
  Vertex& number = boundary_numbers_[vertex];
  if (number == kNoVertex) {
    number = count_of(global_);
    global_.push_back(vertex);
    variables_.push_back({});
  }
  return number;
}

// A boundary vertex lists only neighbours that are to be ordered: its own degree is never needed.
void MinimumFill::build_lists(VertexSpan vertices, const VertexSets& cliques, Depth depth) {
  boundary_numbers_.reset(static_cast<Offset>(cliques.members().size()) / 2);
  free_count_ = count_of(vertices);
  global_.assign(vertices.begin(), vertices.end());
  variables_.assign(free_count_, Variable{});
  Offset most_entries = static_cast<Offset>(cliques.members().size());
  for (Vertex index = 0; index < free_count_; ++index) {
    local_[vertices[index]] = index;
    most_entries += graph_.degree(vertices[index]);
  }
  clique_members_.clear();
  for (const Vertex member : cliques.members())
    ++variables_[clique_members_.emplace_back(number_of(member))].element_count;

  // Until the lists are complete, element_count is the number of entries still to come.
  lists_.clear();
  lists_.resize(2 * most_entries + 1);
  complete_lists(cliques, list_free_neighbors(depth));
  for (const Vertex vertex : vertices) local_[vertex] = kNoVertex;
}

/// Fills the lists of the vertices to order and leaves room for all others. Returns where that room ends.
Offset MinimumFill::list_free_neighbors(Depth depth) {
  Offset used = 0;
  for (Vertex index = 0; index < free_count_; ++index) {
    prefetch_rows(graph_, global_.data(), index, free_count_);
    const Offset start = used;
    for (const Vertex neighbor : graph_.neighbors(global_[index])) {
      Vertex number = local_[neighbor];
      if (number == kNoVertex) {
        if (depths_[neighbor] >= depth) continue;
        number = number_of(neighbor);
        ++variables_[number].element_count;
      }
      lists_[used++] = number;
    }
    variables_[index].start = start;
    variables_[index].length = static_cast<Vertex>(used - start);
    used += variables_[index].element_count;
  }
  for (Vertex boundary = free_count_; boundary < count_of(global_); ++boundary) {
    variables_[boundary].start = used;
    used += variables_[boundary].element_count;
  }
  return used;
}

/// Adds the lists of the boundary and the stand-ins, the latter from `used` on.
void MinimumFill::complete_lists(const VertexSets& cliques, Offset used) {
  const auto append = [&](Variable& variable, Vertex entry) {
    lists_[variable.start + variable.length++] = entry;
  };
  for (Vertex index = 0; index < free_count_ && count_of(global_) > free_count_; ++index) {
    const Vertex* list = lists_.data() + variables_[index].start;
    for (const Vertex neighbor : VertexSpan(list, list + variables_[index].length)) {
      if (neighbor >= free_count_) append(variables_[neighbor], index);
    }
  }
  const Vertex* members = clique_members_.data();
  for (Vertex clique = 0; clique < cliques.count(); members += cliques[clique++].size()) {
    Variable stand_in{};
    stand_in.start = used;
    for (const Vertex member : VertexSpan(members, members + cliques[clique].size())) {
      append(stand_in, member);
      append(variables_[member], count_of(variables_));
    }
    used += stand_in.length;
    variables_.push_back(stand_in);
  }
}

void MinimumFill::start_variables(const VertexSets& stages) {
  const Vertex count = count_of(variables_);
  stage_of_.clear();
  for (Vertex stage = 0; stage < stages.count(); ++stage)
    stage_of_.insert(stage_of_.end(), stages[stage].size(), stage);
  stage_of_.resize(count, kNoVertex);
  open_count_ = 0;
  weights_.assign(count, 1);
  elements_.resize(count);
  marks_.assign(count, 0);
  paths_.assign(count, 0);
  front_.resize(count + Offset{1});
  pivots_.clear();
  members_used_ = 0;
  mark_ = 0;
  stamp_ = 1;
  flops_ = 0;
  remaining_weight_ = 0;
  for (Vertex index = 0; index < count_of(global_); ++index) {
    remaining_weight_ += weights_[index] = graph_.weights[global_[index]];
    variables_[index].element_count = 0;
    variables_[index].next_member = index;
  }
  Offset entries = 0;
  Vertex longest = 0;
  for (const Variable& variable : variables_) {
    entries += variable.length;
    longest = std::max(longest, variable.length);
  }
  long_list_ =
      static_cast<Vertex>(std::max<Offset>(kLeastLongList, kLongListFactor * entries / std::max(count, 1)));
  backlogs_.assign(longest > long_list_ ? count : 0, {});
  postponed_.clear();
  queue_.reset(count, kScoreLimit);
  for (Vertex index = 0; index < free_count_; ++index) {
    Variable& variable = variables_[index];
    std::int64_t degree = 0;
    for (Vertex entry = 0; entry < variable.length; ++entry)
      degree += weights_[lists_[variable.start + entry]];
    variable.degree = static_cast<Weight>(std::min<std::int64_t>(degree, remaining_weight_));
  }
}

void MinimumFill::open_stage(Vertex size) {
  for (const Vertex end = open_count_ + size; open_count_ < end; ++open_count_) {
    const Weight weight = weights_[open_count_];
    if (weight > 0) queue_.update(open_count_, score(variables_[open_count_].degree, 0, weight));
  }
}

void MinimumFill::eliminate_pivot(Vertex pivot, VertexList& order) {
  const bool is_stand_in = pivot >= free_count_;
  Weight width = is_stand_in ? 0 : weights_[pivot];
  const double flops_before = flops_;
  front_size_ = 0;
  path_below_ = 0;
  Weight front_weight = gather_front(pivot);
  if (is_stand_in) {
    // The degrees so far do not count the stand-in's clique, so they are not valid upper bounds.
    for (Vertex index = 0; index < front_size_; ++index) variables_[front_[index]].degree = remaining_weight_;
  } else {
    append_members(pivot, order);
    if (front_size_ >= kFrontPerChainedPivot) {
      flops_ += supernode_flops(width, front_weight);
      remaining_weight_ -= std::exchange(width, 0);
      chain_pivots(front_weight, order);
    }
  }
  postponed_variables_.clear();
  if (!backlogs_.empty()) postpone_long_lists(pivot);
  measure_elements();

  Vertex kept = 0;
  for (Vertex index = 0; index < front_size_; ++index) {
    const Vertex variable = front_[index];
    if (update_lists(variable, pivot) || variable >= free_count_) {
      front_[kept++] = variable;
      continue;
    }
    // It has no neighbour outside the front, so it follows the pivot without further fill.
    width -= weights_[variable];
    front_weight += weights_[variable];
    weights_[variable] = 0;
    queue_.remove(variable);
    append_members(variable, order);
  }
  front_size_ = kept;
  stamp_ += remaining_weight_ + std::int64_t{1};
  remaining_weight_ -= width;
  flops_ += supernode_flops(width, front_weight);
  paths_[pivot] = path_below_ + static_cast<float>(flops_ - flops_before);

  merge_indistinguishable();
  for (const Vertex variable : postponed_variables_) front_[front_size_++] = variable;
  store_front(pivot, front_weight);
}

// The update after a pivot reads the lists of its whole front. So if the front is large, further pivots from
// within it are eliminated at once, chosen by their old scores, and one update serves them all.
void MinimumFill::chain_pivots(Weight& front_weight, VertexList& order) {
  const auto most_weight = static_cast<std::int64_t>((1 + kMostChainGrowth) * front_weight);
  std::int64_t seen_weight = front_weight;
  for (Vertex left = front_size_ / kFrontPerChainedPivot; left > 0 && seen_weight <= most_weight; --left) {
    const Vertex pivot = queue_.peek();
    if (pivot == kNoVertex || weights_[pivot] > 0) break;
    queue_.remove(pivot);
    const Weight width = weights_[pivot] = -weights_[pivot];
    const Weight growth = gather_front(pivot);
    seen_weight += growth;
    front_weight += growth - width;
    remaining_weight_ -= width;
    flops_ += supernode_flops(width, front_weight);
    append_members(pivot, order);
  }
  const auto is_gone = [&](Vertex variable) { return weights_[variable] == 0; };
  front_size_ = static_cast<Vertex>(std::remove_if(front_.data(), front_.data() + front_size_, is_gone) -
                                    front_.data());
}

// A hub is in the front of nearly every pivot, and reading its list each time would take quadratic time. So
// new elements are only noted in its backlog until enough have piled up. That makes degrees a little too
// high, but the counts stay exact.
void MinimumFill::postpone_long_lists(Vertex pivot) {
  Vertex kept = 0;
  for (const Vertex variable : VertexSpan(front_.data(), front_.data() + front_size_)) {
    Backlog& backlog = backlogs_[variable];
    const Vertex length = variables_[variable].length;
    if (length > long_list_ &&
        Offset{backlog.count} * kEntriesPerPostponed + front_size_ / kFrontPerEntry < length) {
      postponed_.push_back({pivot, backlog.first});
      backlog = {count_of(postponed_) - 1, backlog.count + 1};
      postponed_variables_.push_back(variable);
      continue;
    }
    if (backlog.count > 0) catch_up(variable);
    front_[kept++] = variable;
  }
  front_size_ = kept;
}

// There is room, because each new element has replaced a variable or an element of this list.
void MinimumFill::catch_up(Vertex variable) {
  Variable& own = variables_[variable];
  Vertex* list = lists_.data() + own.start;
  kept_neighbors_.clear();
  std::copy_if(list + own.element_count, list + own.length, std::back_inserter(kept_neighbors_),
               [&](Vertex neighbor) { return weights_[neighbor] != 0; });
  const auto is_absorbed = [&](Vertex element) { return elements_[element].length == 0; };
  Vertex* end = std::remove_if(list, list + own.element_count, is_absorbed);
  for (Vertex link = std::exchange(backlogs_[variable], {}).first; link != kNoVertex;
       link = postponed_[link].next) {
    if (!is_absorbed(postponed_[link].element)) *end++ = postponed_[link].element;
  }
  own.element_count = static_cast<Vertex>(end - list);
  own.length = static_cast<Vertex>(std::copy(kept_neighbors_.begin(), kept_neighbors_.end(), end) - list);
}

/// Adds the neighbours of the pivot to the front, and returns the weight of the new ones.
Weight MinimumFill::gather_front(Vertex pivot) {
  if (!backlogs_.empty() && backlogs_[pivot].count > 0) catch_up(pivot);
  Weight* weights = weights_.data();
  Vertex* front = front_.data();
  weights[pivot] = 0;
  Vertex size = front_size_;
  Weight total = 0;
  const auto add = [&](const Vertex* first, const Vertex* last) {
    for (const Vertex variable : VertexSpan(first, last)) {
      const Weight weight = weights[variable];
      front[size] = variable;
      size += static_cast<Vertex>(weight > 0);
      total += std::max(weight, 0);
      weights[variable] = std::min(weight, -weight);
    }
  };
  const Variable own = variables_[pivot];
  const Vertex* list = lists_.data() + own.start;
  for (const Vertex index : VertexSpan(list, list + own.element_count)) {
    Element& element = elements_[index];
    add(members_.data() + element.start, members_.data() + element.start + element.length);
    element.length = 0;
    path_below_ = std::max(path_below_, paths_[index]);
  }
  add(list + own.element_count, list + own.length);
  front_size_ = size;
  return total;
}

void MinimumFill::measure_elements() {
  const std::int64_t stamp = stamp_;
  for (const Vertex variable : VertexSpan(front_.data(), front_.data() + front_size_)) {
    const Vertex* list = lists_.data() + variables_[variable].start;
    const Weight negative_weight = weights_[variable];
    for (const Vertex index : VertexSpan(list, list + variables_[variable].element_count)) {
      Element& element = elements_[index];
      const std::int64_t whole = stamp + element.weight;
      element.outside = (element.outside >= stamp ? element.outside : whole) + negative_weight;
    }
  }
}

/// Drops from the variable's list all that the pivot's new element covers, and adds that element. Returns
/// false if the list holds nothing else.
bool MinimumFill::update_lists(Vertex variable, Vertex pivot) {
  Variable& own = variables_[variable];
  Vertex* list = lists_.data() + own.start;
  const Weight* weights = weights_.data();
  std::int64_t degree = 0;
  std::uint32_t hash = 0;
  Vertex kept = 0;
  for (const Vertex index : VertexSpan(list, list + own.element_count)) {
    Element& element = elements_[index];
    const std::int64_t outside = element.outside - stamp_;
    const auto alive = static_cast<Vertex>((outside != 0) & (element.length != 0));
    list[kept] = index;
    kept += alive;
    degree += outside & -std::int64_t{alive};
    hash += static_cast<std::uint32_t>(index & -alive);
    element.length &= -alive;
  }
  const Vertex element_count = kept;
  for (const Vertex neighbor : VertexSpan(list + own.element_count, list + own.length)) {
    const auto alive = static_cast<Vertex>(weights[neighbor] > 0);
    list[kept] = neighbor;
    kept += alive;
    degree += weights[neighbor] & -alive;
    hash += static_cast<std::uint32_t>(neighbor & -alive);
  }
  // There is room: the pivot, or an element that it absorbed, has just left this list.
  TERRACE_ASSERT(variable + 1 == count_of(variables_) || own.start + kept < variables_[variable + 1].start);
  list[kept] = list[element_count];
  list[element_count] = pivot;
  own.element_count = element_count + 1;
  own.length = kept + 1;
  own.degree = static_cast<Weight>(std::min<std::int64_t>(own.degree, degree));
  own.hash = hash;
  return kept != 0;
}

void MinimumFill::merge_indistinguishable() {
  if (front_size_ < 2) return;
  constexpr std::uint32_t kSpread = 0x9E3779B1;
  const auto slots = static_cast<std::uint64_t>(front_size_) * 8;
  if (buckets_.size() < slots) buckets_.resize(slots, kNoVertex);
  const auto bucket_of = [&](const Variable& own) -> Vertex& {
    return buckets_[(std::uint64_t{own.hash * kSpread} * slots) >> 32U];
  };
  Vertex kept = 0;
  for (const Vertex variable : VertexSpan(front_.data(), front_.data() + front_size_)) {
    Variable& own = variables_[variable];
    Vertex& first = bucket_of(own);
    Vertex match = first;
    while (match != kNoVertex && !are_indistinguishable(match, variable))
      match = variables_[match].next_in_bucket;
    if (match == kNoVertex) {
      own.next_in_bucket = std::exchange(first, variable);
      front_[kept++] = variable;
    } else {
      weights_[match] += std::exchange(weights_[variable], 0);
      std::swap(variables_[match].next_member, own.next_member);
      queue_.remove(variable);
    }
  }
  front_size_ = kept;
  for (const Vertex variable : VertexSpan(front_.data(), front_.data() + kept))
    bucket_of(variables_[variable]) = kNoVertex;
}

bool MinimumFill::are_indistinguishable(Vertex one, Vertex other) {
  const Variable& first = variables_[one];
  const Variable& second = variables_[other];
  if (first.hash != second.hash || first.length != second.length) return false;
  if (stage_of_[one] != stage_of_[other]) return false;
  const Vertex* first_list = lists_.data() + first.start;
  const Vertex* second_list = lists_.data() + second.start;
  const std::int64_t mark = ++mark_;
  for (const Vertex entry : VertexSpan(first_list, first_list + first.length)) marks_[entry] = mark;
  return std::all_of(second_list, second_list + second.length,
                     [&](Vertex entry) { return marks_[entry] == mark; });
}

void MinimumFill::store_front(Vertex pivot, Weight front_weight) {
  if (members_used_ + front_size_ > static_cast<Offset>(members_.size())) reclaim_members();
  TERRACE_ASSERT(front_weight ==
                 std::accumulate(front_.data(), front_.data() + front_size_, 0,
                                 [&](Weight sum, Vertex variable) { return sum - weights_[variable]; }));
  elements_[pivot] = {0, members_used_, front_size_, front_weight};
  pivots_.push_back(pivot);
  Vertex* members = members_.data() + members_used_;
  members_used_ += front_size_;
  for (const Vertex variable : VertexSpan(front_.data(), front_.data() + front_size_)) {
    *members++ = variable;
    const Weight weight = weights_[variable] = -weights_[variable];
    if (variable >= free_count_) continue;
    Variable& own = variables_[variable];
    const Weight in_clique = front_weight - weight;
    own.degree = std::min(own.degree, remaining_weight_ - front_weight) + in_clique;
    if (variable < open_count_) queue_.update(variable, score(own.degree, in_clique, weight));
  }
}

/// Squeezes out absorbed elements, and leaves enough room that this happens rarely.
void MinimumFill::reclaim_members() {
  members_used_ = 0;
  Vertex kept = 0;
  for (const Vertex pivot : pivots_) {
    Element& element = elements_[pivot];
    if (element.length == 0) continue;
    std::memmove(&members_[members_used_], &members_[element.start], element.length * sizeof(Vertex));
    element.start = members_used_;
    members_used_ += element.length;
    pivots_[kept++] = pivot;
  }
  pivots_.resize(kept);
  members_.resize(std::max(members_.size(), 2 * (members_used_ + variables_.size())));
}

void MinimumFill::append_members(Vertex variable, VertexList& list) const {
  Vertex member = variable;
  do {
    list.push_back(global_[member]);
    member = variables_[member].next_member;
  } while (member != variable);
}

void MinimumFill::collect_cliques(VertexSets& cliques) const {
  for (const Vertex pivot : pivots_) {
    const Element& element = elements_[pivot];
    if (element.length == 0) continue;
    for (Vertex index = 0; index < element.length; ++index) {
      const Vertex variable = members_[element.start + index];
      if (weights_[variable] > 0) append_members(variable, cliques.members());
    }
    cliques.close();
  }
}

/// Estimates the fill as the pairs of neighbours that are not both in the newest clique. Dividing by the
/// square root of the weight favours large supervariables less than dividing by the weight would, and fills
/// less on most graphs.
BucketQueue::Key MinimumFill::score(Weight degree, Weight in_clique, Weight weight) const {
  const auto all = static_cast<float>(degree);
  const auto covered = static_cast<float>(in_clique);
  const float fill = std::max(0.0F, all * (all - 1) - covered * (covered - 1));
  const auto rows = static_cast<float>(weight);
  return rounded_logarithm(1 + fill / std::sqrt(rows), kFractionBits, kScoreLimit);
}

}  // namespace terrace::detail
