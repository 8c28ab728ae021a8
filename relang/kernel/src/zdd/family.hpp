// A finished family of sets, such as the minimal cut sets, and the questions that need no listing of it.
#pragma once

#include "bdd/program.hpp"

namespace relang {

// Slot 0 is the empty family and slot 1 holds the empty set. The next slots, one for each literal of an event, hold
// the set of that literal alone. Each later slot is every union of a set of `test` and one of `high`, and also the
// sets of `low`. A module is a test like any other, so it is stored once however often it occurs.
struct Family {
  explicit Family(u32 events) : first_decision(events * 2 + 2) {}

  u32 slots() const { return first_decision + static_cast<u32>(decisions.size()); }
  const Decision& operator[](u32 slot) const { return decisions[slot - first_decision]; }
  u32 add(Decision decision) {
    if (slots() >= 1u << 31) throw MemoryLimit();
    decisions.push(decision);
    return slots() - 1;
  }

  // A value for each slot, from one for each literal of an event and `combine(test, high, low)`.
  template <class T, class Combine>
  Buffer<T> fold(T none, T empty, const std::vector<T>& literals, Combine combine) const {
    require(literals.size() + 2 == first_decision, "each literal needs a value");
    Buffer<T> values;
    values.reserve(slots());
    values.push(none);
    values.push(empty);
    values.append(literals.data(), literals.size());
    for (auto [test, high, low] : decisions) values.push(combine(values[test], values[high], values[low]));
    Watch::poll();
    return values;
  }

  u32 first_decision, root = 0;
  Buffer<Decision> decisions;
  std::vector<Module> modules;  // as in a Program; a filtered family has none
};

// The smallest sets of events that make `root` true by leaving a state in which all of them work, or all have failed.
Family minimal_sets(const Program& program, u32 root, bool from_all_failed, bool monotone);
Family prime_implicants(const Program& program, u32 root);

// The costs of the cheapest and the dearest set of a family. A set costs the sum of its members' costs.
struct CostRange {
  static constexpr i64 kNone = INT64_MAX / 4;  // no set may cost this much
  i64 least = kNone, most = -kNone;

  static CostRange of(CostRange test, CostRange high, CostRange low) {
    return {std::min(test.least + high.least, low.least), std::max(test.most + high.most, low.most)};
  }
};
Buffer<CostRange> cost_ranges(const Family& family, const std::vector<i64>& costs);

Family within(const Family& family, const std::vector<i64>& costs, i64 allowance);

// The sum over the sets of the product of their members' weights.
double total_weight(const Family& family, const std::vector<double>& weights);

// Natural numbers of any size: digits in base 2^32, least first, above `zeros` digits that are not stored.
struct Natural {
  std::size_t zeros = 0;
  Vector<u32> digits;
  void add_product(const Natural& a, const Natural& b);
};

// The sum over the sets of 2^(32 stride size). With a stride of 0 that is their number; with one wider than that
// number, each run of `stride` digits counts the sets of one size (Kronecker substitution).
Natural count_sets(const Family& family, std::size_t stride);
// For each literal of an event, the number of sets that hold it.
Vector<Natural> count_occurrences(const Family& family);

// For each literal of an event, the chance that all members of some set that holds it are true.
std::vector<double> union_chances(const Family& family, const std::vector<double>& chances);

}  // namespace relang
