add_library(terrace STATIC
  band/by_components.cpp
  band/exchanges.cpp
  band/front_growth.cpp
  band/gps.cpp
  band/gps_rcm.cpp
  band/layers.cpp
  band/layout.cpp
  band/plain_rcm.cpp
  band/resorting.cpp
  band/sloan.cpp
  band/swap_search.cpp
  dissection/dissection.cpp
  dissection/level_nd.cpp
  dissection/piece.cpp
  dissection/single_separator.cpp
  dissection/subtree.cpp
  distributed/distributed_nd.cpp
  distributed/gather_scatter.cpp
  distributed/gathered_cuts.cpp
  distributed/graph_share.cpp
  distributed/growing_tree.cpp
  distributed/merged_twins.cpp
  distributed/pattern_rows.cpp
  distributed/piece_orders.cpp
  distributed/ranks.cpp
  distributed/shape.cpp
  distributed/shared_bands.cpp
  distributed/shared_coarsening.cpp
  distributed/shared_components.cpp
  distributed/shared_constraints.cpp
  distributed/shared_corners.cpp
  distributed/shared_levels.cpp
  distributed/shared_multisector.cpp
  distributed/shared_roles.cpp
  distributed/shared_search.cpp
  distributed/shared_segments.cpp
  distributed/shared_thinning.cpp
  distributed/shared_tiles.cpp
  distributed/top_cuts.cpp
  distributed/top_tree.cpp
  distributed/valued_share.cpp
  elimination/multisector_order.cpp
  elimination/merge_tree.cpp
  elimination/minimum_fill.cpp
  elimination/multisector.cpp
  factor_check/measurement.cpp
  factor_check/policy.cpp
  graph/column_graph.cpp
  graph/graph.cpp
  graph/labelled_subgraph.cpp
  graph/permutation.cpp
  graph/subgraph.cpp
  levels/eccentricity.cpp
  levels/level_structure.cpp
  levels/peripheral.cpp
  levels/search.cpp
  lu/matched_pattern.cpp
  lu/matching.cpp
  lu/pivot_forecast.cpp
  lu/plan.cpp
  orderings.cpp
  policy/break_even.cpp
  policy/plans.cpp
  policy/presets.cpp
  portable/cpu_quota.cpp
  portable/pages.cpp
  portable/processors.cpp
  reduction/corners.cpp
  reduction/hubs.cpp
  reduction/kernel.cpp
  reduction/last_block.cpp
  reduction/reductions.cpp
  reduction/twins.cpp
  reordering/changes.cpp
  reordering/kept_order.cpp
  reordering/membership.cpp
  reordering/reorderer.cpp
  saddle/anchors.cpp
  saddle/bodies.cpp
  saddle/constraint_groups.cpp
  saddle/couplings.cpp
  saddle/diagonal.cpp
  saddle/placement.cpp
  saddle/saddle_point.cpp
  saddle/tiers.cpp
  saddle/trial_elimination.cpp
  saddle/valued_graph.cpp
  separator/around_hubs.cpp
  separator/bisection.cpp
  separator/bisector.cpp
  separator/candidates.cpp
  separator/coarsening.cpp
  separator/edge_moves.cpp
  separator/sweep.cpp
  separator/thinning.cpp
  separator/vertex_cut.cpp
  separator/vertex_moves.cpp
  separator/wide_separator.cpp
  support/arena.cpp
  support/profile.cpp
  support/scratch_memory.cpp
  support/team.cpp
  support/thread_count.cpp
  symbolic/binary_tree.cpp
  symbolic/elimination_tree.cpp
  symbolic/lone_columns.cpp
  symbolic/metrics.cpp
  symbolic/parts.cpp
  symbolic/separator_tree.cpp
  symbolic/tree_depth.cpp
)
target_compile_features(terrace PUBLIC cxx_std_17)
target_include_directories(terrace PRIVATE .)
target_link_libraries(terrace PRIVATE Threads::Threads)
if(TERRACE_AMD_FOUND)
  target_sources(terrace PRIVATE elimination/amd.cpp)
  target_include_directories(terrace SYSTEM PRIVATE ${TERRACE_AMD_INCLUDE_DIR})
  target_link_libraries(terrace PRIVATE ${TERRACE_AMD_LIBRARIES})
else()
  target_sources(terrace PRIVATE elimination/without_amd.cpp)
endif()
# Fused multiply-adds would make the permutation depend on the processor.
target_compile_options(terrace PRIVATE -ffp-contract=off -fno-math-errno ${TERRACE_LOCAL_CALLS})
terrace_warnings(terrace)
terrace_export(terrace terrace include)

add_subdirectory(spanning)
