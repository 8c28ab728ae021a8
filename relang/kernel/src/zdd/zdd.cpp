#include "zdd/zdd.hpp"

namespace relang {

u32 Zdd::make(u32 rank, u32 high, u32 low) {
  if (high == 0) return low;
  unique_.make_room(1);
  nodes_.reserve(nodes_.size() + 1);
  u32 fresh = static_cast<u32>(nodes_.size());
  u32 node = unique_.find_or_add(hash_of(pack(high, low), rank), fresh, [&](u32 other) {
    return nodes_[other].test == rank && nodes_[other].high == high && nodes_[other].low == low;
  });
  if (node == fresh) nodes_.push({rank, high, low});
  return node;
}

template <bool kSupersets>
u32 Zdd::remove(u32 kept, u32 dropped) {
  enum : u32 { kHighAgain, kLow, kJoin };
  auto key = [](u32 first, u32 second) { return pack(first * 2 + kSupersets, second); };
  cache_.grow_to(std::max(nodes_.size(), steps_ / 16));
  stack_.clear();
  for (;; ticker_.tick(), ++steps_) {
    u32 rank = nodes_[kept].test, result;
    // A set of `kept` has no member of higher rank, so the sets of `dropped` that do have one cannot matter.
    if (kept > 1)
      while (nodes_[dropped].test > rank) dropped = nodes_[dropped].low;
    if (kept == 0 || kept == dropped || (kSupersets && dropped == 1)) {
      result = 0;
    } else if (dropped == 0 || kept == 1) {
      result = kept;
    } else if (const u32* known = cache_.find(key(kept, dropped))) {
      result = *known;
    } else {
      bool shared = nodes_[dropped].test == rank;
      stack_.push({kept, dropped, 0, kSupersets && shared ? kHighAgain : kLow});
      kept = nodes_[kept].high;
      dropped = shared ? nodes_[dropped].high : kSupersets ? dropped : 0;
      continue;
    }
    while (!stack_.empty() && stack_.back().stage == kJoin) {
      Frame frame = stack_.pop();
      Decision node = nodes_[frame.kept];
      result = frame.high == node.high && result == node.low ? frame.kept : make(node.test, frame.high, result);
      cache_.add(key(frame.kept, frame.dropped), result);
    }
    if (stack_.empty()) return result;
    Frame& frame = stack_.back();
    frame.high = result;
    kept = frame.stage++ == kHighAgain ? result : nodes_[frame.kept].low;
    dropped = nodes_[frame.dropped].test == nodes_[frame.kept].test ? nodes_[frame.dropped].low : frame.dropped;
  }
}

template u32 Zdd::remove<false>(u32, u32);
template u32 Zdd::remove<true>(u32, u32);

}  // namespace relang
