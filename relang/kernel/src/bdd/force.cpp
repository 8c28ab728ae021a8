#include "bdd/force.hpp"

#include <numeric>

namespace relang {

std::vector<u32> centres_of_gravity(const std::vector<u32>& variables, std::vector<std::vector<u32>> nets, u32 rounds) {
  Memo<u32> numbers;
  std::vector<double> places;
  for (u32 variable : variables) places.push_back(numbers.add(variable, static_cast<u32>(places.size())));
  std::vector<u32> degrees(variables.size() + nets.size(), 0), order(degrees.size());
  for (std::vector<u32>& net : nets) {
    require(!net.empty(), "a net needs a gate");
    numbers.add(net[0], static_cast<u32>(places.size()));
    places.push_back(0);
    double sum = 0;
    for (u32& node : net) {
      const u32* number = numbers.find(node);
      require(number, "an input is neither a variable nor a gate");
      ++degrees[node = *number];
      sum += places[node];
    }
    places.back() = sum / std::max<std::size_t>(1, net.size() - 1);
  }
  std::iota(order.begin(), order.end(), 0);
  for (; rounds > 0; --rounds, Watch::poll()) {
    std::vector<double> pulls(places.size(), 0);
    for (const std::vector<u32>& net : nets) {
      double sum = 0;
      for (u32 node : net) sum += places[node];
      for (u32 node : net) pulls[node] += sum / net.size();
    }
    for (u32 node : order) pulls[node] /= std::max(1u, degrees[node]);
    std::stable_sort(order.begin(), order.end(), [&](u32 a, u32 b) { return pulls[a] < pulls[b]; });
    for (u32 place = 0; place < order.size(); ++place) places[order[place]] = place;
  }
  std::vector<u32> result;
  for (u32 node : order)
    if (node < variables.size()) result.push_back(variables[node]);
  return result;
}

}  // namespace relang
