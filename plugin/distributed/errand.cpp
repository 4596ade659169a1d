#include "distributed/errand.hpp"

#include <cstring>

#include "elimination/halo_numbers.hpp"
#include "support/parallel.hpp"

namespace terrace::detail {
namespace {

/// Where one rank's members of a group stand among what the home has received, and what it will send back.
struct Slice {
  const Vertex* rows;
  Vertex members;
  Offset arcs;
  Offset first_reply;
};

struct Header {
  Offset members;
  Offset arcs;
};
constexpr Offset kHeaderLength = sizeof(Header) / sizeof(Vertex);
/// Before a member's notes and arcs stand its degree and weight.
constexpr Offset kFixedFields = 2;

/// The groups in the order in which they travel.
std::vector<int> by_home(const std::vector<int>& homes) {
  std::vector<int> groups(homes.size());
  std::iota(groups.begin(), groups.end(), 0);
  std::stable_sort(groups.begin(), groups.end(),
                   [&](int one, int other) { return homes[one] < homes[other]; });
  return groups;
}

/// Turns the labels into what an arc is sent as: its target's number in the group, or the label's complement.
void number_members(const GraphShare& graph, Errand& errand) {
  Counts firsts(errand.homes.size());
  for (int group = 0; group < errand.groups.count(); ++group) firsts[group] = errand.groups[group].size();
  graph.ranks().sum_before(firsts);
  for (Vertex& label : errand.labels) label = ~label;
  for (int group = 0; group < errand.groups.count(); ++group) {
    for (const Vertex member : errand.groups[group])
      errand.labels[member] = static_cast<Vertex>(firsts[group]++);
  }
  graph.update_ghosts(errand.labels);
}

Vertex* pack_group(const GraphView& view, const Errand& errand, int group, Vertex* start) {
  const Vertex* codes = errand.labels.data();
  Header header{errand.groups[group].size(), 0};
  Vertex* end = start + kHeaderLength;
  for (const Vertex member : errand.groups[group]) {
    Vertex& degree = *end++;
    *end++ = view.weights[member];
    for (const Vertex* note : errand.notes) *end++ = note[member];
    const Vertex* first = end;
    for (const Vertex neighbor : view.neighbors(member)) {
      *end = codes[neighbor];
      end += static_cast<int>(neighbor != member);
    }
    header.arcs += degree = static_cast<Vertex>(end - first);
  }
  std::memcpy(start, &header, sizeof header);
  return end;
}

Parcels<Vertex> pack(const GraphShare& graph, const Errand& errand) {
  const GraphView view = graph.view();
  Offset room = kHeaderLength * errand.groups.count();
  for (const Vertex member : errand.groups.members())
    room += kFixedFields + count_of(errand.notes) + view.degree(member);
  Parcels<Vertex> parcels{Buffer<Vertex>(room), {0}};
  Vertex* end = parcels.items.data();
  for (const int group : by_home(errand.homes)) {
    parcels.starts.resize(errand.homes[group] + 1, end - parcels.items.data());
    end = pack_group(view, errand, group, end);
  }
  parcels.starts.resize(graph.ranks().count() + 1, end - parcels.items.data());
  return parcels;
}

/// By own group and then by rank. Also makes room for the `replies`.
std::vector<std::vector<Slice>> find_slices(Parcels<Vertex>& received, int group_count, Offset note_count,
                                            Parcels<Vertex>& replies) {
  std::vector<std::vector<Slice>> slices(group_count);
  Offset reply = 0;
  for (int rank = 0; rank + 1 < count_of(received.starts); ++rank) {
    replies.starts.push_back(reply);
    const Vertex* next = received[rank].data();
    for (std::vector<Slice>& own : slices) {
      Header header{};
      std::memcpy(&header, next, sizeof header);
      own.push_back({next + kHeaderLength, static_cast<Vertex>(header.members), header.arcs, reply});
      next += kHeaderLength + header.members * (kFixedFields + note_count) + header.arcs;
      reply += header.members * note_count;
    }
  }
  replies.starts.push_back(reply);
  replies.items.resize(reply);
  return slices;
}

class Unpacker {
 public:
  Unpacker(int group, const std::vector<Slice>& slices, int note_count) {
    Offset arcs = 0;
    for (const Slice& slice : slices) {
      result_.inner_count += slice.members;
      arcs += slice.arcs;
    }
    result_.group = group;
    result_.graph = LocalGraph(result_.inner_count, arcs);
    result_.notes.assign(note_count, Buffer<Vertex>(result_.inner_count));
    outer_numbers_.reset(0);
    for (const Slice& slice : slices) read(slice);
  }

  Gathering finish() {
    LocalGraph& graph = result_.graph;
    const auto rows = Parcels<Vertex>::of(count_of(result_.outer_labels), [&](const auto& post) {
      for (const auto& [outer, inner] : contacts_) post(outer, inner);
    });
    graph.targets.resize(arc_);
    graph.targets.insert(graph.targets.end(), rows.items.begin(), rows.items.end());
    graph.offsets.reserve(graph.offsets.size() + result_.outer_labels.size());
    for (auto end = rows.starts.begin() + 1; end != rows.starts.end(); ++end)
      graph.offsets.push_back(arc_ + *end);
    graph.weights.insert(graph.weights.end(), result_.outer_labels.size(), 1);
    return std::move(result_);
  }

 private:
  void read(const Slice& slice) {
    LocalGraph& graph = result_.graph;
    const Vertex* next = slice.rows;
    for (const Vertex end = member_ + slice.members; member_ < end; graph.offsets[++member_] = arc_) {
      const Vertex degree = *next++;
      graph.weights[member_] = *next++;
      for (Buffer<Vertex>& note : result_.notes) note[member_] = *next++;
      for (const Vertex code : VertexSpan(next, next + degree)) {
        if (code >= 0) {
          graph.targets[arc_++] = code;
        } else {
          touch(~code);
        }
      }
      next += degree;
    }
  }

  void touch(Vertex label) {
    Vertex& outer = outer_numbers_[label];
    if (outer == kNoVertex) {
      outer = count_of(result_.outer_labels);
      result_.outer_labels.push_back(label);
      last_contact_.push_back(kNoVertex);
    }
    if (std::exchange(last_contact_[outer], member_) == member_) return;
    result_.graph.targets[arc_++] = result_.inner_count + outer;
    contacts_.emplace_back(outer, member_);
  }

  Gathering result_;
  Vertex member_ = 0;
  Offset arc_ = 0;
  HaloNumbers outer_numbers_;
  VertexList last_contact_;                   ///< By outer vertex.
  List<std::pair<Vertex, Vertex>> contacts_;  ///< Of an outer vertex with an inner one.
};

void write_replies(const Gathering& gathering, const std::vector<Slice>& slices, Vertex* replies) {
  Vertex member = 0;
  for (const Slice& slice : slices) {
    Vertex* reply = replies + slice.first_reply;
    for (const Vertex end = member + slice.members; member < end; ++member) {
      for (const Buffer<Vertex>& note : gathering.notes) *reply++ = note[member];
    }
  }
}

}  // namespace

void Errand::run(const GraphShare& graph, const std::function<void(Gathering&)>& work) {
  Ranks& ranks = graph.ranks();
  number_members(graph, *this);
  Parcels<Vertex> received = pack(graph, *this);
  labels = Buffer<Vertex>();
  received = ranks.exchange(std::move(received));
  std::vector<int> own_groups;
  for (int group = 0; group < groups.count(); ++group) {
    if (homes[group] == ranks.own()) own_groups.push_back(group);
  }
  Parcels<Vertex> replies;
  const auto slices = find_slices(received, count_of(own_groups), count_of(notes), replies);
  run_in_team(own_groups.empty() ? 1 : threads, [&] {
    for_each_task(count_of(own_groups), threads > 1, [&](int index) {
      Unpacker unpacker(own_groups[index], slices[index], count_of(notes));
      if (own_groups.size() == 1) received.items = Buffer<Vertex>();
      Gathering gathering = unpacker.finish();
      work(gathering);
      write_replies(gathering, slices[index], replies.items.data());
    });
  });
  received = {};
  replies = ranks.exchange(std::move(replies));
  const Vertex* reply = replies.items.data();
  for (const int group : by_home(homes)) {
    for (const Vertex member : groups[group]) {
      for (Vertex* note : notes) note[member] = *reply++;
    }
  }
}

}  // namespace terrace::detail
