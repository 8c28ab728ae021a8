// The sets of a family that cost no more than an allowance, found without listing them.
#include <map>

#include "zdd/family.hpp"

namespace relang {
namespace {

// Each answer is kept with the whole range of allowances that give it (Minato and others, 2022).
struct Answer {
  u32 slot;
  i64 from, below;
};

class Filter {
 public:
  Filter(const Family& family, const std::vector<i64>& costs) : family_(family), ranges_(cost_ranges(family, costs)) {}

  Family run(i64 allowance) {
    struct Frame {
      u32 slot;
      i64 allowance;
    };
    Buffer<Frame> stack;
    Answer result, high, low;
    if (!known(family_.root, allowance, result)) stack.push({family_.root, allowance});
    for (Ticker ticker; !stack.empty(); ticker.tick()) {
      auto [slot, left] = stack.back();
      Decision node = opened(slot);
      i64 cost = ranges_[node.test].least;
      if (!known(node.high, left - cost, high)) {
        stack.push({node.high, left - cost});
      } else if (!known(node.low, left, low)) {
        stack.push({node.low, left});
      } else {
        result = {make(node.test, high.slot, low.slot), std::max(high.from + cost, low.from),
                  std::min(high.below + cost, low.below)};
        answers_.emplace(std::pair(slot, result.below), result);
        stack.pop();
      }
    }
    return trimmed(result.slot);
  }

 private:
  bool known(u32 slot, i64 allowance, Answer& answer) const {
    CostRange range = ranges_[slot];
    if (slot == 0 || allowance < range.least) {
      answer = {0, -CostRange::kNone, range.least};
    } else if (allowance >= range.most) {
      answer = {slot, range.most, CostRange::kNone};
    } else {
      auto held = answers_.upper_bound({slot, allowance});
      if (held == answers_.end() || held->first.first != slot || held->second.from > allowance) return false;
      answer = held->second;
    }
    return true;
  }

  u32 make(u32 test, u32 high, u32 low) {
    if (test == 0 || high == 0) return low;
    if (low == 0 && (test == 1 || high == 1)) return test == 1 ? high : test;
    unique_.make_room(1);
    u32 slot = unique_.find_or_add(hash_of(pack(high, low), test), family_.slots(), [&](u32 other) {
      return family_[other].test == test && family_[other].high == high && family_[other].low == low;
    });
    if (slot == family_.slots()) {
      family_.add({test, high, low});
      ranges_.push(CostRange::of(ranges_[test], ranges_[high], ranges_[low]));
    }
    return slot;
  }

  // The same sets, as a decision whose test is a single set: (a b + c) h + l is a (b h) + (c h + l).
  Decision opened(u32 slot) {
    Decision node = family_[slot];
    while (node.test >= family_.first_decision) {
      Decision inner = family_[node.test];
      node = {inner.test, make(inner.high, node.high, 0), make(inner.low, node.high, node.low)};
    }
    return node;
  }

  Family trimmed(u32 root) const {
    Buffer<u32> place(family_.slots(), 0);
    place[root] = 1;
    for (u32 slot = family_.slots(); slot-- > family_.first_decision;)
      if (place[slot]) place[family_[slot].test] = place[family_[slot].high] = place[family_[slot].low] = 1;
    Family result(family_.first_decision / 2 - 1);
    for (u32 slot = 0; slot < family_.slots(); ++slot) {
      if (slot < family_.first_decision) {
        place[slot] = slot;
      } else if (place[slot]) {
        place[slot] = result.add({place[family_[slot].test], place[family_[slot].high], place[family_[slot].low]});
      }
    }
    result.root = place[root];
    return result;
  }

  using Key = std::pair<u32, i64>;
  Family family_;
  Buffer<CostRange> ranges_;
  Index unique_;
  std::map<Key, Answer, std::less<>, Counted<std::pair<const Key, Answer>>> answers_;
};

}  // namespace

Buffer<CostRange> cost_ranges(const Family& family, const std::vector<i64>& costs) {
  std::vector<CostRange> literals;
  for (i64 cost : costs) {
    require(cost >= 0 && cost < CostRange::kNone, "a cost is out of range");
    literals.push_back({cost, cost});
  }
  return family.fold(CostRange{}, CostRange{0, 0}, literals, [](CostRange test, CostRange high, CostRange low) {
    CostRange range = CostRange::of(test, high, low);
    require(range.most < CostRange::kNone / 2, "the costs add up to too much");
    return range;
  });
}

Family within(const Family& family, const std::vector<i64>& costs, i64 allowance) {
  return Filter(family, costs).run(std::clamp<i64>(allowance, -1, CostRange::kNone / 2));
}

}  // namespace relang
