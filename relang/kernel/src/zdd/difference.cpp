#include "zdd/difference.hpp"

#include "zdd/zdd.hpp"

namespace relang {
namespace {

// The sets of both functions at once, each marked by one of the two spare events. What they share is solved once.
Family marked_sets(const Program& program, u32 before, u32 after, bool monotone) {
  Buffer<Decision> decisions;
  decisions.append(program.decisions().begin(), program.decisions().size());
  std::vector<Module> modules = program.modules();
  if (before < 2 && after < 2) modules.push_back({program.slots(), program.slots()});
  require(!modules.empty() && program.events() >= 2, "a comparison needs a module and two spare events");
  decisions.push({program.events() * 2 - 2, before, 0});
  decisions.push({program.events() * 2, after, program.slots() * 2});
  modules.back().last += 2;
  Program marked(program.events(), std::move(decisions), std::move(modules));
  return minimal_sets(marked, marked.slots() * 2 - 2, false, monotone);
}

// The last module of a family as a diagram to work on. Its tests stand for sets that share no event, so two of its
// sets are equal just if the sets that they stand for are.
class LastModule {
 public:
  explicit LastModule(const Family& family)
      : family_(family), first_(family.modules.empty() ? family.slots() : family.modules.back().first), tests_(1, 0) {
    Ticker ticker;
    for (u32 slot = first_; slot < family.slots(); ++slot, ticker.tick()) {
      auto [test, high, low] = family[slot];
      if (test != tests_.back()) tests_.push(test);
      nodes_.push(zdd.make(static_cast<u32>(tests_.size() - 1), node_of(high), node_of(low)));
    }
  }

  // The sets that hold one of the two marks, without it.
  u32 marked_by(u32 mark) const {
    for (u32 slot = family_.root; slot >= first_; slot = family_[slot].low)
      if (family_[slot].test == mark) return node_of(family_[slot].high);
    return 0;
  }

  Family family_of(u32 root) const {
    Family result(family_.first_decision / 2 - 1);
    result.decisions.append(family_.decisions.begin(), first_ - family_.first_decision);
    Buffer<u32> slot_of(std::max(root, 1u) + 1, 0);
    slot_of[root] = 1;
    for (u32 node = root; node > 1; --node)
      if (slot_of[node]) slot_of[zdd[node].high] = slot_of[zdd[node].low] = 1;
    slot_of[0] = 0;
    slot_of[1] = 1;
    for (u32 node = 2; node <= root; ++node) {
      auto [rank, high, low] = zdd[node];
      if (slot_of[node]) slot_of[node] = result.add({tests_[rank], slot_of[high], slot_of[low]});
    }
    result.root = slot_of[root];
    return result;
  }

  Zdd zdd;

 private:
  u32 node_of(u32 slot) const { return slot < 2 ? slot : nodes_[slot - first_]; }

  const Family& family_;
  u32 first_;
  Buffer<u32> tests_, nodes_;  // by rank, and by slot
};

}  // namespace

std::tuple<Family, Family, Family> compare_sets(const Program& program, u32 before, u32 after, bool monotone) {
  Family both = marked_sets(program, before, after, monotone);
  LastModule last(both);
  u32 old_sets = last.marked_by(program.events() * 2 - 2), new_sets = last.marked_by(program.events() * 2);
  u32 added = last.zdd.subtract(new_sets, old_sets), removed = last.zdd.subtract(old_sets, new_sets);
  return {last.family_of(old_sets), last.family_of(added), last.family_of(removed)};
}

}  // namespace relang
