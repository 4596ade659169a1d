#include "distributed/graph/gather_scatter.hpp"

#include <cstring>

#include "base/support/parallel.hpp"
#include "base/support/profile.hpp"

namespace terrace::detail {
namespace {

/// Locates one rank's members of a group in the root's received data, and in the root's replies.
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
/// A packed member starts with two numbers, its degree and its weight. Its fields and arcs follow.
constexpr Offset kMemberHeader = 2;

/// The groups sorted by root, which is the order in which they are sent.
std::vector<int> by_root(const std::vector<int>& roots) {
  std::vector<int> groups(roots.size());
  std::iota(groups.begin(), groups.end(), 0);
  std::stable_sort(groups.begin(), groups.end(),
                   [&](int one, int other) { return roots[one] < roots[other]; });
  return groups;
}

/// Replaces each label by the code that is sent for an arc to that vertex: a member's number in its group, or
/// the bitwise complement of any other vertex's label.
void number_members(const DistributedGraph& graph, GatherScatter& transfer) {
  Counts firsts(transfer.roots.size());
  for (int group = 0; group < transfer.groups.count(); ++group) firsts[group] = transfer.groups[group].size();
  graph.ranks().exclusive_sum(firsts);
  transfer.labels.resize(graph.own_count());
  for (Vertex& label : transfer.labels) label = ~label;
  for (int group = 0; group < transfer.groups.count(); ++group) {
    for (const Vertex member : transfer.groups[group])
      transfer.labels[member] = static_cast<Vertex>(firsts[group]++);
  }
  transfer.labels.resize(graph.local_count());
  graph.update_ghosts(transfer.labels);
}

Vertex* pack_group(const GraphView& view, const GatherScatter& transfer, int group, Vertex* start) {
  const Vertex* codes = transfer.labels.data();
  Header header{transfer.groups[group].size(), 0};
  Vertex* end = start + kHeaderLength;
  for (const Vertex member : transfer.groups[group]) {
    Vertex& degree = *end++;
    *end++ = view.weights[member];
    for (const Vertex* field : transfer.fields) *end++ = field[member];
    const Vertex* first = end;
    for (const Vertex neighbor : view.neighbors(member)) {
      *end = codes[neighbor];
      end += static_cast<int>(neighbor != member) & static_cast<int>(*end != ~GatherScatter::kAbsent);
    }
    header.arcs += degree = static_cast<Vertex>(end - first);
  }
  std::memcpy(start, &header, sizeof header);
  return end;
}

Buckets<Vertex> pack(const DistributedGraph& graph, const GatherScatter& transfer) {
  const PhaseTimer timer(Phase::Copy);
  const GraphView view = graph.view();
  Offset room = kHeaderLength * transfer.groups.count();
  for (const Vertex member : transfer.groups.members())
    room += kMemberHeader + count_of(transfer.fields) + view.degree(member);
  Buckets<Vertex> buckets{Buffer<Vertex>(room), {0}};
  Vertex* end = buckets.items.data();
  for (const int group : by_root(transfer.roots)) {
    buckets.starts.resize(transfer.roots[group] + 1, end - buckets.items.data());
    end = pack_group(view, transfer, group, end);
  }
  buckets.starts.resize(graph.ranks().count() + 1, end - buckets.items.data());
  return buckets;
}

/// Returns the slices by own group and then by sending rank. Also allocates the `replies`.
std::vector<std::vector<Slice>> find_slices(Buckets<Vertex>& received, int group_count, Offset field_count,
                                            Buckets<Vertex>& replies) {
  std::vector<std::vector<Slice>> slices(group_count);
  Offset reply = 0;
  for (int rank = 0; rank + 1 < count_of(received.starts); ++rank) {
    replies.starts.push_back(reply);
    const Vertex* next = received[rank].data();
    for (std::vector<Slice>& own : slices) {
      Header header{};
      std::memcpy(&header, next, sizeof header);
      own.push_back({next + kHeaderLength, static_cast<Vertex>(header.members), header.arcs, reply});
      next += kHeaderLength + header.members * (kMemberHeader + field_count) + header.arcs;
      reply += header.members * field_count;
    }
  }
  replies.starts.push_back(reply);
  replies.items.resize(reply);
  return slices;
}

/// Builds a group from its slices. Unless `received` is null, that buffer is freed once it has been read.
GatheredGroup unpack(int group, const std::vector<Slice>& slices, int field_count, Buffer<Vertex>* received) {
  const PhaseTimer timer(Phase::Copy);
  Vertex count = 0;
  Offset arcs = 0;
  for (const Slice& slice : slices) {
    count += slice.members;
    arcs += slice.arcs;
  }
  LabelledSubgraphBuilder builder(count, arcs);
  std::vector<Buffer<Vertex>> fields(field_count, Buffer<Vertex>(count));
  Vertex member = 0;
  for (const Slice& slice : slices) {
    const Vertex* next = slice.rows;
    for (const Vertex end = member + slice.members; member < end; ++member) {
      const Vertex degree = *next++;
      const Weight weight = *next++;
      for (Buffer<Vertex>& field : fields) field[member] = *next++;
      for (const Vertex* last = next + degree; next != last; ++next) builder.add_arc(*next);
      builder.end_row(weight);
    }
  }
  if (received != nullptr) *received = Buffer<Vertex>();
  return {builder.finish(), group, std::move(fields)};
}

void write_replies(const GatheredGroup& gathered, const std::vector<Slice>& slices, Vertex* replies) {
  Vertex member = 0;
  for (const Slice& slice : slices) {
    Vertex* reply = replies + slice.first_reply;
    for (const Vertex end = member + slice.members; member < end; ++member) {
      for (const Buffer<Vertex>& field : gathered.fields) *reply++ = field[member];
    }
  }
}

Buckets<Vertex> gather_groups(const DistributedGraph& graph, GatherScatter& transfer) {
  number_members(graph, transfer);
  Buckets<Vertex> packed = pack(graph, transfer);
  transfer.labels = Buffer<Vertex>();
  return graph.ranks().exchange(std::move(packed));
}

/// Calls `work` on each group whose root is `rank`, and returns the fields that are to be sent back.
template <class Work>
Buckets<Vertex> work_on_groups(int rank, const GatherScatter& transfer, Buckets<Vertex> received,
                               const Work& work) {
  std::vector<int> own_groups;
  for (int group = 0; group < transfer.groups.count(); ++group) {
    if (transfer.roots[group] == rank) own_groups.push_back(group);
  }
  Buckets<Vertex> replies;
  const int field_count = count_of(transfer.fields);
  const auto slices = find_slices(received, count_of(own_groups), field_count, replies);
  run_in_team(own_groups.empty() ? 1 : transfer.threads, [&] {
    for_each_task(count_of(own_groups), transfer.threads > 1, [&](int index) {
      GatheredGroup gathered = unpack(own_groups[index], slices[index], field_count,
                                      own_groups.size() == 1 ? &received.items : nullptr);
      work(gathered);
      write_replies(gathered, slices[index], replies.items.data());
    });
  });
  return replies;
}

void scatter_replies(Ranks& ranks, const GatherScatter& transfer, Buckets<Vertex> replies) {
  replies = ranks.exchange(std::move(replies));
  const Vertex* reply = replies.items.data();
  for (const int group : by_root(transfer.roots)) {
    for (const Vertex member : transfer.groups[group]) {
      for (Vertex* field : transfer.fields) field[member] = *reply++;
    }
  }
}

}  // namespace

void GatherScatter::run(const DistributedGraph& graph, const std::function<void(GatheredGroup&)>& work) {
  run_together(graph, {this, this + 1}, [&](int /*index*/, GatheredGroup& group) { work(group); });
}

void run_together(const DistributedGraph& graph, Span<GatherScatter> transfers,
                  const std::function<void(int, GatheredGroup&)>& work) {
  std::vector<Buckets<Vertex>> buckets;
  for (GatherScatter& transfer : transfers) buckets.push_back(gather_groups(graph, transfer));
  for (int index = 0; index < count_of(transfers); ++index) {
    buckets[index] = work_on_groups(graph.ranks().own(), transfers[index], std::move(buckets[index]),
                                    [&](GatheredGroup& group) { work(index, group); });
  }
  for (int index = 0; index < count_of(transfers); ++index)
    scatter_replies(graph.ranks(), transfers[index], std::move(buckets[index]));
}

}  // namespace terrace::detail
