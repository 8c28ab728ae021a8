#include <cmath>

#include "chains/generator.hpp"

namespace relang {
namespace {

constexpr std::size_t kExtraTerms = 24;  // of the series for a short time, beyond the longest path

// `sum` gains `row` times `matrix`.
void add_product(const double* row, const Buffer<double>& matrix, std::size_t size, double* sum) {
  for (std::size_t middle = 0; middle < size; ++middle) {
    const double weight = row[middle], *onward = &matrix[middle * size];
    if (weight > 0)
      for (std::size_t to = 0; to < size; ++to) sum[to] += weight * onward[to];
  }
}

// Without this, squaring would double the rounding error of a row's total each time, and drown a faint leak.
void normalise(double* row, std::size_t size) {
  double total = 0;
  for (std::size_t to = 0; to < size; ++to) total += row[to];
  for (std::size_t to = 0; to < size; ++to) row[to] = row[to] < 1e-305 ? 0 : row[to] / total;
}

}  // namespace

Squarer::Squarer(const Generator& generator)
    : generator_(generator), shortest_(std::ldexp(0.25, -std::ilogb(generator.fastest))), powers_(1) {
  const u32 size = generator.size();
  for (u32 state = 0; state < size; ++state) {
    Distribution row(size, 0.0);
    row[state] = 1;
    row = generator.after(row, shortest_, size + kExtraTerms);
    normalise(row.begin(), size);
    powers_[0].append(row.begin(), size);
  }
}

void Squarer::square() {
  const std::size_t size = generator_.size();
  const Buffer<double>& last = powers_.back();
  Buffer<double> next(size * size, 0.0);
  for (std::size_t state = 0; state < size; ++state) {
    if (size > 100) Watch::poll();
    add_product(&last[state * size], last, size, &next[state * size]);
    normalise(&next[state * size], size);
  }
  is_settled_ = std::equal(next.begin(), next.end(), last.begin(),
                           [](double now, double before) { return std::abs(now - before) <= 1e-14 * now; });
  powers_.push_back(std::move(next));
}

Distribution Squarer::after(Distribution distribution, double hours) {
  const std::size_t size = generator_.size();
  while (!is_settled_ && std::ldexp(shortest_, powers_.size()) <= hours) square();
  for (std::size_t power = powers_.size(); power-- > 0;) {
    double span = std::ldexp(shortest_, power);
    if (span > hours) continue;
    Distribution next(size, 0.0);
    add_product(distribution.begin(), powers_[power], size, next.begin());
    if (is_settled_ && power + 1 == powers_.size()) return next;
    distribution.swap(next);
    hours -= span;
  }
  return generator_.after(distribution, hours, size + kExtraTerms);
}

}  // namespace relang
