#include "chains/solver.hpp"

#include <cmath>

namespace relang {
namespace {

constexpr u32 kMostSquared = 2500;  // states
constexpr double kMostSteps = 2e7;  // beyond this, the rounding of each step would add up to more than 1e-9
constexpr double kMostStepWork = 3e10;

}  // namespace

Solver::Solver(const Chain& chain, const std::vector<double>& values, std::vector<double> ticks)
    : chain_(chain), products_(chain.values_of_products(values)), ticks_(std::move(ticks)), generator_(chain, values) {
  Distribution start(generator_.size(), 0.0);
  for (const Edge& edge : chain.start) start[edge.to] += products_[edge.product];
  phases_.push_back({std::move(start), nullptr});
}

Readings Solver::at(double hours) {
  if (std::isinf(hours)) return generator_.read(in_the_long_run().limit);
  std::size_t number = std::upper_bound(ticks_.begin(), ticks_.end(), hours) - ticks_.begin();
  hours -= number ? ticks_[number - 1] : 0;
  Phase& now = phase(number);
  if (!now.stepper) now.stepper = std::make_unique<Stepper>(generator_, now.start);
  Readings readings;
  if (now.stepper->read(hours, most_steps(hours), readings)) return readings;
  return generator_.read(squarer().after(now.start, hours));
}

Readings Solver::total_hours() {
  require(ticks_.empty(), "the chain must have no windows");
  Readings hours(chain_.outcomes.size());
  for (u32 state = 0; state < generator_.size(); ++state)
    hours[chain_.states[state].outcome] += in_the_long_run().hours[state];
  return hours;
}

// As many as would cost what squaring does. A dense product is about four times as quick for each term.
double Solver::most_steps(double hours) const {
  const double size = generator_.size(), step_work = generator_.entries.size() + 3 * size + 20;
  if (size > kMostSquared) return std::min(kMostSteps, kMostStepWork / step_work);
  double squarings = std::min(60.0, std::log2(2 + generator_.fastest * hours));
  return std::min(kMostSteps, 64 + size * size * size * squarings / 4 / step_work);
}

Squarer& Solver::squarer() {
  if (generator_.size() > kMostSquared) throw TooStiff();
  return squarer_ ? *squarer_ : squarer_.emplace(generator_);
}

Solver::Phase& Solver::phase(std::size_t number) {
  while (phases_.size() <= number) {
    std::size_t tick = phases_.size() - 1;
    double hours = ticks_[tick] - (tick ? ticks_[tick - 1] : 0);
    Distribution end = generator_.fastest * hours > most_steps(hours)
                           ? squarer().after(phases_.back().start, hours)
                           : generator_.after(phases_.back().start, hours, SIZE_MAX);
    Distribution next(generator_.size(), 0.0);
    for (u32 from = 0; from < generator_.size(); ++from) {
      const Chain::State& state = chain_.states[from];
      if (state.type == Chain::kUnexplored) next[from] += end[from];
      for (u32 edge = state.ticks; edge < state.last; ++edge)
        next[chain_.edges[edge].to] += end[from] * products_[chain_.edges[edge].product];
    }
    phases_.push_back({std::move(next), nullptr});
  }
  return phases_[number];
}

const LongRun& Solver::in_the_long_run() {
  return long_run_ ? *long_run_ : long_run_.emplace(long_run(generator_, phase(ticks_.size()).start));
}

}  // namespace relang
