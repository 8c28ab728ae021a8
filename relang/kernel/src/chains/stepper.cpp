#include <cmath>

#include "chains/generator.hpp"

namespace relang {

Stepper::Stepper(const Generator& generator, Distribution start) : generator_(generator), now_(std::move(start)) {
  Readings first = generator_.read(now_);
  history_.append(first.data(), first.size());
}

bool Stepper::read(double hours, double most_steps, Readings& readings) {
  const std::size_t width = generator_.reading_count;
  const double mean = generator_.fastest * hours, fewest = mean - 40 * std::sqrt(mean);
  Ticker ticker;
  while (!is_draining_ && steps_ < mean) {
    if (steps_ >= most_steps) return false;
    advance();
    ticker.tick(generator_.entries.size());
  }
  readings.assign(width, 0.0);
  if (is_draining_ && (fewest > steps_ || mean > 1e300)) {
    // The mean of (1 - leak)^(count - steps) over a Poisson count.
    add_beyond(1, leak_ == 0 ? 0 : -leak_ * mean - steps_ * std::log1p(-leak_), readings);
    return true;
  }
  Poisson poisson(mean);
  for (std::size_t count = poisson.first; count < poisson.end(); ++count) {
    double weight = poisson.weights[count - poisson.first];
    if (!is_draining_ && count > steps_) advance();
    if (count > steps_) {
      add_beyond(weight, (count - steps_) * std::log1p(-leak_), readings);
    } else {
      for (std::size_t place = 0; place < width; ++place) readings[place] += weight * history_[count * width + place];
    }
    if (count <= mean || weight > 1e-19) continue;
    // What is left must be negligible even beside the least reading. One that is still 0 may yet be reached.
    double least = 1;
    for (double reading : readings)
      if (reading > 0 || count < mean + generator_.size())
        least = std::min(least, reading / std::max(1.0, generator_.fastest));
    if (weight < 1e-19 * least) break;
  }
  return true;
}

void Stepper::add_beyond(double weight, double decay, Readings& readings) const {
  double stays = std::exp(decay), drains = -std::expm1(decay);
  for (std::size_t place = 0; place < readings.size(); ++place)
    readings[place] += weight * (absorbed_[place] + stays * staying_[place] + drains * drained_[place]);
}

void Stepper::advance() {
  if (generator_.fastest > 0) generator_.step(now_, next_), now_.swap(next_);
  Readings readings = generator_.read(now_);
  history_.append(readings.data(), readings.size());
  if (++steps_ >= 64 && (steps_ & (steps_ - 1)) == 0) look_for_fixed_shape();
}

// The shape is compared with that at half the number of steps.
void Stepper::look_for_fixed_shape() {
  const u32 size = generator_.size();
  Distribution moving(size, 0.0), resting(size, 0.0), arriving(size, 0.0);
  double mass = 0, outflow = 0;
  for (u32 state = 0; state < size; ++state) (generator_.exits[state] > 0 ? moving : resting)[state] = now_[state];
  for (u32 state = 0; state < size; ++state) {
    mass += moving[state];
    for (auto entry = generator_.begin(state); entry != generator_.end(state); ++entry)
      if (generator_.exits[entry->to] == 0)
        arriving[entry->to] += moving[state] * entry->rate, outflow += moving[state] * entry->rate;
  }
  bool is_fixed = !snapshot_.empty();
  snapshot_.resize(size);
  for (u32 state = 0; state < size; ++state) {
    double share = mass > 0 ? moving[state] / mass : 0;
    is_fixed = is_fixed && std::abs(share - snapshot_[state]) <= 1e-12 * share + 1e-280;
    snapshot_[state] = share;
    arriving[state] = outflow > 0 ? arriving[state] / outflow * mass : 0;
  }
  if (!(is_draining_ = is_fixed || mass < 1e-300)) return;
  leak_ = mass > 0 ? outflow / mass / generator_.fastest : 0;
  staying_ = generator_.read(moving), absorbed_ = generator_.read(resting), drained_ = generator_.read(arriving);
}

}  // namespace relang
