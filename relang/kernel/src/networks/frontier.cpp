#include "networks/frontier.hpp"

namespace relang {
namespace {

// What a step leaves. The first two are a Table's false and true.
enum Outcome : u32 { kJoined, kCut, kOpen };

// For two-way links. Each place holds 0 if it is empty or its vertex has failed; else twice one more than the first
// place of its connected part, plus one if that part has a terminal.
class Partition {
 public:
  explicit Partition(u32 width) : width_(width) {}
  std::size_t bytes() const { return width_; }

  Outcome step(u8* state, const FrontierStep& step, bool all_terminals_in) const {
    u8 at_a = state[step.a], at_b = state[step.b];
    if (step.action == Action::kLeave) {
      state[step.a] = 0;
      if (at_a >> 1 != step.a + 1) return kOpen;
      u32 heir = static_cast<u32>(std::find(state, state + width_, at_a) - state);
      if (heir == width_) return at_a & 1 ? kCut : kOpen;
      std::replace(state, state + width_, at_a, static_cast<u8>(heir * 2 + 2 + (at_a & 1)));
    } else if (step.action != Action::kTwoWay) {
      state[step.a] = static_cast<u8>(step.a * 2 + 2 + (step.action != Action::kVertex));
    } else if (at_a && at_b && at_a != at_b) {
      u8 merged = std::min(at_a, at_b) | ((at_a | at_b) & 1), others = 0;
      for (u32 i = 0; i < width_; ++i) {
        bool joins = state[i] == at_a || state[i] == at_b;
        others |= joins ? 0 : state[i];
        state[i] = joins ? merged : state[i];
      }
      if (all_terminals_in && !(others & 1)) return kJoined;
    }
    return kOpen;
  }

 private:
  u32 width_;
};

// For one-way links. Sets of places: those that work, those that the source reaches, those that reach the target, and
// for each of the rest, those among the rest that it reaches.
class Reachability {
 public:
  explicit Reachability(u32 width) : width_(width), set_bytes_((width + 7) / 8) {}
  std::size_t bytes() const { return (width_ + 3) * set_bytes_; }

  Outcome step(u8* state, const FrontierStep& step, bool) const {
    u64 sets[kWidestFrontier + 3] = {};
    for (std::size_t i = 0; i < bytes(); ++i) sets[i / set_bytes_] |= u64{state[i]} << i % set_bytes_ * 8;
    Outcome outcome = change(sets[0], sets[1], sets[2], sets + 3, step);
    for (std::size_t i = 0; i < bytes(); ++i) state[i] = static_cast<u8>(sets[i / set_bytes_] >> i % set_bytes_ * 8);
    return outcome;
  }

 private:
  static u64 bit(u32 place) { return u64{1} << place; }

  Outcome change(u64& working, u64& fed, u64& feeding, u64* reaches, const FrontierStep& step) const {
    auto link = [&](u32 tail, u32 head) {
      if (feeding & bit(tail) || fed & bit(head)) return;
      u64 onward = bit(head) | reaches[head], backward = bit(tail);
      for (u32 i = 0; i < width_; ++i) backward |= reaches[i] & bit(tail) ? bit(i) : 0;
      if (fed & bit(tail)) {
        fed |= onward;
      } else if (feeding & bit(head)) {
        feeding |= backward;
      } else {
        for (u32 i = 0; i < width_; ++i) reaches[i] |= backward & bit(i) ? onward & ~bit(i) : 0;
      }
    };
    auto is_reached = [&] {
      return std::any_of(reaches, reaches + width_, [&](u64 set) { return set & bit(step.a); });
    };
    // A vertex that nothing can reach any more, or that can reach nothing, might as well have failed.
    if (step.action == Action::kNoMoreIn && ((fed | feeding) & bit(step.a) || is_reached())) return kOpen;
    if (step.action == Action::kNoMoreOut && ((fed | feeding) & bit(step.a) || reaches[step.a])) return kOpen;
    if (step.action >= Action::kNoMoreIn) {
      if (fed == bit(step.a) || feeding == bit(step.a)) return kCut;
      for (u64* set : {&working, &fed, &feeding}) *set &= ~bit(step.a);
    } else if (step.action != Action::kOneWay && step.action != Action::kTwoWay) {
      working |= bit(step.a);
      fed |= step.action == Action::kSource ? bit(step.a) : 0;
      feeding |= step.action == Action::kTarget ? bit(step.a) : 0;
    } else if (working & bit(step.a) && working & bit(step.b)) {
      link(step.a, step.b);
      if (step.action == Action::kTwoWay) link(step.b, step.a);
      if (fed & feeding) return kJoined;
    }
    u64 undecided = working & ~fed & ~feeding;
    for (u32 i = 0; i < width_; ++i) reaches[i] &= undecided & bit(i) ? undecided : 0;
    return kOpen;
  }

  u32 width_;
  std::size_t set_bytes_;
};

// The distinct states of one level.
class States {
 public:
  explicit States(std::size_t bytes) : words_((bytes + 7) / 8) {}

  u32 size() const { return static_cast<u32>(storage_.size() / words_); }
  std::size_t words() const { return words_; }
  const u64* operator[](u32 state) const { return &storage_[state * words_]; }

  void clear() {
    index_.reset(size());
    storage_.clear();
  }

  u32 add(const u64* state) {
    u32 hash = 0, fresh = size() + 1;
    for (std::size_t i = 0; i < words_; ++i) hash = hash_of(state[i], hash);
    index_.make_room(1);
    u32 item = index_.find_or_add(hash, fresh,
                                  [&](u32 other) { return std::equal(state, state + words_, (*this)[other - 1]); });
    if (item == fresh) storage_.append(state, words_);
    return item - 1;
  }

 private:
  std::size_t words_;
  Buffer<u64> storage_;
  Index index_;
};

// By level, two numbers for each state: where it leads if the level's input works, and if it has failed.
// Each is an Outcome, or kOpen plus a state of the next level.
using Levels = std::vector<Buffer<u32>>;

Table reduce(Levels levels, u32 root) {
  Table table;
  Buffer<u32> below, here;
  auto row_of = [&](u32 next) { return next < kOpen ? next : below[next - kOpen]; };
  for (; !levels.empty(); levels.pop_back(), below.swap(here), Watch::poll()) {
    Memo<u32> made;
    here.clear();
    for (std::size_t i = 0; i < levels.back().size(); i += 2) {
      u32 low = row_of(levels.back()[i]), high = row_of(levels.back()[i + 1]);
      u32 fresh = static_cast<u32>(table.rows.size() + 2), row = high == low ? low : made.add(pack(high, low), fresh);
      if (row == fresh) table.rows.push({static_cast<u32>(levels.size() - 1), high, low});
      if (row >= 1u << 30) throw MemoryLimit();
      here.push(row);
    }
  }
  table.root = row_of(root);
  return table;
}

// For each input, how many there are from it on before the frontier is narrower. States seldom get fewer until then.
std::vector<std::size_t> stretches(const std::vector<FrontierStep>& steps) {
  std::vector<std::size_t> lengths;
  std::vector<std::pair<int, std::size_t>> open;  // a width, and the input that met it
  int width = 0;
  auto close_above = [&](int limit) {
    for (; !open.empty() && open.back().first > limit; open.pop_back())
      lengths[open.back().second] = lengths.size() - open.back().second;
  };
  for (const FrontierStep& step : steps) {
    width += (step.action <= Action::kTarget) - (step.action == Action::kLeave);
    if (!step.can_fail) continue;
    close_above(width);
    open.emplace_back(width, lengths.size());
    lengths.push_back(0);
  }
  close_above(-1);
  return lengths;
}

template <class Rules>
std::optional<Table> search(const Rules& rules, const std::vector<FrontierStep>& steps, double effort,
                            const Pruning& pruning) {
  std::size_t last_terminal = 0;
  for (std::size_t i = 0; i < steps.size(); ++i)
    if (steps[i].action == Action::kSource || steps[i].action == Action::kTarget) last_terminal = i;
  auto next_choice = [&](std::size_t i) {
    while (i < steps.size() && !steps[i].can_fail) ++i;
    return i;
  };
  States current(rules.bytes()), next(rules.bytes());
  std::vector<u64> state(next.words(), 0);
  auto advance = [&](std::size_t first, std::size_t last) -> u32 {
    for (std::size_t i = first; i < last; ++i)
      if (Outcome outcome = rules.step(reinterpret_cast<u8*>(state.data()), steps[i], i > last_terminal);
          outcome != kOpen)
        return outcome;
    return last == steps.size() ? u32{kCut} : kOpen + next.add(state.data());
  };

  Levels levels;
  Ticker ticker;
  std::vector<std::size_t> ahead = stretches(steps);
  bool prunes = pruning.tolerance > 0;
  require(!prunes || pruning.weights.size() == ahead.size(), "each input needs its weights");
  Buffer<double> masses, next_masses(1, 1.0);
  u32 root = advance(0, next_choice(0));
  for (std::size_t first = next_choice(0), last; first < steps.size(); first = last) {
    last = next_choice(first + 1);
    std::swap(current, next);
    next.clear();
    masses.swap(next_masses);
    next_masses.clear();
    if (static_cast<double>(current.size()) * ahead[levels.size()] > effort) return std::nullopt;
    effort -= current.size();
    Chance weight = prunes ? pruning.weights[levels.size()] : Chance{};
    Buffer<u32>& level = levels.emplace_back();
    level.reserve(std::size_t{current.size()} * 2);
    for (u32 i = 0, count = current.size(); i < count; ++i, ticker.tick()) {
      for (std::size_t failed = 0; failed < 2; ++failed) {
        if (prunes && masses[i] < pruning.tolerance) {
          level.push(pruning.upward ? kCut : kJoined);
          continue;
        }
        std::copy_n(current[i], state.size(), state.data());
        level.push(advance(first + failed, last));
        if (!prunes || level.back() < kOpen) continue;
        next_masses.extend_to(next.size(), 0);
        double &mass = next_masses[level.back() - kOpen], arriving = masses[i] * (failed ? weight.yes : weight.no);
        mass = pruning.by_best_path ? std::max(mass, arriving) : mass + arriving;
      }
    }
  }
  return reduce(std::move(levels), root);
}

}  // namespace

std::optional<Table> search_frontier(const std::vector<FrontierStep>& steps, double effort, const Pruning& pruning) {
  u32 width = 1;
  bool directed = false;
  for (const FrontierStep& step : steps) {
    require(step.a < kWidestFrontier && step.b < kWidestFrontier, "the frontier is too wide");
    width = std::max({width, step.a + 1, step.b + 1});
    for (Action action : {Action::kOneWay, Action::kNoMoreIn, Action::kNoMoreOut}) directed |= step.action == action;
  }
  return directed ? search(Reachability(width), steps, effort, pruning)
                  : search(Partition(width), steps, effort, pruning);
}

}  // namespace relang
