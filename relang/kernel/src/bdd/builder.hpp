// Builds the diagrams of a circuit's outputs under one variable order, a quota of work at a time.
#pragma once

#include <memory>

#include "bdd/bdd.hpp"
#include "bdd/program.hpp"

namespace relang {

enum class Kind { kAnd, kXor, kAtLeast, kTable };

// A monotone function of a gate's inputs, as a diagram. Tests number the inputs; a branch is 0 for false, 1 for true,
// or 2 plus the place of an earlier row.
struct Table {
  Buffer<Decision> rows;
  u32 root = 0;
};

struct Gate {
  Kind kind;
  u32 threshold;
  std::vector<u32> inputs;  // literals: 0 is false, then come the variables in order, then the gates
  std::shared_ptr<const Table> table;
};

class Builder {
 public:
  Builder(u32 variables, std::vector<Gate> gates, std::vector<u32> outputs);

  // From now on each gate is only a bound: from below if its tolerance is negative, else from above.
  void truncate(std::vector<Chance> weights, bool by_best_path, std::vector<double> tolerances, double wrong_way);

  // Whether the outputs are complete. If not, more than `quota` work has been done in all.
  bool run(u64 quota);
  u64 work() const { return bdd_.work; }
  // The work that had been done when each gate was finished.
  const std::vector<u64>& milestones() const { return milestones_; }
  const Bdd& bdd() const { return bdd_; }
  Buffer<Edge> outputs() const;
  std::vector<Chance> output_chances();

 private:
  Edge value(u32 literal) const { return values_[literal >> 1] ^ (literal & 1); }
  void begin(const Gate& gate);
  Edge fold(const Gate& gate);
  Edge vote(const Gate& gate);
  Edge look_up(const Table& table);
  void tidy();

  Bdd bdd_;
  std::vector<Gate> gates_;
  std::vector<u32> outputs_;
  Buffer<Edge> values_;
  Buffer<u32> uses_;  // how many more times each value will be read
  std::vector<u64> milestones_;
  std::vector<double> tolerances_;

  // The gate in hand, kept here so that a pause loses nothing.
  bool begun_ = false;
  Buffer<Edge> operands_, partial_;
  std::size_t count_ = 0;
};

}  // namespace relang
