// The order in which a frontier search takes in a network's vertices. Its cost grows steeply with the frontier.
#pragma once

#include "core/hashing.hpp"

namespace relang {

// The neighbours of each vertex of a connected graph.
using Neighbours = std::vector<std::vector<u32>>;

// The cheapest of the given orders, or a cheaper one. The search takes a small part of the time that it may save.
std::vector<u32> arrange(const Neighbours& neighbours, const std::vector<std::vector<u32>>& orders);

}  // namespace relang
