#include "bdd/builder.hpp"

#include <cmath>

namespace relang {

Builder::Builder(u32 variables, std::vector<Gate> gates, std::vector<u32> outputs)
    : bdd_(variables), gates_(std::move(gates)), outputs_(std::move(outputs)) {
  values_.push(kFalse);
  for (u32 level = 0; level < variables; ++level) values_.push(bdd_.variable(level));
  uses_.assign(values_.size(), 0);
  auto count_uses = [&](const std::vector<u32>& literals) {
    for (u32 literal : literals) {
      require(literal >> 1 < uses_.size(), "a gate must come after its inputs");
      ++uses_[literal >> 1];
    }
  };
  for (const Gate& gate : gates_) {
    require(!gate.inputs.empty(), "a gate needs inputs");
    require(gate.kind != Kind::kAtLeast || gate.threshold - 1 < gate.inputs.size(), "a vote is out of range");
    require(gate.kind != Kind::kTable || gate.table, "a table is missing");
    count_uses(gate.inputs);
    uses_.push(0);
  }
  count_uses(outputs_);
}

void Builder::truncate(std::vector<Chance> weights, bool by_best_path, std::vector<double> tolerances,
                       double wrong_way) {
  require(weights.size() == bdd_.levels() && tolerances.size() == gates_.size(), "a weight or a tolerance is missing");
  bdd_.truncation.weights = std::move(weights);
  bdd_.truncation.by_best_path = by_best_path;
  bdd_.truncation.wrong_way_tolerance = wrong_way;
  tolerances_ = std::move(tolerances);
}

bool Builder::run(u64 quota) {
  bdd_.quota = quota;
  try {
    for (; milestones_.size() < gates_.size(); milestones_.push_back(bdd_.work)) {
      const Gate& gate = gates_[milestones_.size()];
      if (!std::exchange(begun_, true)) begin(gate);
      values_.push(gate.kind == Kind::kTable     ? look_up(*gate.table)
                   : gate.kind == Kind::kAtLeast ? vote(gate)
                                                 : fold(gate));
      begun_ = false;
    }
  } catch (const Paused&) {
    return false;
  }
  return true;
}

Buffer<Edge> Builder::outputs() const {
  require(milestones_.size() == gates_.size(), "the diagram is not complete");
  Buffer<Edge> edges;
  for (u32 literal : outputs_) edges.push(value(literal));
  return edges;
}

std::vector<Chance> Builder::output_chances() {
  require(bdd_.truncation.weights.size() == bdd_.levels(), "the variables have no weights");
  std::vector<Chance> chances;
  for (Edge output : outputs()) chances.push_back(bdd_.chance_of(output));
  return chances;
}

void Builder::begin(const Gate& gate) {
  if (!tolerances_.empty()) {
    bdd_.truncation.tolerance = std::fabs(tolerances_[milestones_.size()]);
    bdd_.truncation.upward = tolerances_[milestones_.size()] > 0;
  }
  operands_.clear();
  for (u32 literal : gate.inputs) {
    operands_.push(value(literal));
    if (--uses_[literal >> 1] == 0) values_[literal >> 1] = kFalse;
  }
  partial_.assign(1, kFalse);
  if (gate.kind == Kind::kTable) {
    partial_.push(kTrue);
    return;
  }
  // Taking the deepest operand first lets each step add to the top of the result instead of copying it.
  std::stable_sort(operands_.begin(), operands_.end(), [](Edge f, Edge g) { return level_of(f) < level_of(g); });
  if (gate.kind == Kind::kAtLeast) {
    partial_[0] = kTrue;
    partial_.extend_to(gate.threshold + 1, kFalse);
    count_ = 1;
  }
}

Edge Builder::fold(const Gate& gate) {
  while (operands_.size() > 1) {
    tidy();
    Edge f = operands_.back(), g = operands_[operands_.size() - 2];
    Edge result = gate.kind == Kind::kXor ? bdd_.differ(f, g) : bdd_.both(f, g);
    operands_.pop();
    operands_.back() = result;
  }
  return operands_.pop();
}

// partial_[j] is "at least j of the operands taken so far". Only the counts that can still matter are kept up.
Edge Builder::vote(const Gate& gate) {
  std::size_t wanted = gate.threshold;
  while (!operands_.empty()) {
    for (std::size_t left = operands_.size() - 1; count_ > 0 && count_ + left >= wanted; --count_) {
      tidy();
      partial_[count_] = bdd_.choose(operands_.back(), partial_[count_ - 1], partial_[count_]);
    }
    operands_.pop();
    count_ = std::min(wanted, gate.inputs.size() - operands_.size() + 1);
  }
  return partial_[wanted];
}

Edge Builder::look_up(const Table& table) {
  while (partial_.size() < table.rows.size() + 2) {
    tidy();
    const Decision& row = table.rows[partial_.size() - 2];
    require(row.test < operands_.size(), "a table tests an input that its gate lacks");
    partial_.push(bdd_.choose(operands_[row.test], partial_[row.high], partial_[row.low]));
  }
  return partial_[table.root];
}

void Builder::tidy() {
  if (bdd_.wants_collection()) bdd_.collect({&values_, &operands_, &partial_});
}

}  // namespace relang
