// The chance of the union of the sets that hold a member: the numerator of Fussell-Vesely importance.
#include <optional>

#include "zdd/family.hpp"
#include "zdd/sifting.hpp"

namespace relang {
namespace {

constexpr u64 kLeastWork = 1 << 10;

// Builds the diagram of "all members of some set are true", a quota of work at a time.
class Union {
 public:
  Union(Sets sets, Memo<Chance>& chances) : sets_(std::move(sets)), bdd_(count_tests(sets_)) {
    for (std::size_t i = sets_.size(); i-- > 0;)
      if (ends_level(i)) bdd_.truncation.weights.push_back(*chances.find(sets_[i].test));
    level_ = bdd_.levels() - 1;
    unions_.push(kFalse);
    unions_.push(kTrue);
  }

  const Sets& sets() const { return sets_; }
  u64 work() const { return bdd_.work; }
  // Sifting takes about as long as this much work.
  u64 cost_of_sifting() const { return kLeastWork + 2 * bdd_.levels() * u64{sets_.size()}; }

  std::optional<Chance> run(u64 quota) try {
    bdd_.quota = quota;
    for (std::size_t i = unions_.size() - 2; i < sets_.size(); level_ -= ends_level(i++), ticker_.tick()) {
      if (bdd_.wants_collection()) bdd_.collect({&unions_});
      Edge low = unions_[sets_[i].low];
      unions_.push(bdd_.make(level_, bdd_.either(unions_[sets_[i].high], low), low));
    }
    return bdd_.chance_of(unions_.back());
  } catch (const Paused&) {
    return std::nullopt;
  }

 private:
  static u32 count_tests(const Sets& sets) {
    u32 count = 0;
    for (std::size_t i = 0; i < sets.size(); ++i) count += i == 0 || sets[i].test != sets[i - 1].test;
    return count;
  }
  bool ends_level(std::size_t i) const { return i + 1 == sets_.size() || sets_[i + 1].test != sets_[i].test; }

  Sets sets_;
  Bdd bdd_;
  u32 level_;
  Buffer<Edge> unions_;  // by branch
  Ticker ticker_;
};

// The other members of the sets that hold a test.
Sets holding(const Sets& sets, u32 member) {
  std::size_t first = 0;
  while (sets[first].test != member) ++first;
  Sets made;
  made.append(sets.begin(), first);
  Buffer<u32> rests(sets.size() + 2, 0);
  Memo<u32> unique;
  for (std::size_t i = first; i < sets.size(); ++i) {
    auto [test, high, low] = sets[i];
    if (test == member || !rests[high]) {
      rests[i + 2] = test == member ? high : rests[low];
      continue;
    }
    if (made.empty() || test != made.back().test) unique = {};
    u32 fresh = static_cast<u32>(made.size() + 2);
    rests[i + 2] = unique.add(pack(rests[high], rests[low]), fresh);
    if (rests[i + 2] == fresh) made.push({test, rests[high], rests[low]});
  }
  Buffer<u32> place(made.size() + 2, 0);
  place[rests.back()] = 1;
  for (std::size_t i = made.size(); i-- > 0;)
    if (place[i + 2]) place[made[i].high] = place[made[i].low] = 1;
  place[0] = 0;
  place[1] = 1;
  Sets kept;
  for (std::size_t i = 0; i < made.size(); ++i) {
    if (!place[i + 2]) continue;
    place[i + 2] = static_cast<u32>(kept.size() + 2);
    kept.push({made[i].test, place[made[i].high], place[made[i].low]});
  }
  Watch::poll();
  return kept;
}

// One module of a family, with each test as a variable. The order that suits the whole can be hopeless for the sets
// of one member. So the module is sifted once that would have paid, and a member that is still costly is sifted alone.
class Unions {
 public:
  Unions(const Family& family, Module module, Memo<Chance>& chances) : chances_(chances) {
    auto branch = [&](u32 slot) { return slot < 2 ? slot : slot - module.first + 2; };
    for (u32 slot = module.first; slot < module.last; ++slot)
      given_.push({family[slot].test, branch(family[slot].high), branch(family[slot].low)});
    patience_ = Union(given_, chances_).cost_of_sifting();
  }

  // Of the sets that hold a member, without it; or, for member 0, of all the sets.
  Chance chance(u32 member) {
    auto begin = [&](const Sets& sets) { return Union(member ? holding(sets, member) : sets, chances_); };
    std::optional<Union> in_given_order;
    if (sifted_.empty()) {
      if (auto found = in_given_order.emplace(begin(given_)).run(patience_)) {
        patience_ -= std::min(patience_, in_given_order->work());
        return *found;
      }
      sifted_ = sifted(given_);
    }
    Union in_sifted_order = begin(sifted_);
    u64 quota = in_sifted_order.cost_of_sifting();
    if (auto found = in_sifted_order.run(quota)) return *found;
    Union in_own_order(sifted(in_sifted_order.sets()), chances_);
    if (!in_given_order) in_given_order.emplace(begin(given_));
    for (;; quota *= 2) {
      if (auto found = in_own_order.run(quota * 4)) return *found;
      if (auto found = in_sifted_order.run(quota * 2)) return *found;
      if (auto found = in_given_order->run(quota)) return *found;
    }
  }

 private:
  Memo<Chance>& chances_;
  Sets given_, sifted_;
  u64 patience_;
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
  for (Module module : family.modules) {
    Unions unions(family, module, slot_chances);
    if (module.last - 1 != family.root) slot_chances.add(module.last - 1, unions.chance(0));
    for (u32 slot = module.first; slot < module.last; ++slot)
      if (u32 test = family[slot].test; slot == module.first || test != family[slot - 1].test)
        factors.push({test, module.last - 1, unions.chance(test).yes});
  }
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
