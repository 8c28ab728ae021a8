// Minimal sets and prime implicants of a program, one module at a time.
#include "zdd/family.hpp"
#include "zdd/zdd.hpp"

namespace relang {
namespace {

// The sets of one literal of a module's root, with literals of the program as tests and branches numbered as in a Zdd.
struct Piece {
  u32 literal, root;
  Buffer<Decision> nodes;
};

Piece cut_out(u32 literal, const Zdd& zdd, u32 root, const Buffer<u32>& literal_of_rank) {
  Buffer<u32> place(std::max(root, 1u) + 1, 0), next(literal_of_rank.size(), 0);
  place[root] = 1;
  for (u32 node = root; node > 1; --node) {
    if (!place[node]) continue;
    place[zdd[node].high] = place[zdd[node].low] = 1;
    ++next[zdd[node].test];
  }
  u32 count = 2;
  for (u32& start : next) count += std::exchange(start, count);
  place[0] = 0;
  place[1] = 1;
  Piece piece{literal, 0, Buffer<Decision>(count - 2, Decision{})};
  for (u32 node = 2; node <= root; ++node) {
    if (!place[node]) continue;
    auto [rank, high, low] = zdd[node];
    place[node] = next[rank]++;
    piece.nodes[place[node] - 2] = {literal_of_rank[rank], place[high], place[low]};
  }
  piece.root = place[root];
  return piece;
}

// Solves the modules from the top down, only those that some set needs, and joins them from the bottom up.
template <class Solve>
Family assemble(const Program& program, u32 root, Solve solve) {
  Buffer<u8> needed(std::size_t{program.slots()} * 2, 0);
  needed[root] = 1;
  std::vector<Piece> pieces;
  for (auto module = program.modules().rbegin(); module != program.modules().rend(); ++module) {
    for (u32 literal : {module->last * 2 - 2, module->last * 2 - 1}) {
      if (!needed[literal]) continue;
      pieces.push_back(solve(*module, literal));
      for (const Decision& node : pieces.back().nodes) needed[node.test] = 1;
    }
  }
  Family family(program.events());
  Memo<u32> roots;
  auto slot_of = [&](u32 literal) { return literal < family.first_decision ? literal : *roots.find(literal); };
  require(root < family.first_decision || !pieces.empty(), "sets are found only for the root of a module");
  for (; !pieces.empty(); pieces.pop_back()) {
    u32 first = family.slots();
    auto moved = [&](u32 node) { return node < 2 ? node : node - 2 + first; };
    for (auto [test, high, low] : pieces.back().nodes) family.add({slot_of(test), moved(high), moved(low)});
    roots.add(pieces.back().literal, moved(pieces.back().root));
    if (family.slots() > first) family.modules.push_back({first, family.slots()});
  }
  family.root = slot_of(root);
  return family;
}

// Rauzy (1993). A module's test is read in whichever sense is false in the starting state.
Piece minimal_piece(const Program& program, Module module, u32 root, const Buffer<u8>& at_start, bool monotone) {
  u32 first = module.first * 2;
  Buffer<u32> sets(root + 1 - first, 0), literal_of_rank(1, 0);
  sets[root - first] = 1;
  for (u32 literal = root + 1; literal-- > first;) {
    if (!sets[literal - first]) continue;
    for (u32 branch : {program[literal >> 1].high, program[literal >> 1].low})
      if (branch > 1) sets[(branch ^ (literal & 1)) - first] = 1;
  }
  Zdd zdd;
  for (u32 literal = first; literal <= root; ++literal) {
    if (!sets[literal - first]) continue;
    auto [test, high, low] = program[literal >> 1];
    if (at_start[test]) std::swap(high, low);
    test ^= at_start[test];
    if (test != literal_of_rank.back()) literal_of_rank.push(test);
    auto sets_of = [&](u32 branch) {
      return branch < 2 ? branch ^ (literal & 1) : sets[(branch ^ (literal & 1)) - first];
    };
    u32 with = sets_of(high), rest = sets_of(low);
    // In a monotone function a solution of the low branch also solves the high one, so it can only reappear whole.
    with = monotone ? zdd.subtract(with, rest) : zdd.without(with, rest);
    sets[literal - first] = zdd.make(static_cast<u32>(literal_of_rank.size() - 1), with, rest);
  }
  return cut_out(root, zdd, sets[root - first], literal_of_rank);
}

// Coudert and Madre (1992): the primes that lack the test are those of both branches' conjunction.
Piece prime_piece(const Program& program, Module module, u32 root) {
  Buffer<u32> literal_of_rank(1, 0);
  for (u32 slot = module.first; slot < module.last; ++slot) {
    if (program[slot].test == literal_of_rank.back()) continue;
    literal_of_rank.push(program[slot].test ^ 1);
    literal_of_rank.push(program[slot].test);
  }
  u32 levels = static_cast<u32>(literal_of_rank.size() / 2), level = levels;
  Bdd bdd(levels);
  Buffer<Edge> edges;
  auto edge_of = [&](u32 literal) {
    return (literal < 2 ? kFalse : edges[(literal >> 1) - module.first]) ^ (literal & 1);
  };
  for (u32 slot = module.first; slot < module.last; ++slot) {
    level -= slot == module.first || program[slot].test != program[slot - 1].test;
    edges.push(bdd.make(level, edge_of(program[slot].high), edge_of(program[slot].low)));
  }

  constexpr u32 kUnknown = UINT32_MAX;
  struct Frame {
    Edge function, common;
  };
  Zdd zdd;
  Buffer<u32> primes(1, 0);
  primes.push(1);
  Buffer<Frame> stack;
  auto is_ready = [&](Edge function) {
    primes.extend_to(std::size_t{bdd.size()} * 2, kUnknown);
    if (primes[reference_of(function)] != kUnknown) return true;
    stack.push({function, bdd.both(bdd.high(function), bdd.low(function))});
    return false;
  };
  for (is_ready(edge_of(root)); !stack.empty();) {
    auto [function, common] = stack.back();
    if (!is_ready(common) || !is_ready(bdd.high(function)) || !is_ready(bdd.low(function))) continue;
    u32 rank = (levels - level_of(function)) * 2, shared = primes[reference_of(common)];
    u32 rest = zdd.make(rank - 1, zdd.subtract(primes[reference_of(bdd.low(function))], shared), shared);
    primes[reference_of(function)] =
        zdd.make(rank, zdd.subtract(primes[reference_of(bdd.high(function))], shared), rest);
    stack.pop();
  }
  return cut_out(root, zdd, primes[reference_of(edge_of(root))], literal_of_rank);
}

}  // namespace

Family minimal_sets(const Program& program, u32 root, bool from_all_failed, bool monotone) {
  program.check(root);
  Buffer<u8> at_start = program.truths(from_all_failed);
  if (at_start[root]) root = 1;
  return assemble(program, root, [&](Module module, u32 literal) {
    return minimal_piece(program, module, literal, at_start, monotone);
  });
}

Family prime_implicants(const Program& program, u32 root) {
  program.check(root);
  return assemble(program, root, [&](Module module, u32 literal) { return prime_piece(program, module, literal); });
}

}  // namespace relang
