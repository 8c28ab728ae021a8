// Bounds over all orders of simultaneous failures: value iteration on the uniformised chain.
//
// For each number of steps the best and the worst choices are taken apart, as if the number were known beforehand. So
// the bounds hold, and they are reached wherever the best choice does not depend on the time that is left.
#include "chains/chain.hpp"

namespace relang {
namespace {

// The instants, each after those that it leads to.
std::vector<u32> instants_in_order(const Chain& chain) {
  std::vector<u32> order;
  std::vector<bool> seen(chain.states.size());
  std::vector<std::pair<u32, u32>> path;
  auto visit = [&](u32 state) {
    if (chain.states[state].type != Chain::kTimed && !seen[state])
      seen[state] = true, path.emplace_back(state, chain.states[state].first);
  };
  for (u32 root = 0; root < chain.states.size(); ++root) {
    for (visit(root); !path.empty();) {
      auto [state, edge] = path.back();
      if (edge == chain.states[state].last)
        order.push_back(state), path.pop_back();
      else
        ++path.back().second, visit(chain.edges[edge].to);
    }
  }
  return order;
}

}  // namespace

std::pair<double, double> bounds_over_orders(const Chain& chain, const std::vector<double>& values, double time) {
  require(chain.complete, "the chain must be whole");
  const std::vector<double> products = chain.values_of_products(values);
  const std::vector<u32> instants = instants_in_order(chain);
  auto sums = [&](const Edge* first, const Edge* last, const Buffer<double>& worth) {
    std::pair<double, double> found;
    for (const Edge* edge = first; edge != last; ++edge) {
      double weight = products[edge->product] * edge->multiple;
      found.first += weight, found.second += weight * worth[edge->to];
    }
    return found;
  };
  auto sums_of = [&](const Chain::State& state, const Buffer<double>& worth) {
    return sums(chain.edges.begin() + state.first, chain.edges.begin() + state.last, worth);
  };
  Buffer<double> worth(chain.states.size(), 0.0), next = worth;
  double fastest = 0, bounds[2] = {};
  for (const Chain::State& state : chain.states)
    if (state.type == Chain::kTimed) fastest = std::max(fastest, sums_of(state, worth).first);
  if (!(fastest * time * chain.edges.size() < 1e9)) return {0, 1};
  Poisson poisson(fastest * time);
  for (bool greatest : {false, true}) {
    for (u32 state = 0; state < worth.size(); ++state) worth[state] = chain.outcomes[chain.states[state].outcome][0];
    for (std::size_t step = 0; step < poisson.end(); ++step) {
      Watch::poll();
      for (u32 instant : instants) {
        const Chain::State& state = chain.states[instant];
        double& best = worth[instant] = state.type == Chain::kToss ? sums_of(state, worth).second : !greatest;
        for (u32 edge = state.first; edge < state.last && state.type == Chain::kChoice; ++edge)
          best = greatest ? std::max(best, worth[chain.edges[edge].to]) : std::min(best, worth[chain.edges[edge].to]);
      }
      if (step >= poisson.first)
        bounds[greatest] +=
            poisson.weights[step - poisson.first] * sums(chain.start.begin(), chain.start.end(), worth).second;
      for (u32 state = 0; state < worth.size() && fastest > 0; ++state) {
        auto [rate, gain] = sums_of(chain.states[state], worth);
        next[state] = ((fastest - rate) * worth[state] + gain) / fastest;
      }
      worth.swap(next);
    }
  }
  return {bounds[0], bounds[1]};
}

}  // namespace relang
