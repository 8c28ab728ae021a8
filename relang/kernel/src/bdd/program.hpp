// A finished diagram, module after module, laid out for passes from end to end.
#pragma once

#include <array>

#include "bdd/bdd.hpp"

namespace relang {

// Three literals. A literal is twice a slot, plus one if negated.
struct Decision {
  u32 test, high, low;
};

// Slots first to last - 1. They hold the decisions of one test together, the tests nearest the leaves first.
struct Module {
  u32 first, last;
};

// Slot 0 is false, the next slots are the events, and each later slot is a decision on earlier ones. A test is an
// event or the root of an earlier module, and no two modules test the same one.
class Program {
 public:
  explicit Program(u32 events) : events_(events) {}
  Program(u32 events, Buffer<Decision> decisions, std::vector<Module> modules);

  // Adds a module, given the literal that each level of the diagram tests. Returns the literals of the roots.
  std::vector<u32> append(const Bdd& bdd, const Buffer<Edge>& roots, const std::vector<u32>& tests);

  u32 events() const { return events_; }
  u32 first_decision() const { return events_ + 1; }
  u32 slots() const { return first_decision() + static_cast<u32>(decisions_.size()); }
  const Decision& operator[](u32 slot) const { return decisions_[slot - first_decision()]; }
  const Buffer<Decision>& decisions() const { return decisions_; }
  const std::vector<Module>& modules() const { return modules_; }
  void check(u32 literal) const { require(literal >> 1 < slots(), "no such literal"); }

  // The chance of every literal. Sums of products only, so a tiny value is as precise as a large one.
  Buffer<double> chances(const std::vector<double>& failed, const std::vector<double>& working) const;
  // For every literal, the largest product of the chances of events whose failure alone makes it true.
  Buffer<double> best_products(const std::vector<double>& failed) const;
  // The truth of every literal when all events have failed, or none has.
  Buffer<u8> truths(bool all_failed) const;

  // What f and g become when the earliest test of either is true (first two) and false, and that test.
  struct Split {
    u32 test, highs[2], lows[2];
  };
  Split split(u32 f, u32 g) const;

 private:
  u32 events_;
  Buffer<Decision> decisions_;
  std::vector<Module> modules_;
};

// Whether no failure of an event can make the root false. Gives up, with false, if that is very costly to prove.
bool is_monotone(const Program& program, u32 root);

struct Sensitivities {
  std::vector<double> if_failed, if_working, difference;
};

// The root's chance given each event's state, from one pass up and one down (Dutuit and Rauzy, 2001).
Sensitivities sensitivities(const Program& program, u32 root, const std::vector<double>& failed,
                            const std::vector<double>& working);

// Rows of `points` numbers. In: a row for each event. Out: the first `rows` of the root's chance, its complement's,
// and the sum of each event's rate times its Birnbaum importance.
struct Batch {
  std::size_t points, rows;
  const double *failed, *working, *rates;
  double* results;
};

void evaluate(const Program& program, u32 root, const Batch& batch);

}  // namespace relang
