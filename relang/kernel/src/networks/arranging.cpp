// Beam search for an order of small frontiers (Inoue and Minato, 2016), from many starts.
#include "networks/arranging.hpp"

#include <cmath>
#include <tuple>

namespace relang {
namespace {

using Order = std::vector<u32>;

constexpr double kStatesPerVertex = 3;   // roughly the factor by which one more vertex multiplies a frontier's states
constexpr double kMemory = 0.9;          // how much of a prefix's score is left after each further vertex
constexpr double kStatesPerPrefix = 30;  // the search stops once it has tried a prefix for so many states
constexpr std::size_t kMostPrefixes = 6'000'000, kWidestBeam = 256;

double states_at(std::size_t width) { return std::pow(kStatesPerVertex, std::min<std::size_t>(width, 200)); }

double cost_of(const Neighbours& neighbours, const Order& order) {
  std::vector<u32> turns(order.size()), leaving(order.size(), 0);
  for (u32 turn = 0; turn < order.size(); ++turn) turns[order[turn]] = turn;
  double cost = 0;
  for (u32 turn = 0, width = 0; turn < order.size(); ++turn) {
    u32 last = turn;
    for (u32 other : neighbours[order[turn]]) last = std::max(last, turns[other]);
    ++leaving[last];
    cost += states_at(width += 1 - leaving[turn]);
  }
  return cost;
}

class Beam {
 public:
  Beam(const Neighbours& neighbours, std::size_t size, u32 seed)
      : neighbours_(neighbours), size_(size), seed_(seed), counts_(neighbours.size(), 0) {}

  // An order that begins with the given vertices.
  Order complete(const Order& beginning) {
    std::vector<Prefix> prefixes(1), longer;
    for (std::size_t turn = 0; turn < neighbours_.size(); ++turn, prefixes.swap(longer), Watch::poll()) {
      moves_.clear();
      if (turn < beginning.size()) {
        moves_.push({0, 0, 0, beginning[turn]});
      } else {
        for (u32 i = 0; i < prefixes.size(); ++i) offer(prefixes[i], i);
      }
      std::sort(moves_.begin(), moves_.end(), [](const Move& a, const Move& b) {
        return std::tie(a.score, a.key, a.from) < std::tie(b.score, b.key, b.from);
      });
      Memo<bool> seen;
      std::size_t count = 0;
      for (const Move* move = moves_.begin(); move != moves_.end() && count < size_; ++move) {
        if (seen.find(move->key)) continue;
        seen.add(move->key, true);
        if (count == longer.size()) longer.emplace_back();
        extend(prefixes[move->from], *move, longer[count++]);
      }
      require(count > 0, "the graph is not connected");
      longer.resize(count);
    }
    Order order(neighbours_.size());
    for (u32 turn = static_cast<u32>(order.size()), at = prefixes[0].last; turn-- > 0; at = trail_[at].before)
      order[turn] = trail_[at].vertex;
    return order;
  }

 private:
  struct Arc {
    u32 outside, inside;
  };
  // Some first vertices of an order. All that matters of them is the arcs that leave them, sorted by outer end.
  struct Prefix {
    std::vector<Arc> arcs;
    double score = 0;
    u64 key = 0;  // alike for the same set of vertices
    u32 last = 0;
  };
  struct Move {
    double score;
    u64 key;
    u32 from, vertex;
  };
  struct Footstep {
    u32 vertex, before;
  };

  // A vertex that does not widen the frontier is never better left for later, so it is the only one offered.
  void offer(const Prefix& prefix, u32 from) {
    std::size_t width = 0, first_move = moves_.size();
    for (Arc arc : prefix.arcs) width += counts_[arc.inside]++ == 0;
    for (auto arc = prefix.arcs.begin(); arc != prefix.arcs.end();) {
      u32 vertex = arc->outside;
      std::size_t after = width, attached = 0;
      for (; arc != prefix.arcs.end() && arc->outside == vertex; ++arc, ++attached) after -= counts_[arc->inside] == 1;
      after += attached < neighbours_[vertex].size();
      if (after <= width) moves_.resize(first_move);
      u64 key = prefix.key ^ pack(hash_of(vertex, seed_ * 2 + 1), hash_of(vertex, seed_ * 2 + 2));
      moves_.push({prefix.score * kMemory + std::ldexp(1, std::min<int>(after, 900)), key, from, vertex});
      if (after <= width) break;
    }
    for (Arc arc : prefix.arcs) counts_[arc.inside] = 0;
  }

  void extend(const Prefix& prefix, const Move& move, Prefix& result) {
    result.arcs.clear();
    for (Arc arc : prefix.arcs) {
      if (arc.outside == move.vertex) {
        counts_[arc.inside] = 1;
      } else {
        result.arcs.push_back(arc);
      }
    }
    for (u32 other : neighbours_[move.vertex]) {
      if (std::exchange(counts_[other], 0)) continue;
      auto place = std::find_if(result.arcs.begin(), result.arcs.end(), [&](Arc arc) { return arc.outside > other; });
      result.arcs.insert(place, {other, move.vertex});
    }
    result.score = move.score;
    result.key = move.key;
    result.last = static_cast<u32>(trail_.size());
    trail_.push({move.vertex, prefix.last});
  }

  const Neighbours& neighbours_;
  std::size_t size_;
  u32 seed_;
  Buffer<u32> counts_;  // by vertex; all 0 between calls
  Buffer<Move> moves_;
  Buffer<Footstep> trail_;
};

}  // namespace

Order arrange(const Neighbours& neighbours, const std::vector<Order>& orders) {
  std::size_t size = neighbours.size();
  for (const std::vector<Order>* lists : {&neighbours, &orders})
    for (const Order& list : *lists)
      for (u32 vertex : list) require(vertex < size, "no such vertex");
  Order best;
  double least = HUGE_VAL;
  auto consider = [&](const Order& order) {
    require(order.size() == size, "an order must hold every vertex");
    if (double cost = cost_of(neighbours, order); cost < least) {
      least = cost;
      best = order;
    }
  };
  for (const Order& order : orders) consider(order);
  require(!best.empty(), "an order is needed to start from");
  // A beam is short-sighted, so where it starts matters: anywhere, on the best order, or at that order's far end.
  std::size_t tried = 0;
  for (u32 round = 0;; ++round) {
    std::size_t beam = std::min<std::size_t>(kWidestBeam, 8 + 4 * round);
    tried += beam * size;
    if (tried > kMostPrefixes || tried * kStatesPerPrefix > least) return best;
    u32 chosen = hash_of(round, 1) % size;
    Order beginning = round % 4 == 1 ? Order(best.begin(), best.begin() + chosen + 1)
                                     : Order{round % 4 == 3 ? best[size - 1 - chosen / 16] : chosen};
    consider(Beam(neighbours, beam, round).complete(beginning));
  }
}

}  // namespace relang
