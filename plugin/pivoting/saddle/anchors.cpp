#include "pivoting/saddle/anchors.hpp"

#include "base/support/random.hpp"
#include "pivoting/saddle/trial_elimination.hpp"

namespace terrace::detail {
namespace {

/// Up to this many supports join the trial elimination, in which they make a dense block.
constexpr Vertex kMostTrialSupports = 100;
/// A pivot has vanished if cancellation leaves at most kVanishedPivot of its terms. Rows near the end are
/// cheap to hold back, so they must pass the stricter kSoundPivot, which makes the anchors fix a body firmly.
constexpr double kVanishedPivot = 1e-6;
constexpr double kSoundPivot = 1e-3;
constexpr Vertex kRigidMotions = 6;
/// A support is broad if it touches more than 1 / kBroad of a body's rows.
constexpr Vertex kBroad = 8;

class AnchorSearch {
 public:
  AnchorSearch(const ValuedGraph& matrix, VertexSpan tiers, const Bodies& bodies, const Blocks& blocks)
      : matrix_(matrix),
        tiers_(tiers),
        bodies_(bodies),
        blocks_(blocks),
        trial_(matrix),
        contacts_(matrix.size()) {
    anchors_.is_anchor.resize(matrix.size());
    anchors_.is_exempt.resize(matrix.size());
  }

  Anchors run() {
    for (body_ = 0; body_ < bodies_.count(); ++body_) {
      if (rows().size() > 1 && !supports().empty()) anchor_body();
      anchors_.of_body.close();
    }
    return std::move(anchors_);
  }

 private:
  [[nodiscard]] VertexSpan rows() const { return bodies_.rows[body_]; }
  [[nodiscard]] VertexSpan supports() const { return bodies_.supports[body_]; }

  void anchor_body() {
    count_contacts(rows());
    const Vertex size = count_of(rows());
    const Vertex support_count = count_of(supports());
    if (tiers_[rows()[0]] > 0) {
      // This body consists of constraints. If it has many supports, they are unknowns without a cost term on
      // the diagonal, and do not make up for a lack of rank.
      if (support_count <= std::max(kRigidMotions, size / kBroad))
        add(candidates(), std::min(1 + kAnchorsPerRun * (support_count - 1), (size - support_count + 1) / 2));
    } else if (size > kMostTrialRows) {
      add(candidates(), has_positive_entries() ? size : 1);
    } else {
      add_by_trial();
      if (support_count <= kMostTrialSupports) return exempt_by_trial();
    }
    for (const Vertex support : supports()) {
      if (is_broad(support)) anchors_.is_exempt[support] = 1;
    }
  }

  /// Sets how many of `some_rows` each of the body's supports touches.
  void count_contacts(VertexSpan some_rows) {
    for (const Vertex support : supports()) contacts_[support] = 0;
    for (const Vertex row : some_rows)
      for_each_constraint(row, [&](Vertex support) { ++contacts_[support]; });
  }

  template <class Visit>
  void for_each_constraint(Vertex row, const Visit& visit) const {
    matrix_.for_each_entry_pair(row, [&](const EntryPair& pair) {
      if (pair.is_mutual() && tiers_[pair.neighbor] > tiers_[row]) visit(pair.neighbor);
    });
  }

  [[nodiscard]] bool is_broad(Vertex support) const {
    return contacts_[support] > std::max(1, count_of(rows()) / kBroad);
  }

  /// Whether an off-diagonal entry of the body has the sign of the diagonal. A body without such entries is a
  /// discrete diffusion, and has at most one null vector by the Perron-Frobenius theorem.
  [[nodiscard]] bool has_positive_entries() const {
    return std::any_of(rows().begin(), rows().end(), [&](Vertex row) {
      bool found = false;
      matrix_.for_each_entry_pair(row, [&](const EntryPair& pair) {
        found = found || (bodies_.body_of[pair.neighbor] == body_ && pair.entry * matrix_.diagonal(row) > 0);
      });
      return found;
    });
  }

  /// The candidates for anchors, best first. They are spread over the body's last rows in the order, which
  /// form a separator and so cost little to hold back. Rows that would make a support wait are avoided.
  [[nodiscard]] VertexList candidates() const {
    // A body has no more null vectors than supports.
    const Vertex runs = std::min(2 * std::min(count_of(supports()), kMostRuns) - 1, kMostRuns);
    VertexList spare;
    VertexList needed;
    for (auto place = rows().size(); place-- > 0;) {
      bool is_needed = false;
      for_each_constraint(rows()[place],
                          [&](Vertex support) { is_needed = is_needed || !is_broad(support); });
      (is_needed ? needed : spare).push_back(rows()[place]);
    }
    const bool has_enough = count_of(spare) >= runs * kAnchorsPerRun;
    const VertexList& pool = has_enough ? spare : needed;
    VertexList chosen = has_enough ? VertexList() : spare;
    const Vertex window =
        std::min(count_of(pool), anchor_window(count_of(rows()), matrix_.mean_degree(rows()), runs));
    const Vertex stride = std::max(window / runs, kAnchorsPerRun);
    Random random(body_);
    for (Vertex run = 0; run < runs; ++run) {
      // The offset is random, because a regular stride could hit the same unknowns of each mesh node.
      const Vertex first = run == 0 ? 0 : run * stride + random.below(stride - kAnchorsPerRun + 1);
      for (Vertex place = first; place < std::min(first + kAnchorsPerRun, count_of(pool)); ++place)
        chosen.push_back(pool[place]);
    }
    return chosen;
  }

  /// Factors the body, and makes anchors of the rows whose pivots vanish. The candidates are eliminated last,
  /// so that the vanishing pivots fall on them.
  void add_by_trial() {
    const VertexList last = candidates();
    trial_.restart();
    for (const Vertex row : rows()) {
      if (std::find(last.begin(), last.end(), row) == last.end() && !trial_.eliminate(row, kVanishedPivot))
        add(row);
    }
    for (auto row = last.rbegin(); row != last.rend(); ++row) {
      if (!trial_.eliminate(*row, kSoundPivot)) add(*row);
    }
  }

  /// Continues the trial elimination with the supports, first those that touch no anchor. Each support that
  /// gets a sound pivot is exempt from waiting for the anchors.
  void exempt_by_trial() {
    VertexList anchors;
    std::copy_if(rows().begin(), rows().end(), std::back_inserter(anchors),
                 [&](Vertex row) { return anchors_.is_anchor[row] != 0; });
    if (anchors.empty()) return;
    count_contacts(anchors);
    for (const Vertex support : supports()) {
      if (contacts_[support] == 0 && trial_.eliminate(support, kSoundPivot)) anchors_.is_exempt[support] = 1;
    }
    for (const Vertex support : supports()) {
      if (contacts_[support] > 0 && trial_.eliminate(support, kSoundPivot)) anchors_.is_exempt[support] = 1;
    }
  }

  void add(const VertexList& some_rows, Vertex most) {
    for (Vertex place = 0; place < std::min(most, count_of(some_rows)); ++place) add(some_rows[place]);
  }

  void add(Vertex anchor) {
    for (const Vertex row : blocks_.around(anchor)) {
      if (bodies_.body_of[row] == body_ && std::exchange(anchors_.is_anchor[row], 1) == 0)
        anchors_.of_body.add(row);
    }
  }

  const ValuedGraph& matrix_;
  VertexSpan tiers_;
  const Bodies& bodies_;
  const Blocks& blocks_;
  TrialElimination trial_;
  VertexList contacts_;  ///< For each support of the current body, the result of count_contacts.
  Vertex body_ = 0;
  Anchors anchors_;
};

}  // namespace

Anchors find_anchors(const ValuedGraph& matrix, VertexSpan tiers, const Bodies& bodies,
                     const Blocks& blocks) {
  return AnchorSearch(matrix, tiers, bodies, blocks).run();
}

}  // namespace terrace::detail
