// The chance of the union of the sets that hold a member: the numerator of Fussell-Vesely importance.
#include "zdd/family.hpp"

namespace relang {
namespace {

// One module of a family, with each test as a variable.
class Unions {
 public:
  Unions(const Family& family, Module module, Memo<Chance>& chances)
      : family_(family), module_(module), starts_(find_starts(family, module)), bdd_(count_levels()) {
    for (u32 level = 0; level < count_levels(); ++level)
      bdd_.truncation.weights.push_back(*chances.find(family[first_of(level)].test));
    for (u32 level = count_levels(); level-- > 0;)
      for (u32 slot = first_of(level); slot < last_of(level); ++slot)
        any_set_.push(join(level, any_set(family[slot].high), any_set(family[slot].low)));
    chances.add(module.last - 1, bdd_.chance_of(any_set_.back()));
  }

  // Calls `report(test, chance)` with the chance that the other members of some set with that test are all true.
  template <class Report>
  void each_test(Report report) {
    Ticker ticker;
    for (u32 member = 0; member < count_levels(); ++member) {
      u32 first = first_of(member);
      Buffer<Edge> rest;
      auto rest_of = [&](u32 slot) { return slot < first ? kFalse : rest[slot - first]; };
      for (u32 slot = first; slot < last_of(member); ++slot) rest.push(any_set(family_[slot].high));
      for (u32 level = member; level-- > 0;) {
        for (u32 slot = first_of(level); slot < last_of(level); ++slot, ticker.tick())
          rest.push(join(level, rest_of(family_[slot].high), rest_of(family_[slot].low)));
        if (bdd_.wants_collection()) bdd_.collect({&any_set_, &rest});
      }
      report(family_[first].test, bdd_.chance_of(rest.back()).yes);
    }
  }

 private:
  static Buffer<u32> find_starts(const Family& family, Module module) {
    Buffer<u32> starts(1, module.last);
    for (u32 slot = module.last; slot-- > module.first;)
      if (slot == module.first || family[slot - 1].test != family[slot].test) starts.push(slot);
    return starts;
  }
  u32 count_levels() const { return static_cast<u32>(starts_.size() - 1); }
  u32 first_of(u32 level) const { return starts_[level + 1]; }
  u32 last_of(u32 level) const { return starts_[level]; }
  Edge any_set(u32 slot) const { return slot < 2 ? kFalse ^ slot : any_set_[slot - module_.first]; }
  Edge join(u32 level, Edge high, Edge low) {
    return high == kFalse ? low : bdd_.make(level, bdd_.either(high, low), low);
  }

  const Family& family_;
  Module module_;
  Buffer<u32> starts_;
  Bdd bdd_;
  Buffer<Edge> any_set_;  // by slot: some set of it has all of its members true
};

}  // namespace

// The sets with a member of a module are the module's sets with that member, times the sets with the module. The two
// share no event, so their chances multiply.
std::vector<double> union_chances(const Family& family, const std::vector<double>& chances) {
  require(chances.size() + 2 == family.first_decision, "each literal needs a chance");
  require(family.decisions.empty() || !family.modules.empty(), "a filtered family has no modules");
  Memo<Chance> slot_chances;
  for (u32 i = 0; i < chances.size(); ++i) slot_chances.add(i + 2, {chances[i], chances[i ^ 1]});
  struct Factor {
    u32 test, module_root;
    double chance;
  };
  Buffer<Factor> factors;
  for (Module module : family.modules)
    Unions(family, module, slot_chances).each_test([&](u32 test, double chance) {
      factors.push({test, module.last - 1, chance});
    });
  Buffer<double> context(family.slots(), 0);
  context[family.root] = 1;
  while (!factors.empty()) {
    Factor factor = factors.pop();
    context[factor.test] = factor.chance * context[factor.module_root];
  }
  std::vector<double> result;
  for (u32 i = 0; i < chances.size(); ++i) result.push_back(chances[i] * context[i + 2]);
  return result;
}

}  // namespace relang
