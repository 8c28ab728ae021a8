#include "bdd/program.hpp"

namespace relang {

Program::Program(u32 events, Buffer<Decision> decisions, std::vector<Module> modules)
    : events_(events), decisions_(std::move(decisions)), modules_(std::move(modules)) {
  u32 slot = first_decision();
  for (const Module& module : modules_) {
    require(module.first == slot && module.last <= slots(), "modules must follow each other");
    for (; slot < module.last; ++slot) {
      const Decision& decision = (*this)[slot];
      require(decision.test >> 1 < module.first, "a test must come before its module");
      for (u32 branch : {decision.high >> 1, decision.low >> 1})
        require(branch == 0 || (branch >= module.first && branch < slot), "a branch must stay in its module");
    }
  }
  require(slot == slots(), "every decision must be in a module");
}

std::vector<u32> Program::append(const Bdd& bdd, const Buffer<Edge>& roots, const std::vector<u32>& tests) {
  require(tests.size() == bdd.levels(), "each level needs a test");
  for (u32 test : tests) check(test);
  Buffer<u32> slot_of = bdd.mark({&roots});
  Buffer<u32> next_slot(bdd.levels(), 0);
  for (u32 i = 1; i < bdd.size(); ++i)
    if (slot_of[i]) ++next_slot[level_of(bdd.edge_to(i))];
  u32 first = slots(), last = first;
  for (u32 level = bdd.levels(); level-- > 0;) last += std::exchange(next_slot[level], last);
  if (last >= 1u << 30) throw MemoryLimit();
  decisions_.resize(last - first_decision());

  auto literal = [&](Edge edge) { return slot_of[index_of(edge)] * 2 + static_cast<u32>(edge & 1); };
  for (u32 i = 1; i < bdd.size(); ++i) {
    if (!slot_of[i]) continue;
    Edge node = bdd.edge_to(i);
    slot_of[i] = next_slot[level_of(node)]++;
    decisions_[slot_of[i] - first_decision()] = {tests[level_of(node)], literal(bdd.high(node)),
                                                 literal(bdd.low(node))};
  }
  if (last > first) modules_.push_back({first, last});
  std::vector<u32> literals;
  for (Edge root : roots) literals.push_back(literal(root));
  return literals;
}

Buffer<double> Program::chances(const std::vector<double>& failed, const std::vector<double>& working) const {
  require(failed.size() == events_ && working.size() == events_, "each event needs its chances");
  Buffer<double> chance;
  chance.resize(std::size_t{slots()} * 2);
  chance[0] = 0;
  chance[1] = 1;
  for (u32 event = 0; event < events_; ++event) {
    chance[event * 2 + 2] = failed[event];
    chance[event * 2 + 3] = working[event];
  }
  for (u32 slot = first_decision(); slot < slots(); ++slot) {
    auto [test, high, low] = (*this)[slot];
    double yes = chance[test] * chance[high] + chance[test ^ 1] * chance[low];
    double no = chance[test] * chance[high ^ 1] + chance[test ^ 1] * chance[low ^ 1];
    // The larger is best had from the smaller: rounding then cannot pile up, or carry it past 1.
    chance[slot * 2] = yes < no ? yes : 1 - no;
    chance[slot * 2 + 1] = yes < no ? 1 - yes : no;
  }
  return chance;
}

Buffer<double> Program::best_products(const std::vector<double>& failed) const {
  require(failed.size() == events_, "each event needs its chance");
  Buffer<double> best(1, 0.0);
  best.push(1);
  for (double chance : failed) {
    best.push(chance);
    best.push(1);
  }
  for (auto [test, high, low] : decisions_)
    for (u32 flip : {0, 1}) best.push(std::max(best[test] * best[high ^ flip], best[test ^ 1] * best[low ^ flip]));
  return best;
}

Buffer<u8> Program::truths(bool all_failed) const {
  Buffer<u8> truth;
  for (u32 slot = 0; slot < slots(); ++slot) {
    bool value = slot > 0 && all_failed;
    if (slot >= first_decision()) {
      const Decision& decision = (*this)[slot];
      value = truth[truth[decision.test] ? decision.high : decision.low];
    }
    truth.push(value);
    truth.push(!value);
  }
  return truth;
}

Program::Split Program::split(u32 f, u32 g) const {
  Split result{(*this)[std::max(f, g) >> 1].test, {f, g}, {f, g}};
  for (int side = 0; side < 2; ++side) {
    u32 literal = side ? g : f;
    if (literal < 2 || (*this)[literal >> 1].test != result.test) continue;
    result.highs[side] = (*this)[literal >> 1].high ^ (literal & 1);
    result.lows[side] = (*this)[literal >> 1].low ^ (literal & 1);
  }
  return result;
}

}  // namespace relang
