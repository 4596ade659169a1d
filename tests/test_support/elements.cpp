#include "test_support/elements.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace terrace::testing {
namespace {

using Element = std::vector<Vertex>;

Graph graph_of(Vertex nodes, const std::vector<Element>& elements) {
  Edges edges;
  for (const Element& element : elements) {
    for (auto one = element.begin(); one != element.end(); ++one)
      std::for_each(element.begin(), one, [&](Vertex other) { edges.emplace_back(*one, other); });
  }
  return Graph::from_edges(nodes, edges);
}

/// Kuhn's triangulation: a simplex for each way along the axes from a cell's first corner to its last.
std::vector<Element> lattice_simplices(int dimension, Vertex cells) {
  const Vertex side = cells + 1;
  std::vector<Vertex> strides{1, side, side * side};
  strides.resize(dimension);
  std::vector<Element> simplices;
  for (Vertex first = 0; first < strides.back() * side; ++first) {
    if (std::any_of(strides.begin(), strides.end(),
                    [&](Vertex stride) { return first / stride % side == cells; }))
      continue;
    do {
      Element& simplex = simplices.emplace_back(1, first);
      for (const Vertex stride : strides) simplex.push_back(simplex.back() + stride);
    } while (std::next_permutation(strides.begin(), strides.end()));
  }
  return simplices;
}

void halve_edges(std::vector<Element>& simplices, Vertex count, Random& random) {
  std::vector<std::vector<std::size_t>> around(simplices.back().back() + 1);
  const auto enter = [&](std::size_t simplex) {
    for (const Vertex corner : simplices[simplex]) around[corner].push_back(simplex);
  };
  for (std::size_t simplex = 0; simplex < simplices.size(); ++simplex) enter(simplex);
  while (count-- > 0) {
    const Element chosen = simplices[random.below(static_cast<Vertex>(simplices.size()))];
    const Vertex place = random.below(static_cast<Vertex>(chosen.size()) - 1);
    const Vertex middle = static_cast<Vertex>(around.size());
    around.emplace_back();
    for (const std::size_t simplex : std::vector(around[chosen[place]])) {
      Element half = simplices[simplex];
      const auto has = [&](Vertex corner) { return std::count(half.begin(), half.end(), corner) > 0; };
      if (!has(chosen[place]) || !has(chosen[place + 1])) continue;
      std::replace(half.begin(), half.end(), chosen[place], middle);
      std::replace(simplices[simplex].begin(), simplices[simplex].end(), chosen[place + 1], middle);
      around[middle].push_back(simplex);
      simplices.push_back(half);
      enter(simplices.size() - 1);
    }
  }
}

/// A node is a choice of `degree` corners, with repeats.
Element nodes_of(Element corners, int degree, std::map<Element, Vertex>& numbers) {
  std::sort(corners.begin(), corners.end());
  const auto count = static_cast<Vertex>(corners.size());
  Element nodes;
  for (Vertex code = 0; code < std::pow(count, degree); ++code) {
    Element choice;
    for (Vertex rest = code, digit = 0; digit < degree; ++digit, rest /= count)
      choice.push_back(corners[rest % count]);
    if (std::is_sorted(choice.begin(), choice.end()))
      nodes.push_back(numbers.emplace(choice, static_cast<Vertex>(numbers.size())).first->second);
  }
  return nodes;
}

}  // namespace

Graph simplex_elements(int dimension, int degree, Vertex cells, Random& random) {
  std::vector<Element> elements = lattice_simplices(dimension, cells);
  halve_edges(elements, static_cast<Vertex>(elements.size()) / (6 * (dimension == 2 ? 2 : 5)), random);
  std::map<Element, Vertex> numbers;
  for (Element& element : elements) element = nodes_of(element, degree, numbers);
  return graph_of(static_cast<Vertex>(numbers.size()), elements);
}

Graph brick_elements(int degree, Vertex cells) {
  const Vertex side = degree * cells + 1;
  const auto spread = [&](Vertex index, Vertex base) {
    return index % base + side * (index / base % base + side * (index / base / base));
  };
  std::vector<Element> elements(std::size_t{1} * cells * cells * cells);
  for (Vertex cell = 0; cell < cells * cells * cells; ++cell) {
    for (Vertex node = 0; node < std::pow(degree + 1, 3); ++node)
      elements[cell].push_back(degree * spread(cell, cells) + spread(node, degree + 1));
  }
  return graph_of(side * side * side, elements);
}

}  // namespace terrace::testing
