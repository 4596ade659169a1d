#include "test_support/saddle_mixtures.hpp"

#include <array>
#include <cmath>
#include <numeric>

namespace terrace::testing {
namespace {

using Point = std::array<int, 3>;
/// A linear form: the weight of each row in it.
using Form = std::map<Vertex, double>;

/// A brick of nodes, each with `unknowns` consecutive rows.
struct Brick {
  Point sides{1, 1, 1};
  int unknowns = 1;
  Vertex first_row = 0;

  [[nodiscard]] int dimensions() const { return sides[2] > 1 ? 3 : 2; }
  [[nodiscard]] bool has(const Point& node) const {
    return std::equal(node.begin(), node.end(), sides.begin(),
                      [](int at, int side) { return at >= 0 && at < side; });
  }
  [[nodiscard]] Vertex row(const Point& node, int unknown = 0) const {
    return first_row + ((node[0] * sides[1] + node[1]) * sides[2] + node[2]) * unknowns + unknown;
  }
  /// All nodes, or those of one layer.
  [[nodiscard]] std::vector<Point> nodes(int layer = -1) const {
    std::vector<Point> result;
    for (int index = 0; index < sides[0] * sides[1] * sides[2]; ++index) {
      const Point node{index / sides[2] / sides[1], index / sides[2] % sides[1], index % sides[2]};
      if (layer < 0 || node[0] == layer) result.push_back(node);
    }
    return result;
  }
};

Point shifted(Point node, const Point& step) {
  for (int axis = 0; axis < 3; ++axis) node[axis] += step[axis];
  return node;
}

Point unit(int axis, int length = 1) {
  Point step{};
  step[axis] = length;
  return step;
}

class Mixer {
 public:
  Mixer(int seed, int variant, Vertex rows)
      : shape_(seed), values_(shape_.branch(variant)), rows_of_a_part_(rows) {}

  SaddleMixture run() {
    constexpr std::array<double, 10> kCorners{0, 0, 0, 0, 0, -1e-14, 1e-14, -1e-10, -1e-7, -1e-4};
    corner_ = kCorners[values_.below(kCorners.size())];
    if (values_.below(16) == 0) corner_ = -1;
    const int parts = 1 + shape_.below(3);
    for (int part = 0; part < parts; ++part) {
      const int kind = shape_.below(8);
      const int unknowns = kind < 5 ? add_solids(kind > 2) : kind < 7 ? add_flow(kind == 6) : add_control();
      result_.block_size = std::gcd(part == 0 ? 0 : result_.block_size, unknowns);
    }
    say("corner " + std::to_string(corner_ == 0 ? 0 : std::lround(std::log10(std::abs(corner_)))));
    scale();
    if (shape_.below(2) == 0) shuffle();
    return std::move(result_);
  }

 private:
  void say(const std::string& words) { result_.recipe += words + "; "; }
  double uniform(double least, double most) { return least + (most - least) * values_.below(1001) / 1000; }

  Vertex add_rows(Vertex count, double diagonal, bool are_multipliers) {
    const Vertex first = result_.matrix.size();
    for (Vertex row = first; row < first + count; ++row) result_.matrix.rows.push_back({{row, diagonal}});
    is_multiplier_.resize(first + count, are_multipliers);
    return first;
  }

  Brick add_brick(const Point& sides, int unknowns) {
    return {sides, unknowns, add_rows(sides[0] * sides[1] * sides[2] * unknowns, 0, false)};
  }

  /// Adds the energy stiffness * form^2.
  void add_spring(const Form& form, double stiffness) {
    for (const auto& [row, one] : form) {
      for (const auto& [column, other] : form) result_.matrix.rows[row][column] += stiffness * (one * other);
    }
  }

  Vertex add_multiplier(const Form& form) {
    const Vertex row = add_rows(1, corner_, true);
    for (const auto& [column, weight] : form) result_.matrix.set(row, column, weight);
    return row;
  }

  Point random_sides(int dimensions, Vertex nodes) {
    const auto longest = static_cast<int>(std::pow(nodes >> shape_.below(5), 1.0 / dimensions));
    const auto side = [&] { return 2 + longest / 2 + shape_.below(longest / 2 + 1); };
    return {side(), side(), dimensions == 3 ? side() : 1};
  }

  /// A lattice of springs. A scalar one with `is_wide` has second differences too, and so positive entries.
  void add_stiffness(const Brick& body, bool is_wide, bool is_uniform) {
    for (const Point& node : body.nodes()) {
      for (int code = 14; code < 27; ++code) {
        const Point step{code / 9 - 1, code / 3 % 3 - 1, code % 3 - 1};
        const Point next = shifted(node, step);
        const bool is_axis = std::abs(step[0]) + std::abs(step[1]) + std::abs(step[2]) == 1;
        if (!body.has(next) || (body.unknowns == 1 && !is_axis)) continue;
        Form stretch;
        for (int unknown = 0; unknown < body.unknowns; ++unknown) {
          stretch[body.row(next, unknown)] = body.unknowns == 1 ? 1 : step[unknown];
          stretch[body.row(node, unknown)] = -stretch[body.row(next, unknown)];
        }
        add_spring(stretch, is_uniform ? 1 : uniform(0.5, 2));
        if (is_wide && body.unknowns == 1 && body.has(shifted(next, step)))
          add_spring({{body.row(node), 1}, {body.row(next), -2}, {body.row(shifted(next, step)), 1}}, 0.3);
      }
    }
  }

  void clamp(const Brick& body, int unknowns) {
    for (const Point& node : body.nodes(0)) {
      for (int unknown = 0; unknown < unknowns; ++unknown) add_spring({{body.row(node, unknown), 1}}, 1);
    }
  }

  /// Multipliers for the mean translations and rotations of some nodes. Returns how many.
  int fix_mean_motion(const Brick& body, const std::vector<Point>& nodes) {
    const double weight = shape_.below(2) == 0 ? 1 : 1.0 / static_cast<double>(nodes.size());
    for (int axis = 0; axis < body.unknowns; ++axis) {
      Form translation;
      for (const Point& node : nodes) translation[body.row(node, axis)] = weight;
      add_multiplier(translation);
      for (int other = 0; other < axis; ++other) {
        Form rotation;
        for (const Point& node : nodes) {
          rotation[body.row(node, axis)] = weight * node[other] / body.sides[1];
          rotation[body.row(node, other)] = -weight * node[axis] / body.sides[1];
        }
        add_multiplier(rotation);
      }
    }
    return body.unknowns * (body.unknowns + 1) / 2;
  }

  /// As few single unknowns as fix the body. Returns how many.
  int pin(const Brick& body) {
    const std::vector<Point> nodes = body.nodes();
    if (body.unknowns == 1)
      add_multiplier({{body.row(nodes[shape_.below(static_cast<int>(nodes.size()))]), 1}});
    for (int corner = 0; corner < body.unknowns && body.unknowns > 1; ++corner) {
      const Point node = corner == 0 ? Point{} : unit(corner - 1, body.sides[corner - 1] - 1);
      for (int axis = corner; axis < body.unknowns; ++axis) add_multiplier({{body.row(node, axis), 1}});
    }
    return body.unknowns * (body.unknowns + 1) / 2;
  }

  /// Ties the body's first layer to the ground, or to another's last layer: by points, or by a mass matrix.
  void tie(const Brick& body, const Brick* other, bool is_mortar) {
    for (const Point& node : body.nodes(0)) {
      for (int unknown = 0; unknown < body.unknowns; ++unknown) {
        Form jump;
        for (const Point& near : body.nodes(0)) {
          const int across = std::abs(near[1] - node[1]);
          const int along = std::abs(near[2] - node[2]);
          if (std::max(across, along) > int{is_mortar}) continue;
          jump[body.row(near, unknown)] = (4 - 3 * across) * (4 - 3 * along) / 36.0;
          if (other != nullptr)
            jump[other->row(shifted(near, unit(0, other->sides[0] - 1)), unknown)] =
                -jump[body.row(near, unknown)];
        }
        add_multiplier(jump);
      }
    }
  }

  /// A chain of solids. Like the other parts, it returns a block size that suits its rows.
  int add_solids(bool is_elastic) {
    constexpr std::array<const char*, 5> kSupports{"mean", "face mean", "pins", "points", "mortar"};
    const int dimensions = 2 + shape_.below(2);
    const int unknowns = is_elastic ? dimensions : 1;
    const int count = shape_.below(2) == 0 ? 1 : 2 + shape_.below(5);
    const Point sides = random_sides(dimensions, rows_of_a_part_ / unknowns / (1 + count / 3));
    const int support = shape_.below(kSupports.size());
    const bool is_wide = shape_.below(3) == 0;
    const bool is_mortar = shape_.below(2) == 0;
    say(std::to_string(count) + (is_elastic ? " elastic " : " scalar ") + std::to_string(sides[0]) + "x" +
        std::to_string(sides[1]) + "x" + std::to_string(sides[2]) + " on " + kSupports[support]);
    int block_size = unknowns;
    Brick last;
    for (int index = 0; index < count; ++index) {
      const Brick body = add_brick(sides, unknowns);
      add_stiffness(body, is_wide, values_.below(2) == 0);
      if (values_.below(3) == 0) clamp(body, 1 + values_.below(unknowns));
      if (index > 0 || support > 2) {
        tie(body, index > 0 ? &last : nullptr, index > 0 ? is_mortar : support == 4);
      } else {
        block_size =
            std::gcd(unknowns, support == 2 ? pin(body) : fix_mean_motion(body, body.nodes(support - 1)));
      }
      last = body;
    }
    return block_size;
  }

  /// The divergence in each cell of a closed staggered grid, whose velocities it adds.
  std::vector<Form> add_velocities(const Brick& cells, bool is_porous) {
    std::vector<Form> divergences(cells.nodes().size());
    for (int axis = 0; axis < cells.dimensions(); ++axis) {
      const Brick faces = add_brick(shifted(cells.sides, unit(axis, -1)), 1);
      if (!is_porous) add_stiffness(faces, false, false);
      if (!is_porous) clamp(faces, 1);
      for (const Point& face : faces.nodes()) {
        const Point next = shifted(face, unit(axis));
        divergences[cells.row(face)][faces.row(face)] = 1;
        divergences[cells.row(next)][faces.row(face)] = -1;
        if (is_porous) add_spring({{faces.row(face), 1}}, uniform(0.5, 2));
        if (is_porous && faces.has(next)) add_spring({{faces.row(face), 1}, {faces.row(next), 1}}, 0.3);
      }
    }
    return divergences;
  }

  /// Stokes or Darcy flow. Pressures that span several cells overlap, as those of Taylor and Hood do.
  int add_flow(bool is_porous) {
    constexpr std::array<const char*, 3> kGauges{"mean", "pin", "one pressure less"};
    const int dimensions = 2 + shape_.below(2);
    const Brick cells{random_sides(dimensions, rows_of_a_part_ / dimensions)};
    const int span = 1 + shape_.below(2);
    const int gauge = shape_.below(kGauges.size());
    say(std::string(is_porous ? "Darcy " : "Stokes ") + std::to_string(cells.nodes().size()) +
        " cells, span " + std::to_string(span) + ", " + kGauges[gauge]);
    const std::vector<Form> divergences = add_velocities(cells, is_porous);
    std::map<Point, Form> pressures;
    for (const Point& cell : cells.nodes()) {
      const int corners = span == 1 ? 1 : 1 << dimensions;
      for (int corner = 0; corner < corners; ++corner) {
        Point owner = shifted(cell, {corner & 1, corner >> 1 & 1, corner >> 2});
        for (int axis = 0; axis < 3; ++axis)
          owner[axis] = std::min(owner[axis], cells.sides[axis] - 1) / span;
        for (const auto& [row, weight] : divergences[cells.row(cell)])
          pressures[owner][row] += weight / corners;
      }
    }
    if (gauge == 2 || pressures.size() == 1) pressures.erase(pressures.begin());
    Form level;
    for (const auto& pressure : pressures) level[add_multiplier(pressure.second)] = 1;
    if (gauge == 1 && !level.empty())
      level = {*std::next(level.begin(), shape_.below(static_cast<int>(level.size())))};
    if (gauge < 2 && !level.empty()) is_multiplier_[add_multiplier(level)] = false;
    return 1;
  }

  /// The state has a cost on a part of the domain at most.
  int add_control() {
    const Brick state = add_brick(random_sides(2, rows_of_a_part_ / 2), 1);
    const Brick control = add_brick(state.sides, 1);
    const int observed = shape_.below(2) * state.sides[0] / 2;
    const bool is_lumped = shape_.below(2) == 0;
    say("control " + std::to_string(state.nodes().size()) + (observed > 0 ? ", observed" : ""));
    for (const Point& node : state.nodes()) {
      result_.matrix.set(state.row(node), state.row(node), node[0] < observed ? 1 : -corner_);
      add_spring({{control.row(node), 1}}, uniform(0.5, 2));
      Form equation{{state.row(node), 4}, {control.row(node), 1}};
      for (const Point& step : {unit(0), unit(0, -1), unit(1), unit(1, -1)}) {
        const Point next = shifted(node, step);
        if (!state.has(next)) continue;
        equation[state.row(next)] = -1;
        if (is_lumped) continue;
        equation[control.row(next)] = 0.1;
        add_spring({{control.row(node), 1}, {control.row(next), 1}}, 0.1);
      }
      add_multiplier(equation);
    }
    return 1;
  }

  /// Other units for the multipliers, for the rest, or for each row.
  void scale() {
    const int kind = values_.below(6);
    const double unit_of_field = std::pow(10, values_.below(7) - 3);
    std::vector<double> scales;
    scales.reserve(is_multiplier_.size());
    for (const bool is_multiplier : is_multiplier_)
      scales.push_back(kind == 2                    ? std::pow(10, uniform(-1.5, 1.5))
                       : kind == int{is_multiplier} ? unit_of_field
                                                    : 1);
    for (Vertex row = 0; row < result_.matrix.size(); ++row) {
      for (auto& [column, value] : result_.matrix.rows[row]) value *= scales[row] * scales[column];
    }
    if (kind < 2)
      say(std::string(kind == 0 ? "unknowns" : "multipliers") + " by " + std::to_string(unit_of_field));
    if (kind == 2) say("rows scaled");
  }

  void shuffle() {
    const Vertex width = result_.block_size;
    const Permutation blocks = random_permutation(result_.matrix.size() / width, shape_);
    const auto place = [&](Vertex row) { return blocks.new_of_old()[row / width] * width + row % width; };
    ValuedMatrix shuffled{std::vector<Form>(result_.matrix.size())};
    for (Vertex row = 0; row < shuffled.size(); ++row) {
      for (const auto& [column, value] : result_.matrix.rows[row])
        shuffled.rows[place(row)][place(column)] = value;
    }
    result_.matrix = std::move(shuffled);
    say("shuffled");
  }

  Random shape_;
  Random values_;
  Vertex rows_of_a_part_;
  double corner_ = 0;
  std::vector<bool> is_multiplier_;
  SaddleMixture result_;
};

}  // namespace

SaddleMixture saddle_mixture(int seed, int variant, Vertex rows_of_a_part) {
  return Mixer(seed, variant, rows_of_a_part).run();
}

}  // namespace terrace::testing
