// Conditional probabilities and Birnbaum importance, without losing faint values to subtraction.
#include <cmath>

#include "bdd/program.hpp"

namespace relang {
namespace {

// An unevaluated sum of two doubles: about 32 digits (Dekker, 1971).
struct Wide {
  double head, tail;

  static Wide sum(double a, double b) {
    double head = a + b, part = head - a;
    return {head, (a - (head - part)) + (b - part)};
  }
  Wide operator+(Wide other) const {
    Wide heads = sum(head, other.head);
    return sum(heads.head, heads.tail + (tail + other.tail));
  }
  Wide operator*(Wide other) const {
    double product = head * other.head;
    return {product, std::fma(head, other.head, -product) + (head * other.tail + tail * other.head)};
  }
  double minus(Wide other) const { return (head - other.head) + (tail - other.tail); }
};

constexpr double kWideError = 1e-29;  // relative, allowing for what a long diagram piles up
constexpr double kWanted = 1e-12;

// The chance of one literal less that of another in the same module.
class Differences {
 public:
  Differences(const Program& program, const std::vector<double>& failed, const std::vector<double>& working)
      : program_(program) {
    require(failed.size() == program.events() && working.size() == program.events(), "each event needs its chances");
    chance_.reserve(std::size_t{program.slots()} * 2);
    add({0, 0}, {1, 0});
    // The two chances of an event must sum to exactly 1, or a test that one branch skips would look like a difference.
    for (std::size_t i = 0; i < failed.size(); ++i) {
      if (failed[i] < working[i]) {
        add({failed[i], 0}, Wide::sum(1, -failed[i]));
      } else {
        add(Wide::sum(1, -working[i]), {working[i], 0});
      }
    }
    for (auto [test, high, low] : program.decisions()) {
      Wide yes = chance_[test], no = chance_[test ^ 1];
      add(yes * chance_[high] + no * chance_[low], yes * chance_[high ^ 1] + no * chance_[low ^ 1]);
      ticker_.tick();
    }
  }

  double chance(u32 literal) const { return chance_[literal].head; }

  struct Estimate {
    double value, error;
    bool is_good() const { return error <= kWanted * std::fabs(value); }
  };

  Estimate estimate(u32 f, u32 g) const {
    if (f == g) return {0, 0};
    double on_true = chance(f) + chance(g), on_false = chance(f ^ 1) + chance(g ^ 1);
    double value = on_true < on_false ? chance_[f].minus(chance_[g]) : chance_[g ^ 1].minus(chance_[f ^ 1]);
    return {value, f < 2 && g < 2 ? 0 : kWideError * std::min(on_true, on_false)};
  }

  // Walks down both diagrams together, so that what they share drops out before anything is subtracted.
  double precise(u32 f, u32 g) {
    double result = 0;
    if (!known(f, g, result)) pending_.push(pack(f, g));
    for (; !pending_.empty(); ticker_.tick()) {
      u64 pair = pending_.back();
      Program::Split parts = program_.split(static_cast<u32>(pair >> 32), static_cast<u32>(pair));
      double high, low;
      if (!known(parts.highs[0], parts.highs[1], high)) {
        pending_.push(pack(parts.highs[0], parts.highs[1]));
      } else if (!known(parts.lows[0], parts.lows[1], low)) {
        pending_.push(pack(parts.lows[0], parts.lows[1]));
      } else {
        result = memo_.add(pending_.pop(), chance(parts.test) * high + chance(parts.test ^ 1) * low);
      }
    }
    return result;
  }

 private:
  void add(Wide yes, Wide no) {
    chance_.push(yes);
    chance_.push(no);
  }

  bool known(u32 f, u32 g, double& value) {
    Estimate quick = estimate(f, g);
    const double* held = quick.is_good() ? &quick.value : memo_.find(pack(f, g));
    if (held) value = *held;
    return held;
  }

  const Program& program_;
  Buffer<Wide> chance_;
  Memo<double> memo_;
  Buffer<u64> pending_;
  Ticker ticker_;
};

// The chances that something is true, and that it is false.
struct Outcomes {
  double yes = 0, no = 0;
  void add(double weight, Outcomes other) {
    yes += weight * other.yes;
    no += weight * other.no;
  }
};

// Adds to ranges of levels and reads single ones, with no subtraction (a segment tree).
class RangeSums {
 public:
  explicit RangeSums(std::size_t size) : size_(size), sums_(size * 2, Outcomes{}) {}

  void add(std::size_t first, std::size_t last, double weight, Outcomes value) {
    for (first += size_, last += size_; first < last; first /= 2, last /= 2) {
      if (first & 1) sums_[first++].add(weight, value);
      if (last & 1) sums_[--last].add(weight, value);
    }
  }
  Outcomes at(std::size_t place) const {
    Outcomes total;
    for (place += size_; place; place /= 2) total.add(1, sums_[place]);
    return total;
  }

 private:
  std::size_t size_;
  Buffer<Outcomes> sums_;
};

// How the root depends on one slot.
struct Influence {
  double if_true, if_false, difference;
};

class Descent {
 public:
  Descent(const Program& program, Differences& differences) : program_(program), differences_(differences) {}

  // Passes the influence of a module's root on to the slots that the module tests.
  template <class Report>
  void through(Module module, Influence outer, Report report) {
    find_levels(module);
    reach_.assign(std::size_t{module.last - module.first} * 2, 0);
    reach_[reach_.size() - 2] = 1;
    RangeSums bypassing(starts_.size());
    for (u32 level = static_cast<u32>(starts_.size()), last = module.last; level-- > 0; last = starts_[level]) {
      u32 test = program_[starts_[level]].test;
      Outcomes given[2] = {bypassing.at(level), bypassing.at(level)};  // the test is true, and false
      for (u32 slot = starts_[level]; slot < last; ++slot, ticker_.tick()) {
        for (u32 side = 0; side < 2; ++side) {
          u32 branch = side ? program_[slot].low : program_[slot].high;
          double taken = differences_.chance(test ^ side);
          Outcomes onward;
          for (u32 flip = 0; flip < 2; ++flip) {
            double arrives = reach(slot * 2 + flip);
            onward.add(arrives, {differences_.chance(branch ^ flip), differences_.chance(branch ^ flip ^ 1)});
            if (branch > 1) reach(branch ^ flip) += arrives * taken;
          }
          given[side].add(1, onward);
          bypassing.add(branch > 1 ? levels_[(branch >> 1) - first_] + 1 : 0, level, taken, onward);
        }
      }
      auto at_root = [&](Outcomes inner) { return inner.yes * outer.if_true + inner.no * outer.if_false; };
      double slope = difference(starts_[level], last) * outer.difference;
      report(test >> 1, Influence{at_root(given[test & 1]), at_root(given[~test & 1]), test & 1 ? -slope : slope});
    }
  }

 private:
  double& reach(u32 literal) { return reach_[literal - first_ * 2]; }

  void find_levels(Module module) {
    first_ = module.first;
    starts_.clear();
    levels_.clear();
    for (u32 slot = module.first; slot < module.last; ++slot) {
      if (slot == module.first || program_[slot].test != program_[slot - 1].test) starts_.push(slot);
      levels_.push(static_cast<u32>(starts_.size() - 1));
    }
  }

  double difference(u32 first, u32 last) {
    Differences::Estimate total{0, 0};
    for (u32 slot = first; slot < last; ++slot) {
      auto [value, error] = differences_.estimate(program_[slot].high, program_[slot].low);
      total.value += (reach(slot * 2) - reach(slot * 2 + 1)) * value;
      total.error += (reach(slot * 2) + reach(slot * 2 + 1)) * error;
    }
    if (total.is_good()) return total.value;
    double sum = 0;
    for (u32 slot = first; slot < last; ++slot)
      if (double weight = reach(slot * 2) - reach(slot * 2 + 1))
        sum += weight * differences_.precise(program_[slot].high, program_[slot].low);
    return sum;
  }

  const Program& program_;
  Differences& differences_;
  u32 first_ = 0;
  Buffer<u32> starts_, levels_;  // the first slot of each level, counted from the leaves, and the level of each slot
  Buffer<double> reach_;         // the chance that the way down from the module's root meets each literal
  Ticker ticker_;
};

}  // namespace

Sensitivities sensitivities(const Program& program, u32 root, const std::vector<double>& failed,
                            const std::vector<double>& working) {
  program.check(root);
  Differences differences(program, failed, working);
  std::vector<double> unmoved(program.events(), differences.chance(root));
  Sensitivities result{unmoved, unmoved, std::vector<double>(program.events(), 0)};
  Memo<Influence> influences;
  auto report = [&](u32 slot, Influence influence) {
    if (slot == 0 || slot > program.events()) {
      influences.add(slot, influence);
      return;
    }
    result.if_failed[slot - 1] = std::min(1.0, influence.if_true);
    result.if_working[slot - 1] = std::min(1.0, influence.if_false);
    result.difference[slot - 1] = influence.difference;
  };
  report(root >> 1, root & 1 ? Influence{0, 1, -1} : Influence{1, 0, 1});
  Descent descent(program, differences);
  for (auto module = program.modules().rbegin(); module != program.modules().rend(); ++module)
    if (const Influence* outer = influences.find(module->last - 1)) descent.through(*module, *outer, report);
  return result;
}

}  // namespace relang
