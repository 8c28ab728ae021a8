// Evaluation at many points in one pass, in loops that the compiler turns into vector instructions.
#include <cmath>

#include "bdd/program.hpp"
#include "core/processor.hpp"

namespace relang {
namespace {

constexpr std::size_t kLanes = 16;
constexpr std::size_t kStepsBetweenPolls = 1 << 14;
// A slope made of terms this many times its size is worked out again with more care.
constexpr double kMostCancellation = 1e5;

struct Step {
  u32 test, high, low, result;
  u32 sides;  // bit 0: the chance of being true is needed; bit 1: that of being false
};

// The program with its slots mapped to rows that are reused once read for the last time, so that they stay in cache.
struct Schedule {
  Schedule(const Program& program, u32 root_literal, bool both_sides) : rows(program.first_decision()) {
    Buffer<u32> last_use(program.slots(), 0), row_of(program.slots(), 0), spare;
    Buffer<u8> needed(std::size_t{program.slots()} * 2, 0);
    last_use[root_literal >> 1] = UINT32_MAX;
    needed[root_literal] = needed[root_literal ^ both_sides] = 1;
    for (u32 slot = program.slots(); slot-- > program.first_decision();) {
      if (!last_use[slot]) continue;
      auto [test, high, low] = program[slot];
      for (u32 literal : {test, high, low}) last_use[literal >> 1] = std::max(last_use[literal >> 1], slot);
      for (u32 side = 0; side < 2; ++side)
        if (needed[slot * 2 + side]) needed[test] = needed[test ^ 1] = needed[high ^ side] = needed[low ^ side] = 1;
    }
    for (u32 slot = 0; slot < program.first_decision(); ++slot) row_of[slot] = slot;
    auto placed = [&](u32 literal) { return row_of[literal >> 1] * 2 + (literal & 1); };
    for (u32 slot = program.first_decision(); slot < program.slots(); ++slot) {
      if (!last_use[slot]) continue;
      auto [test, high, low] = program[slot];
      row_of[slot] = spare.empty() ? rows++ : spare.pop();
      steps.push(
          {placed(test), placed(high), placed(low), placed(slot * 2), needed[slot * 2] + 2u * needed[slot * 2 + 1]});
      for (u32 input : {test >> 1, high >> 1, low >> 1}) {
        if (input < program.first_decision() || last_use[input] != slot) continue;
        spare.push(row_of[input]);
        last_use[input] = 0;
      }
    }
    root = placed(root_literal);
  }

  Buffer<Step> steps;
  u32 rows, root;
};

// Rows of kLanes numbers, each on its own cache lines.
class Lanes {
 public:
  explicit Lanes(std::size_t rows) : storage_(rows * kLanes + 8, 0.0) {
    first_ = storage_.begin() + -reinterpret_cast<std::uintptr_t>(storage_.begin()) % 64 / sizeof(double);
  }
  double* operator[](std::size_t row) const { return first_ + row * kLanes; }

 private:
  Buffer<double> storage_;
  double* first_;
};

RELANG_FOR_EACH_PROCESSOR void mix(double* __restrict out, const double* yes, const double* high, const double* no,
                                   const double* low) {
  for (std::size_t i = 0; i < kLanes; ++i) out[i] = yes[i] * high[i] + no[i] * low[i];
}

RELANG_FOR_EACH_PROCESSOR void decide(const Step& step, const Lanes& chance) {
  const double *yes = chance[step.test], *no = chance[step.test ^ 1];
  if (step.sides & 1) mix(chance[step.result], yes, chance[step.high], no, chance[step.low]);
  if (step.sides & 2) mix(chance[step.result + 1], yes, chance[step.high ^ 1], no, chance[step.low ^ 1]);
}

RELANG_FOR_EACH_PROCESSOR void run_chances(const Step* step, const Step* end, const Lanes& chance) {
  for (; step != end; ++step) decide(*step, chance);
}

// In `change`, a slot's even row is its slope, and its odd row the size of the terms that went into the slope.
RELANG_FOR_EACH_PROCESSOR void run_slopes(const Step* step, const Step* end, const Lanes& chance, const Lanes& change) {
  for (; step != end; ++step) {
    auto [test, high, low, result, sides] = *step;
    auto sign = [](u32 literal) { return literal & 1 ? -1.0 : 1.0; };
    double test_sign = sign(test), high_sign = sign(high), low_sign = sign(low), slope[kLanes], size[kLanes];
    for (std::size_t i = 0; i < kLanes; ++i) {
      double yes = chance[test][i], no = chance[test ^ 1][i];
      double on_true = chance[high][i] + chance[low][i], on_false = chance[high ^ 1][i] + chance[low ^ 1][i];
      double by_true = chance[high][i] - chance[low][i], by_false = chance[low ^ 1][i] - chance[high ^ 1][i];
      slope[i] = yes * (high_sign * change[high & ~1u][i]) + no * (low_sign * change[low & ~1u][i]) +
                 test_sign * change[test & ~1u][i] * (on_true < on_false ? by_true : by_false);
      size[i] = yes * change[high | 1][i] + no * change[low | 1][i] +
                change[test | 1][i] * (on_true < on_false ? on_true : on_false);
    }
    std::copy_n(slope, kLanes, change[result]);
    std::copy_n(size, kLanes, change[result + 1]);
    decide(*step, chance);
  }
}

double careful_slope(const Program& program, u32 root, const Batch& batch, std::size_t point) {
  std::vector<double> failed, working;
  for (std::size_t event = 0; event < program.events(); ++event) {
    failed.push_back(batch.failed[event * batch.points + point]);
    working.push_back(batch.working[event * batch.points + point]);
  }
  std::vector<double> importance = sensitivities(program, root, failed, working).difference;
  double sum = 0;
  for (std::size_t event = 0; event < program.events(); ++event)
    sum += importance[event] * batch.rates[event * batch.points + point];
  Watch::poll();
  return sum;
}

}  // namespace

void evaluate(const Program& program, u32 root, const Batch& batch) {
  program.check(root);
  Schedule schedule(program, root, batch.rows > 1);
  Lanes chance(std::size_t{schedule.rows} * 2), change(batch.rows == 3 ? std::size_t{schedule.rows} * 2 : 0);
  std::fill_n(chance[1], kLanes, 1.0);
  Ticker ticker;
  for (std::size_t first = 0; first < batch.points; first += kLanes) {
    std::size_t count = std::min(kLanes, batch.points - first);
    for (std::size_t event = 0; event < program.events(); ++event) {
      std::size_t from = event * batch.points + first, row = event * 2 + 2;
      std::copy_n(batch.failed + from, count, chance[row]);
      std::copy_n(batch.working + from, count, chance[row + 1]);
      for (std::size_t i = 0; batch.rows == 3 && i < count; ++i)
        change[row + 1][i] = std::fabs(change[row][i] = batch.rates[from + i]);
    }
    for (const Step* step = schedule.steps.begin(); step != schedule.steps.end();) {
      const Step* end = step + std::min<std::size_t>(kStepsBetweenPolls, schedule.steps.end() - step);
      if (batch.rows == 3) {
        with_widest_vectors<run_slopes>(step, end, chance, change);
      } else {
        with_widest_vectors<run_chances>(step, end, chance);
      }
      ticker.tick(end - step);
      step = end;
    }
    for (std::size_t i = 0; i < count; ++i) {
      double yes = chance[schedule.root][i], no = chance[schedule.root ^ 1][i];
      double* result = batch.results + first + i;
      result[0] = std::min(yes, 1.0);
      if (batch.rows == 1) continue;
      result[0] = no < yes ? 1 - no : yes;
      result[batch.points] = yes < no ? 1 - yes : no;
      if (batch.rows == 2) continue;
      double slope = change[schedule.root & ~1u][i];
      bool doubtful = change[schedule.root | 1][i] > kMostCancellation * std::fabs(slope);
      result[2 * batch.points] = doubtful   ? careful_slope(program, root, batch, first + i)
                                 : root & 1 ? 0 - slope
                                            : slope;
    }
  }
}

}  // namespace relang
