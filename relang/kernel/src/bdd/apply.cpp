// The breadth-first operations of Bdd.
#include "bdd/bdd.hpp"

namespace relang {
namespace {

constexpr u64 kPending = u64{1} << 63;  // marks a branch that holds twice a request's number, plus a complement
constexpr u64 kAnswered = 0;            // the pair of a request that needs no expanding
constexpr u32 kAhead = 16;              // how many items ahead memory is fetched
constexpr u32 kBatch = 64;
constexpr std::size_t kLargestCache = 1 << 22;

// Conjunction puts the smaller reference first and exclusive or the larger, so their keys never meet.
template <bool kXor>
u64 pair_of(u32 f, u32 g) {
  return (f < g) != kXor ? pack(f, g) : pack(g, f);
}

}  // namespace

Edge Bdd::both(Edge f, Edge g) { return apply<false>(f, g, truncation.upward); }

Edge Bdd::either(Edge f, Edge g) { return apply<false>(f ^ 1, g ^ 1, !truncation.upward) ^ 1; }

Edge Bdd::differ(Edge f, Edge g) { return apply<true>(f & ~u64{1}, g & ~u64{1}, false) ^ ((f ^ g) & 1); }

template <bool kXor>
Edge Bdd::apply(Edge f, Edge g, bool upward) {
  bool truncates = !kXor && truncation.tolerance > 0;
  u64 pair = pair_of<kXor>(reference_of(f), reference_of(g));
  if (!paused_ || paused_ != pair) {
    abandon();
    requests_.resize(1);  // stands for the caller
    masses_.assign(1, {1, 1});
    call<kXor>(f, g, 0);
  }
  paused_ = 0;
  while (!waiting_.empty()) {
    if (work > quota) {
      paused_ = pair;
      throw Paused();
    }
    std::pop_heap(waiting_.begin(), waiting_.end(), std::greater<>());
    u32 level = waiting_.pop(), first = static_cast<u32>(requests_.size());
    layers_.push({level, first});
    gather(level);
    if (truncates) weigh(level, first);
    if (truncates && !truncation.by_best_path) round_off(first, upward);
    expand<kXor>(level, first);
  }
  if (!truncates) cache_.grow_to(std::min(kLargestCache, nodes_.size() / 2));
  for (u32 last = static_cast<u32>(requests_.size()); !layers_.empty();) {
    Layer layer = layers_.pop();
    reduce(layer.level, layer.first, last);
    last = layer.first;
  }
  Edge result = requests_[0].branch[0];
  return result & kPending ? requests_[index_of(result)].branch[0] : result;
}

void Bdd::abandon() {
  for (u32 level : waiting_) queues_[level] = 0;
  waiting_.clear();
  layers_.clear();
  chunks_.resize(1);
  free_chunk_ = 0;
}

// Settles one branch of a request at once, or queues it at the level where its operands first decide something.
template <bool kXor>
inline void Bdd::call(Edge f, Edge g, u32 from) {
  Edge& branch = requests_[from >> 1].branch[from & 1];
  if (f > g) std::swap(f, g);
  if (g >= kFalse || (f ^ g) < 2) {
    if (kXor) {
      branch = g >= kFalse ? f ^ (g & 1) : kFalse | (f ^ g);
    } else {
      branch = g == kTrue || f == g ? f : kFalse;
    }
    return;
  }
  branch = kPending | (kXor ? (f ^ g) & 1 : 0);
  u32& head = queues_[level_of(f)];
  if (!head || chunks_[head].count == Chunk::kCalls) {
    if (!head) {
      waiting_.push(level_of(f));
      std::push_heap(waiting_.begin(), waiting_.end(), std::greater<>());
    }
    u32 fresh = free_chunk_;
    if (fresh) {
      free_chunk_ = chunks_[fresh].next;
    } else {
      fresh = static_cast<u32>(chunks_.size());
      chunks_.resize(fresh + 1);
    }
    chunks_[fresh].next = std::exchange(head, fresh);
    chunks_[fresh].count = 0;
  }
  u32 keep = kXor ? ~1u : ~0u;
  u64 pair = pair_of<kXor>(reference_of(f) & keep, reference_of(g) & keep);
  Chunk& chunk = chunks_[head];
  chunk.calls[chunk.count++] = {static_cast<u32>(pair >> 32), static_cast<u32>(pair), from};
}

// Turns the calls that wait at a level into requests, one for each distinct pair.
void Bdd::gather(u32 level) {
  calls_.clear();
  for (u32 head = std::exchange(queues_[level], 0); head;) {
    Chunk& chunk = chunks_[head];
    prefetch(&chunks_[chunk.next]);
    calls_.append(chunk.calls, chunk.count);
    head = std::exchange(chunk.next, std::exchange(free_chunk_, head));
  }
  std::size_t count = calls_.size();
  if (requests_.size() + count >= 1u << 30) throw MemoryLimit();
  int shift = 30;
  while (count * 2 > std::size_t{1} << (32 - shift)) --shift;
  seen_.assign(std::size_t{1} << (32 - shift), 0);
  u32 next = static_cast<u32>(requests_.size()), mask = static_cast<u32>(seen_.size() - 1);
  requests_.resize(next + count);
  for (std::size_t i = 0; i < count; ++i) {
    if (i + kAhead < count) {
      const Call& later = calls_[i + kAhead];
      prefetch(&seen_[hash_of(pack(later.f, later.g)) >> shift]);
      prefetch(&requests_[later.from >> 1]);
    }
    const Call& current = calls_[i];
    u64 pair = pack(current.f, current.g);
    u32 slot = hash_of(pair) >> shift;
    while (seen_[slot] && requests_[seen_[slot]].pair != pair) slot = (slot + 1) & mask;
    if (!seen_[slot]) requests_[seen_[slot] = next++].pair = pair;
    requests_[current.from >> 1].branch[current.from & 1] |= u64{seen_[slot]} * 2;
  }
  requests_.resize(next);
}

// Finds the weight that goes down each branch of a level's requests.
void Bdd::weigh(u32 level, u32 first) {
  masses_.extend_to(requests_.size(), {0, 0});
  for (const Call& call : calls_) {
    double arriving = call.from & 1 ? masses_[call.from >> 1].yes : masses_[call.from >> 1].no;
    double& mass = masses_[index_of(requests_[call.from >> 1].branch[call.from & 1])].yes;
    mass = truncation.by_best_path ? std::max(mass, arriving) : mass + arriving;
  }
  Chance weight = truncation.weights[level];
  for (u32 i = first; i < requests_.size(); ++i) masses_[i] = {masses_[i].yes * weight.yes, masses_[i].yes * weight.no};
}

// Answers the negligible requests of a level with false, or with the less probable operand.
void Bdd::round_off(u32 first, bool upward) {
  for (u32 i = first; i < requests_.size(); ++i) {
    u32 f = static_cast<u32>(requests_[i].pair >> 32), g = static_cast<u32>(requests_[i].pair);
    Chance of_f = chance_of(f), of_g = chance_of(g);
    if (of_f.yes * of_g.no > of_g.yes * of_f.no) {
      std::swap(f, g);
      std::swap(of_f, of_g);
    }
    double mass = masses_[i].yes + masses_[i].no;
    double error = mass * of_f.yes, wrong_way_error = mass * std::min(of_f.yes, of_g.no);
    if (upward) std::swap(error, wrong_way_error);
    double strain = error / truncation.tolerance, wrong_way_strain = wrong_way_error / truncation.wrong_way_tolerance;
    bool wrong_way = wrong_way_strain < strain;
    if ((wrong_way ? wrong_way_strain : strain) >= 1) continue;
    if (wrong_way) truncation.excess += wrong_way_error;
    Edge answer = upward != wrong_way ? edge_to(f >> 1) ^ (f & 1) : kFalse;
    requests_[i] = {kAnswered, {answer, answer}};
  }
}

template <bool kXor>
void Bdd::expand(u32 level, u32 first) {
  u32 last = static_cast<u32>(requests_.size());
  bool prunes = !kXor && truncation.by_best_path && truncation.tolerance > 0;
  for (u32 i = first, fetched = first; i < last; ++i) {
    for (; fetched < last && fetched <= i + kAhead; ++fetched) {
      u64 pair = requests_[fetched].pair;
      prefetch(&nodes_[pair >> 33]);
      prefetch(&nodes_[static_cast<u32>(pair) >> 1]);
      cache_.expect(pair);
    }
    ticker_.tick();
    Request& request = requests_[i];
    if (request.pair == kAnswered) continue;
    if (const Edge* known = cache_.find(request.pair)) {
      request = {kAnswered, {*known, *known}};
      continue;
    }
    Edge highs[2], lows[2];
    for (int side = 0; side < 2; ++side) {
      u32 reference = static_cast<u32>(request.pair >> 32 * side);
      const Node& node = nodes_[reference >> 1];
      bool decides = node.level() == level;
      Edge whole = pack(node.level(), reference);
      highs[side] = decides ? node.high() ^ (reference & 1) : whole;
      lows[side] = decides ? node.low() ^ (reference & 1) : whole;
    }
    // What lies beyond the cut-off may be anything, and a copy of the other branch makes no node.
    if (prunes && masses_[i].yes < truncation.tolerance) std::copy_n(lows, 2, highs);
    if (prunes && masses_[i].no < truncation.tolerance) std::copy_n(highs, 2, lows);
    call<kXor>(lows[0], lows[1], i * 2);
    call<kXor>(highs[0], highs[1], i * 2 + 1);
  }
  work += last - first;
}

// Makes the nodes of one level, and leaves each request's result in its first branch.
void Bdd::reduce(u32 level, u32 first, u32 last) {
  auto resolved = [&](Edge branch) {
    return branch & kPending ? requests_[index_of(branch)].branch[0] ^ (branch & 1) : branch;
  };
  for (u32 start = first; start < last; start += kBatch) {
    u32 count = std::min(kBatch, last - start), hashes[kBatch];
    Node made[kBatch];
    unique_.make_room(count);
    nodes_.reserve(nodes_.size() + count);
    ticker_.tick(count);
    for (u32 i = 0; i < count; ++i) {
      if (start + i + kAhead < last)
        for (Edge branch : requests_[start + i + kAhead].branch)
          prefetch(&requests_[branch & kPending ? index_of(branch) : 0].branch);
      Request& request = requests_[start + i];
      Edge low = request.branch[0] = resolved(request.branch[0]);
      Edge high = request.branch[1] = resolved(request.branch[1]);
      u32 flip = low & 1;
      made[i] = {reference_of(high) ^ flip, reference_of(low) ^ flip,
                 u64{level} << 42 | u64{level_of(high)} << 21 | level_of(low)};
      hashes[i] = high == low ? 0 : made[i].hash();
      unique_.expect(hashes[i]);
      cache_.expect(request.pair);
    }
    for (u32 i = 0; i < count; ++i) prefetch(&nodes_[unique_.likely(hashes[i])]);
    for (u32 i = 0; i < count; ++i) {
      Request& request = requests_[start + i];
      Edge& result = request.branch[0];
      if (result != request.branch[1]) result = intern(made[i], hashes[i]) ^ (result & 1);
      if (request.pair != kAnswered && truncation.tolerance == 0) cache_.add(request.pair, result);
    }
  }
}

}  // namespace relang
