#pragma once

#include "envelope/by_components.hpp"

namespace terrace::detail {

/// Reverse Cuthill-McKee from the roots that George and Liu's SPARSPAK finds, and so PETSc's `rcm`. A band
/// depends much on the luck of its root, and this rules out that theirs is luckier than all of ours.
/// `sorted` is `given` with its rows sorted by degree. The figure is the bandwidth, without weights.
Scored plain_rcm(const GraphView& given, const GraphView& sorted);

}  // namespace terrace::detail
