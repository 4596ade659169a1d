#pragma once

#include "dissection/effort.hpp"
#include "dissection/piece.hpp"

namespace terrace::detail {

/// The ancestry of the two sides of a separator of weight `width`, in a piece with this ancestry and `size`.
Ancestry ancestry_below(const Ancestry& ancestry, const PieceSize& size, double width,
                        const DissectionEffort& effort);

/// Whether a cut is a dissection at all, and does not just chip a corner off.
bool is_balanced_enough(const CutSize& size);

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
