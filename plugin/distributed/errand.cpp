#include "distributed/errand.hpp"

#include <cstring>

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

/// Frees `received` as soon as it is read, if there is one.
Gathering unpack(int group, const std::vector<Slice>& slices, int note_count, Buffer<Vertex>* received) {
  Vertex count = 0;
  Offset arcs = 0;
  for (const Slice& slice : slices) {
    count += slice.members;
    arcs += slice.arcs;
  }
  LabelledSubgraphBuilder builder(count, arcs);
  std::vector<Buffer<Vertex>> notes(note_count, Buffer<Vertex>(count));
  Vertex member = 0;
  for (const Slice& slice : slices) {
    const Vertex* next = slice.rows;
    for (const Vertex end = member + slice.members; member < end; ++member) {
      const Vertex degree = *next++;
      const Weight weight = *next++;
      for (Buffer<Vertex>& note : notes) note[member] = *next++;
      for (const Vertex* last = next + degree; next != last; ++next) builder.add_arc(*next);
      builder.end_row(weight);
    }
  }
  if (received != nullptr) *received = Buffer<Vertex>();
  return {builder.finish(), group, std::move(notes)};
}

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
      Gathering gathering = unpack(own_groups[index], slices[index], count_of(notes),
                                   own_groups.size() == 1 ? &received.items : nullptr);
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
