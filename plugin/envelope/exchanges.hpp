#pragma once

#include "envelope/front_growth.hpp"

namespace terrace::detail {

/// Hager's exchanges ("Minimizing the profile of a symmetric matrix", 2002): each vertex in turn moves
/// to the place, later or earlier, that lowers the profile most.
///
/// A row of the profile starts at its first neighbour, which "opens" it. Moving a vertex one step only
/// shifts the rows that it and the vertex it passes open, so a move is evaluated in one scan.
class Exchanger {
 public:
  /// A vertex moves at most `reach` places.
  Exchanger(const GraphView& graph, Skyline& skyline, Vertex reach);

  void move_down();
  void move_up();

  /// Orders the rows from the last opened to the first. That reads the same envelope from its other
  /// end, so the profile cannot grow, and what took a move of many vertices now takes a move of one.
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
  Buffer<Vertex> opener_;  ///< By row.
  Buffer<Place> places_;
  Buffer<Weight> shared_;  ///< By place: the rows that change hands there. Zero between moves.
  std::vector<std::pair<Vertex, Vertex>> heirs_;
};

}  // namespace terrace::detail
