#pragma once

#include "dissection/effort.hpp"
#include "dissection/piece.hpp"

namespace terrace::detail {

/// What a piece has learnt from the cuts above it.
struct Ancestry {
  /// The flops of those separators, each spread over the vertices of the piece that it cut.
  double flops_per_vertex = 0;
  /// What the last of them added, as a share of that. It falls the sooner the more the top dominates, as in
  /// three dimensions. Each level takes about the same time to order, so this says where effort pays.
  /// Under a DissectionEffort::price it is a share of that price instead.
  double importance = 1;
  bool has_wide_halo = false;  ///< The last of them was tiny beside the halo, as under a border.
  bool may_have_hubs = true;
  bool levels_suffice = false;  ///< Level sets did as well as a multilevel cut.
};

struct CutRequest {
  const DissectionEffort& effort;
  double halo_share;  ///< See Piece::loads.
  Random random;
  int threads;
};

/// Cuts a connected piece with the effort that its place deserves, and adds what that showed to `ancestry`.
/// `sources` holds at least one search, and gets those that are added. Nothing if there is no useful cut.
std::optional<Bisection> choose_cut(const Piece& piece, std::vector<Distances>& sources,
                                    const CutRequest& request, Ancestry& ancestry);

}  // namespace terrace::detail
