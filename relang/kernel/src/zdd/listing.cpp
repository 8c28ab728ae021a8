#include "zdd/listing.hpp"

#include <tuple>

namespace relang {
namespace {

constexpr std::size_t kMostSets = 1 << 18, kMostMembers = 1 << 22;  // held at once

}  // namespace

Listing::Listing(const Family& family, const std::vector<i64>& costs, std::vector<double> weights)
    : family_(family), ranges_(cost_ranges(family, costs)), weights_(std::move(weights)) {
  require(weights_.size() == costs.size(), "each literal needs a weight");
}

Vector<Listing::Set> Listing::take(std::size_t most) {
  Vector<Set> sets;
  for (std::size_t members = 0; sets.size() < most && members < kMostMembers;) {
    if (!ready_.empty()) {
      sets.push_back(std::move(ready_.back()));
      ready_.pop_back();
    } else if (in_tie_ && walk(listed_up_to_, listed_up_to_)) {
      sets.push_back({cost_, 0, {members_.begin(), members_.end()}});
      weigh(sets.back());
    } else if (finished_ || !sets.empty()) {
      break;
    } else {
      fill();
      continue;
    }
    members += sets.back().members.size();
  }
  return sets;
}

void Listing::fill() {
  auto cheaper = [](const Set& a, const Set& b) { return a.cost < b.cost; };
  std::size_t members = 0;
  i64 ceiling = CostRange::kNone - 1;
  in_tie_ = false;
  for (start_walk(); walk(listed_up_to_ + 1, ceiling);) {
    ready_.push_back({cost_, 0, {members_.begin(), members_.end()}});
    std::push_heap(ready_.begin(), ready_.end(), cheaper);
    members += members_.size();
    if (ready_.size() <= capacity_ && members <= kMostMembers) continue;
    in_tie_ = true;
    ceiling = ready_.front().cost - 1;
    while (!ready_.empty() && ready_.front().cost > ceiling) {
      std::pop_heap(ready_.begin(), ready_.end(), cheaper);
      members -= ready_.back().members.size();
      ready_.pop_back();
    }
  }
  for (Set& set : ready_) weigh(set);
  std::sort(ready_.begin(), ready_.end(), [](const Set& a, const Set& b) {
    return std::tie(a.weight, b.cost, b.members) < std::tie(b.weight, a.cost, a.members);
  });
  finished_ = !in_tie_;
  listed_up_to_ = ceiling + 1;
  capacity_ = std::min(kMostSets, capacity_ * 8);
  start_walk();
}

// Multiplying in order of size gives sets with the same weights exactly the same product.
void Listing::weigh(Set& set) const {
  auto weight = [&](u32 literal) { return weights_[literal - 2]; };
  std::sort(set.members.begin(), set.members.end(), [&](u32 a, u32 b) { return weight(a) > weight(b); });
  set.weight = 1;
  for (u32 literal : set.members) set.weight *= weight(literal);
  std::sort(set.members.begin(), set.members.end());
}

void Listing::start_walk() {
  debts_.assign(1, Debt{0, 0, {0, 0}});
  stack_.assign(1, Partial{family_.root, 0, 0, 1, 0});
}

bool Listing::walk(i64 least, i64 most) {
  for (; !stack_.empty(); ticker_.tick()) {
    Partial at = stack_.pop();
    members_.resize(at.members);
    debts_.resize(at.debts);
    CostRange own = ranges_[at.slot], owed = debts_[at.owed].total;
    if (at.slot == 0 || at.cost + own.least + owed.least > most || at.cost + own.most + owed.most < least) continue;
    if (at.slot < family_.first_decision) {
      if (at.slot > 1) members_.push(at.slot);
      cost_ = at.cost + own.least;
      if (at.owed == 0) return true;
      stack_.push({debts_[at.owed].slot, debts_[at.owed].next, static_cast<u32>(members_.size()), at.debts, cost_});
      continue;
    }
    auto [test, high, low] = family_[at.slot];
    debts_.push({high, at.owed, {owed.least + ranges_[high].least, owed.most + ranges_[high].most}});
    Partial with{test, at.debts, at.members, at.debts + 1, at.cost},
        rest{low, at.owed, at.members, at.debts + 1, at.cost};
    // The cheaper branch goes first, so that the bound tightens early.
    if (ranges_[low].least < ranges_[test].least + ranges_[high].least) std::swap(with, rest);
    stack_.push(rest);
    stack_.push(with);
  }
  return false;
}

}  // namespace relang
