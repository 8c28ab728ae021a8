// Where a chain ends up, and how long it spends on the way: one strongly connected component at a time.
#include <cmath>
#include <limits>

#include "chains/generator.hpp"

namespace relang {
namespace {

constexpr u32 kMostEliminated = 1200;  // states of one component; a larger one is iterated
constexpr double kMostIterationWork = 2e10;

using Component = std::vector<u32>;

struct Arrow {
  u32 from, to;
  double rate;
};

// Tarjan's algorithm. Each component comes after those that lead to it.
std::vector<Component> components_of(const Generator& generator) {
  constexpr u32 kDone = ~u32{0};
  std::vector<Component> components;
  Buffer<u32> found(generator.size(), 0), lowest = found, open;
  Vector<std::pair<u32, const Generator::Entry*>> path;
  u32 clock = 0;
  auto visit = [&](u32 state) {
    found[state] = lowest[state] = ++clock;
    open.push(state);
    path.emplace_back(state, generator.begin(state));
  };
  for (u32 root = 0; root < generator.size(); ++root) {
    if (!found[root]) visit(root);
    while (!path.empty()) {
      auto [state, entry] = path.back();
      if (entry != generator.end(state)) {
        if (!found[entry->to]) {
          visit(entry->to);
        } else {
          lowest[state] = std::min(lowest[state], lowest[entry->to]);
          ++path.back().second;
        }
        continue;
      }
      path.pop_back();
      if (lowest[state] != found[state]) continue;
      Component& component = components.emplace_back();
      do component.push_back(open.pop()), lowest[component.back()] = kDone;
      while (component.back() != state);
      std::sort(component.begin(), component.end());
    }
  }
  std::reverse(components.begin(), components.end());
  return components;
}

// Grassmann, Taksar and Heyman's elimination, which never subtracts.
std::vector<double> eliminate(std::size_t size, const Vector<Arrow>& arrows) {
  Buffer<double> rates(size * size, 0.0), exits(size, 0.0);
  for (const Arrow& arrow : arrows) rates[arrow.from * size + arrow.to] += arrow.rate;
  for (std::size_t last = size - 1; last > 0; --last) {
    Watch::poll();
    double* onward = &rates[last * size];
    for (std::size_t to = 0; to < last; ++to) exits[last] += onward[to];
    for (std::size_t to = 0; to < last; ++to) onward[to] /= exits[last];
    for (std::size_t from = 0; from < last; ++from)
      if (double inward = rates[from * size + last]; inward > 0)
        for (std::size_t to = 0; to < last; ++to) rates[from * size + to] += inward * onward[to];
  }
  std::vector<double> weights(size);
  weights[0] = 1;
  for (std::size_t to = 1; to < size; ++to) {
    for (std::size_t from = 0; from < to; ++from) weights[to] += weights[from] * rates[from * size + to];
    weights[to] /= exits[to];
    if (weights[to] > 1e100)
      for (std::size_t from = 0; from <= to; ++from) weights[from] /= weights[to];
  }
  return weights;
}

// Gauss and Seidel's iteration, until the changes still to come, judged by how fast they shrink, are negligible.
std::vector<double> iterate(std::size_t size, Vector<Arrow>& arrows) {
  std::stable_sort(arrows.begin(), arrows.end(), [](const Arrow& a, const Arrow& b) { return a.to < b.to; });
  std::vector<double> exits(size), weights(size, 1.0);
  for (const Arrow& arrow : arrows) exits[arrow.from] += arrow.rate;
  double last_change = std::numeric_limits<double>::infinity();
  for (double work = 0; work < kMostIterationWork; work += arrows.size()) {
    Watch::poll();
    std::vector<double> before = weights;
    double total = 0, change = 0;
    for (auto arrow = arrows.begin(); arrow != arrows.end();) {
      u32 to = arrow->to;
      double inflow = 0;
      for (; arrow != arrows.end() && arrow->to == to; ++arrow) inflow += weights[arrow->from] * arrow->rate;
      total += weights[to] = 0.05 * weights[to] + 0.95 * inflow / exits[to];  // damped, or it could go round for ever
    }
    for (std::size_t state = 0; state < size; ++state)
      if ((weights[state] /= total) > 1e-290) change = std::max(change, std::abs(before[state] / weights[state] - 1));
    if (change < 4e-15 || change < 1e-12 * (1 - change / last_change)) return weights;
    last_change = change;
  }
  throw TooStiff();
}

}  // namespace

// A component that is left gets one more state, to which its exits lead, and which leads back in as the inflow does.
// The stationary weights then give the time spent for each passage through that state.
LongRun long_run(const Generator& generator, const Distribution& start) {
  LongRun run{Distribution(generator.size(), 0.0), Distribution(generator.size(), 0.0)};
  Distribution inflow = start;
  Buffer<u32> places(generator.size(), kNoNode);
  Vector<Arrow> arrows;
  for (const Component& component : components_of(generator)) {
    const u32 size = component.size();
    double mass = 0;
    for (u32 state : component) mass += inflow[state];
    if (mass == 0) continue;
    for (u32 place = 0; place < size; ++place) places[component[place]] = place;
    bool is_left = false;
    arrows.clear();
    for (u32 state : component) {
      for (auto entry = generator.begin(state); entry != generator.end(state); ++entry) {
        is_left |= places[entry->to] == kNoNode;
        arrows.push_back({places[state], std::min(places[entry->to], size), entry->rate});
      }
    }
    for (u32 state : component) {
      if (is_left && inflow[state] > 0) arrows.push_back({size, places[state], inflow[state] / mass});
      places[state] = kNoNode;
    }
    auto weights = size > kMostEliminated ? iterate(size + is_left, arrows) : eliminate(size + is_left, arrows);
    double total = 0;
    for (double weight : weights) total += weight;
    if (!std::isfinite(total) || (is_left && !(weights[size] > 1e-300))) throw TooStiff();
    for (u32 place = 0; place < size; ++place) {
      u32 state = component[place];
      run.hours[state] = is_left ? mass * weights[place] / weights[size] : std::numeric_limits<double>::infinity();
      if (!is_left) run.limit[state] = mass * weights[place] / total;
      for (auto entry = generator.begin(state); entry != generator.end(state) && is_left; ++entry)
        inflow[entry->to] += run.hours[state] * entry->rate;
    }
  }
  return run;
}

}  // namespace relang
