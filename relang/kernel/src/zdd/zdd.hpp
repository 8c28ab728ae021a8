// Zero-suppressed decision diagrams (Minato, 1993): families of sets.
#pragma once

#include "bdd/program.hpp"

namespace relang {

// Node 0 is the empty family and node 1 holds only the empty set. A node's test is a rank from 1, the highest at the
// root; its high branch holds the sets that have that member.
class Zdd {
 public:
  Zdd() : nodes_(2, Decision{0, 0, 0}) {}

  u32 make(u32 rank, u32 high, u32 low);
  // In the families given to these two, no set may hold another.
  // The sets of `kept` that are not sets of `dropped`.
  u32 subtract(u32 kept, u32 dropped) { return remove<false>(kept, dropped); }
  // The sets of `kept` that hold no set of `dropped`.
  u32 without(u32 kept, u32 dropped) { return remove<true>(kept, dropped); }

  const Decision& operator[](u32 node) const { return nodes_[node]; }

 private:
  struct Frame {
    u32 kept, dropped, high, stage;
  };

  template <bool kSupersets>
  u32 remove(u32 kept, u32 dropped);

  Buffer<Decision> nodes_;
  Index unique_;
  Cache<u32> cache_;
  Buffer<Frame> stack_;
  std::size_t steps_ = 0;
  Ticker ticker_;
};

}  // namespace relang
