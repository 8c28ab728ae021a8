// Frontier-based search (Sekine, Imai and Tani, 1995; Kawahara and others, 2017).
//
// A network is taken in a step at a time. All that matters of the part already seen is how it joins the vertices
// that still have links to come, the frontier, so the outcomes that join them alike share one node of the diagram.
#pragma once

#include <optional>

#include "bdd/builder.hpp"

namespace relang {

enum class Action { kVertex, kSource, kTarget, kOneWay, kTwoWay, kNoMoreIn, kNoMoreOut, kLeave };

// Puts a vertex at place `a` of the frontier, links `a` to `b`, says that `a` has had its last link in or out, or
// takes it away. The steps that only say so are for networks with one-way links, where they merge many states.
struct FrontierStep {
  Action action;
  u32 a, b;
  bool can_fail;  // the steps that can fail are the table's inputs, in order
};

constexpr u32 kWidestFrontier = 64;

// Makes the table a bound, by leaving the states that weigh less than the tolerance unexplored.
struct Pruning {
  std::vector<Chance> weights;  // of each input's having failed, and working
  double tolerance = 0;
  bool upward = false;        // an unexplored state counts as cut, rather than as joined
  bool by_best_path = false;  // a state weighs as much as the heaviest way to it, rather than as all of them
};

// The table of "the source does not reach every target". With one-way links there must be a single target.
// Nothing, as soon as it is plain that it would take more than `effort` states.
std::optional<Table> search_frontier(const std::vector<FrontierStep>& steps, double effort, const Pruning& pruning);

}  // namespace relang
