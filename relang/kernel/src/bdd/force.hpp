// FORCE (Aloul, Markov and Sakallah, 2003): a variable order that keeps each gate near its inputs.
#pragma once

#include "core/hashing.hpp"

namespace relang {

// Moves each node to the middle of the nets that it touches, round after round, and returns the variables in their
// new order. A net is a gate and then its inputs, each of which is a variable or the gate of an earlier net.
std::vector<u32> centres_of_gravity(const std::vector<u32>& variables, std::vector<std::vector<u32>> nets, u32 rounds);

}  // namespace relang
