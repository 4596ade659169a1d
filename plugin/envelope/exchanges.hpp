#pragma once

#include "envelope/front_growth.hpp"

namespace terrace::detail {

/// Hager's exchanges ("Minimizing the profile of a symmetric matrix", 2002): each vertex in turn moves
/// to the place, later or earlier, that lowers the profile most.
///
/// A row of the profile starts at its first neighbour, which "opens" it. Swapping two consecutive vertices
/// only changes the rows that one of the two opens, so all moves of a vertex are evaluated in one scan.
class Exchanger {
 public:
  /// A vertex moves at most `reach` places.
  Exchanger(const GraphView& graph, Skyline& skyline, Vertex reach);

  void move_down();
  void move_up();

  /// Orders the rows from the last opened to the first. This reads the same envelope from its other end, so
  /// the profile cannot grow, and a gain that needed many vertices to move may now need only one.
  void mirror();

 private:
  struct Place {
    Weight weight;
    Weight opened;  ///< The weight of the rows that the vertex here opens.
  };

  void measure();
  void try_down(Vertex from);
  void try_up(Vertex from);
  void shift(Vertex from, Vertex to);
  void hand_over(Vertex row, Vertex opener);

  GraphView graph_;
  Skyline& skyline_;
  Vertex reach_;
  Buffer<Vertex> position_;
  Buffer<Vertex> opener_;  ///< The vertex that opens each row.
  Buffer<Place> places_;
  /// By place: the weight of the rows whose opener changes if a move passes there. Zero between moves.
  Buffer<Weight> handed_;
  std::vector<std::pair<Vertex, Vertex>> next_openers_;
};

}  // namespace terrace::detail
