// Nodes: making, marking and collecting them.
#include "bdd/bdd.hpp"

namespace relang {

Bdd::Bdd(u32 levels) {
  if (levels >= kLeafLevel) throw MemoryLimit();
  queues_.assign(levels, 0);
  nodes_.push({0, 0, UINT64_MAX >> 1});
  chunks_.resize(1);
}

Edge Bdd::make(u32 level, Edge high, Edge low) {
  if (high == low) return low;
  u32 flip = low & 1;
  Node node{reference_of(high) ^ flip, reference_of(low) ^ flip,
            u64{level} << 42 | u64{level_of(high)} << 21 | level_of(low)};
  unique_.make_room(1);
  nodes_.reserve(nodes_.size() + 1);
  return intern(node, node.hash()) ^ flip;
}

Edge Bdd::choose(Edge test, Edge if_true, Edge if_false) {
  if (level_of(test) < std::min(level_of(if_true), level_of(if_false)) && index_of(high(test)) == 0 &&
      index_of(low(test)) == 0) {
    ticker_.tick();
    return test & 1 ? make(level_of(test), if_false, if_true) : make(level_of(test), if_true, if_false);
  }
  return either(both(test, if_true), if_false);
}

Buffer<u32> Bdd::mark(std::initializer_list<const Buffer<Edge>*> roots) const {
  Buffer<u32> marks(nodes_.size(), 0);
  for (const Buffer<Edge>* edges : roots)
    for (Edge root : *edges) marks[index_of(root)] = 1;
  for (std::size_t i = nodes_.size(); --i > 0;)
    if (marks[i]) marks[nodes_[i].high_reference >> 1] = marks[nodes_[i].low_reference >> 1] = 1;
  marks[0] = 0;
  return marks;
}

void Bdd::collect(std::initializer_list<Buffer<Edge>*> roots) {
  Buffer<Edge> all;
  for (Buffer<Edge>* edges : roots) all.append(edges->begin(), edges->size());
  Buffer<u32> moved = mark({&all});
  auto renumbered = [&](u32 reference) { return moved[reference >> 1] * 2 + (reference & 1); };
  u32 kept = 1;
  for (std::size_t i = 1; i < nodes_.size(); ++i) {
    if (!moved[i]) continue;
    Node node = nodes_[i];
    nodes_[kept] = {renumbered(node.high_reference), renumbered(node.low_reference), node.levels};
    moved[i] = kept++;
  }
  nodes_.resize(kept);
  for (Buffer<Edge>* edges : roots)
    for (Edge& root : *edges) root = pack(level_of(root), renumbered(reference_of(root)));

  kept_ = kept;
  chances_.clear();
  cache_.reset(cache_.size());
  unique_.reset(std::size_t{kept} * 2);
  for (u32 i = 1; i < kept; ++i) {
    if (i + 16 < kept) unique_.expect(nodes_[i + 16].hash());
    unique_.find_or_add(nodes_[i].hash(), i, [](u32) { return false; });
  }
}

Chance Bdd::chance_of(Edge f) {
  auto known = [&](Edge edge) {
    Chance chance = chances_[index_of(edge)];
    return edge & 1 ? Chance{chance.no, chance.yes} : chance;
  };
  if (chances_.empty()) chances_.push({0, 1});
  while (chances_.size() <= index_of(f)) {
    const Node& node = nodes_[chances_.size()];
    Chance test = truncation.weights[node.level()], high = known(node.high()), low = known(node.low());
    chances_.push({test.yes * high.yes + test.no * low.yes, test.yes * high.no + test.no * low.no});
  }
  return known(f);
}

bool Bdd::is_canonical() const {
  std::vector<std::pair<u64, u64>> contents;
  for (u32 i = 1; i < size(); ++i) {
    const Node& node = nodes_[i];
    if (node.high() == node.low() || node.low() & 1) return false;
    for (Edge child : {node.high(), node.low()})
      if (index_of(child) >= i || level_of(child) <= node.level() || edge_to(index_of(child)) != (child & ~u64{1}))
        return false;
    contents.emplace_back(pack(node.high_reference, node.low_reference), node.levels);
  }
  std::sort(contents.begin(), contents.end());
  return std::adjacent_find(contents.begin(), contents.end()) == contents.end();
}

}  // namespace relang
