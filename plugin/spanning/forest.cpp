#include "spanning/forest.hpp"

#include <utility>

namespace terrace::spanning {

Forest::Forest(int size) : links_(size) {
  for (int vertex = 0; vertex < size; ++vertex) links_[vertex] = {vertex, kNone, kNone, kNone, kNone};
}

void Forest::make_root(int vertex) {
  hang(vertex, kNone, kNone);
  set_roots(vertex, vertex);
}

void Forest::link(int one, int other, int label) {
  hang(one, other, label);
  set_roots(one, root(other));
}

void Forest::unlink(int one, int other) {
  const int lower = father(one) == other ? one : other;
  remove_son(lower);
  set_roots(lower, lower);
}

/// Turns round the path from `vertex` to its root, and puts `vertex` under `new_father`, if any.
void Forest::hang(int vertex, int new_father, int label) {
  while (vertex != kNone) {
    const Links old = links_[vertex];
    if (old.father != kNone) remove_son(vertex);
    if (new_father != kNone) add_son(vertex, new_father, label);
    new_father = std::exchange(vertex, old.father);
    label = old.label;
  }
}

// The new son goes first rather than last, which saves the paper's walk along his brothers.
void Forest::add_son(int vertex, int new_father, int label) {
  links_[vertex].father = new_father;
  links_[vertex].label = label;
  links_[vertex].brother = std::exchange(links_[new_father].son, vertex);
}

void Forest::remove_son(int vertex) {
  Links& own = links_[vertex];
  int* link = &links_[own.father].son;
  while (*link != vertex) link = &links_[*link].brother;
  *link = own.brother;
  own.father = own.brother = own.label = kNone;
}

void Forest::set_roots(int top, int new_root) {
  for_each_below(top, [&](int vertex) { links_[vertex].root = new_root; });
}

}  // namespace terrace::spanning
