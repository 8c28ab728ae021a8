// Reduced ordered binary decision diagrams with complement edges.
//
// Operations run breadth first (Ochi, Yasuoka and Yajima, 1993): down the levels to find every pair of nodes that
// meet, then up again to make the results. All the pairs of a level are known before any is looked up, so memory is
// fetched ahead instead of waited for; nothing recurses; and an operation can be paused between levels.
#pragma once

#include <initializer_list>

#include "core/hashing.hpp"

namespace relang {

// The level of a node, then twice its index, plus one for a complement. Level 0 is the root's end.
using Edge = u64;

constexpr u32 kLeafLevel = (1 << 21) - 1;
constexpr Edge kFalse = u64{kLeafLevel} << 32, kTrue = kFalse | 1;

inline u32 level_of(Edge edge) { return static_cast<u32>(edge >> 32); }
inline u32 reference_of(Edge edge) { return static_cast<u32>(edge); }
inline u32 index_of(Edge edge) { return reference_of(edge) >> 1; }

// Thrown when the quota of work is spent. Asking for the same operation again goes on where it stopped.
struct Paused {};

struct Chance {
  double yes, no;
};

// Lets conjunctions leave out what is too improbable to matter, at the price of a result that is only a bound.
struct Truncation {
  // By level, the weights of the variable's two states. None: every operation is exact.
  std::vector<Chance> weights;
  // A pair of nodes weighs as much as its heaviest path, instead of the chance of the error that dropping it makes.
  // The result is then no bound, but is exact wherever the product of the weights reaches the tolerance.
  bool by_best_path = false;
  double tolerance = 0;
  bool upward = false;  // the result is to be implied by the exact one, rather than imply it
  // Rounding the wrong way is often far closer: a dropped disjunction is nearer to its larger operand than to true.
  // It is allowed within this tolerance, and `excess` then bounds the chance of any state having been so rounded.
  double wrong_way_tolerance = 0;
  double excess = 0;
};

class Bdd {
 public:
  explicit Bdd(u32 levels);

  Edge variable(u32 level) { return make(level, kTrue, kFalse); }
  Edge make(u32 level, Edge high, Edge low);
  Edge both(Edge f, Edge g);
  Edge either(Edge f, Edge g);
  Edge differ(Edge f, Edge g);
  // (test and high) or low, where low implies high.
  Edge choose(Edge test, Edge high, Edge low);

  Edge high(Edge f) const { return nodes_[index_of(f)].high() ^ (f & 1); }
  Edge low(Edge f) const { return nodes_[index_of(f)].low() ^ (f & 1); }
  Edge edge_to(u32 index) const { return pack(nodes_[index].level(), index * 2); }
  u32 size() const { return static_cast<u32>(nodes_.size()); }  // a node's index is above its children's
  u32 levels() const { return static_cast<u32>(queues_.size()); }

  // Nonzero for each node that the roots reach.
  Buffer<u32> mark(std::initializer_list<const Buffer<Edge>*> roots) const;
  // Drops every node that the roots do not reach, and rewrites the roots. All other edges become invalid.
  void collect(std::initializer_list<Buffer<Edge>*> roots);
  // A small diagram is not worth collecting, unless memory is short.
  bool wants_collection() const {
    return nodes_.size() > kept_ * 3 && nodes_.size() > std::min<std::size_t>(1 << 20, Watch::bytes_allowed() >> 11) &&
           !paused_;
  }
  bool is_canonical() const;
  // The chances of a function, with the weights of `truncation` as those of the variables.
  Chance chance_of(Edge f);

  u64 work = 0;  // pairs of nodes visited: a measure of effort that is the same on every machine
  u64 quota = UINT64_MAX;
  Truncation truncation;

 private:
  struct Node {
    u32 high_reference, low_reference;  // low is never a complement
    u64 levels;                         // own, high's and low's, so that a child's level is known without reading it
    u32 level() const { return static_cast<u32>(levels >> 42); }
    Edge high() const { return pack(levels >> 21 & kLeafLevel, high_reference); }
    Edge low() const { return pack(levels & kLeafLevel, low_reference); }
    u32 hash() const { return hash_of(pack(high_reference, low_reference), level()); }
  };
  // A pair of nodes, with each branch's result or the number of the request that will give it.
  struct Request {
    u64 pair;
    Edge branch[2];
  };
  struct Call {
    u32 f, g, from;  // `from` is twice the calling request, plus its branch
  };
  struct Chunk {
    static constexpr u32 kCalls = 42;
    u32 next, count;
    Call calls[kCalls];
  };
  struct Layer {
    u32 level, first;
  };

  template <bool kXor>
  Edge apply(Edge f, Edge g, bool upward);
  template <bool kXor>
  void call(Edge f, Edge g, u32 from);
  template <bool kXor>
  void expand(u32 level, u32 first);
  void weigh(u32 level, u32 first);
  void round_off(u32 first, bool upward);
  void gather(u32 level);
  void reduce(u32 level, u32 first, u32 last);
  void abandon();

  Edge intern(Node node, u32 hash) {
    u32 index = unique_.find_or_add(hash, size(), [&](u32 other) {
      const Node& held = nodes_[other];
      return held.high_reference == node.high_reference && held.low_reference == node.low_reference &&
             held.levels == node.levels;
    });
    if (index == size()) nodes_.push(node);
    return pack(node.level(), index * 2);
  }

  Buffer<Node> nodes_;
  Index unique_;
  Cache<Edge> cache_;
  std::size_t kept_ = 1 << 10;  // by the last collection

  Buffer<Request> requests_;
  Buffer<Layer> layers_;
  Buffer<u32> queues_;   // by level, the first chunk of calls that wait there
  Buffer<u32> waiting_;  // a heap of the levels that have calls
  Buffer<Chunk> chunks_;
  u32 free_chunk_ = 0;
  Buffer<Call> calls_;
  Buffer<u32> seen_;
  Buffer<Chance> chances_;  // by node
  Buffer<Chance> masses_;   // by request, the weight that goes down each branch
  u64 paused_ = 0;          // the pair that a paused operation began with
  Ticker ticker_;
};

}  // namespace relang
