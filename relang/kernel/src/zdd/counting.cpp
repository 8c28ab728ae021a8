// Exact counts of a family's sets, and sums over them.
#include "zdd/family.hpp"

namespace relang {
namespace {

// Without `keep_all`, a count is dropped once read for the last time.
Vector<Natural> count_slots(const Family& family, std::size_t stride, bool keep_all) {
  Buffer<u32> last_use(family.slots(), 0);
  last_use[family.root] = UINT32_MAX;
  for (u32 slot = family.slots(); slot-- > family.first_decision;)
    if (last_use[slot])
      for (u32 input : {family[slot].test, family[slot].high, family[slot].low})
        last_use[input] = std::max(last_use[input], slot);

  Vector<Natural> counts(family.slots());
  for (u32 slot = 1; slot < family.first_decision; ++slot) counts[slot] = {slot > 1 ? stride : 0, {1}};
  Ticker ticker;
  for (u32 slot = family.first_decision; slot < family.slots(); ++slot) {
    if (!last_use[slot]) continue;
    auto [test, high, low] = family[slot];
    auto is_spent = [&](u32 input) { return !keep_all && last_use[input] == slot; };
    counts[slot] = is_spent(low) && low != high && low != test ? std::move(counts[low]) : counts[low];
    counts[slot].add_product(counts[test], counts[high]);
    ticker.tick(counts[slot].digits.size());
    for (u32 input : {test, high, low})
      if (is_spent(input)) counts[input] = {};
  }
  return counts;
}

}  // namespace

void Natural::add_product(const Natural& a, const Natural& b) {
  if (a.digits.empty() || b.digits.empty()) return;
  std::size_t shift = a.zeros + b.zeros;
  if (digits.empty()) zeros = shift;
  if (shift < zeros) digits.insert(digits.begin(), std::exchange(zeros, shift) - shift, 0);
  shift -= zeros;
  digits.resize(std::max(digits.size(), shift + a.digits.size() + b.digits.size()) + 1, 0);
  for (std::size_t i = 0; i < a.digits.size(); ++i) {
    if (!a.digits[i]) continue;
    u32* target = &digits[shift + i];
    u64 carry = 0;
    for (u32 digit : b.digits) {
      carry += u64{a.digits[i]} * digit + *target;
      *target++ = static_cast<u32>(carry);
      carry >>= 32;
    }
    for (; carry; carry >>= 32) {
      carry += *target;
      *target++ = static_cast<u32>(carry);
    }
    if (b.digits.size() > 1 << 12) Watch::poll();
  }
  while (digits.back() == 0) digits.pop_back();
}

Natural count_sets(const Family& family, std::size_t stride) { return count_slots(family, stride, false)[family.root]; }

Vector<Natural> count_occurrences(const Family& family) {
  Vector<Natural> below = count_slots(family, 0, true), above(family.slots());
  const Natural one{0, {1}};
  above[family.root] = one;
  Ticker ticker;
  for (u32 slot = family.slots(); slot-- > family.first_decision; ticker.tick()) {
    auto [test, high, low] = family[slot];
    Natural ways = std::move(above[slot]);
    above[test].add_product(ways, below[high]);
    above[high].add_product(ways, below[test]);
    above[low].add_product(one, ways);
  }
  return {above.begin() + 2, above.begin() + family.first_decision};
}

double total_weight(const Family& family, const std::vector<double>& weights) {
  // A weight of zero must win over a sum that has overflowed.
  auto combine = [](double test, double high, double low) { return test == 0 || high == 0 ? low : test * high + low; };
  return family.fold(0.0, 1.0, weights, combine)[family.root];
}

}  // namespace relang
