#pragma once

#include "envelope/by_components.hpp"

namespace terrace::detail {

/// Reverse Cuthill-McKee from the roots that George and Liu's SPARSPAK, and hence PETSc's `rcm`, would find.
/// The bandwidth depends much on a lucky root, so trying theirs ensures that it does not beat all of ours.
/// `sorted` is `given` with its rows sorted by degree. The figure is the bandwidth, without weights.
Scored plain_rcm(const GraphView& given, const GraphView& sorted);

}  // namespace terrace::detail
