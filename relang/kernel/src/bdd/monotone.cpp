// Whether logic that is written with negations is coherent after all.
#include "bdd/program.hpp"

namespace relang {
namespace {

constexpr std::size_t kMostPairs = 1 << 24;

// Read each module so that it is false while nothing has failed. The root is then monotone if each of the decisions
// under it has a low branch that implies its high branch. Returns those pairs.
Buffer<u64> claims_of(const Program& program, u32 root, const Buffer<u8>& at_rest) {
  Buffer<u8> needed(at_rest.size(), 0);
  needed[root] = 1;
  Buffer<u64> claims;
  for (u32 literal = root + 1; literal-- > program.first_decision() * 2;) {
    if (!needed[literal]) continue;
    auto [test, high, low] = program[literal >> 1];
    if (at_rest[test]) std::swap(high, low);
    needed[test ^ at_rest[test]] = needed[high ^= literal & 1] = needed[low ^= literal & 1] = 1;
    claims.push(pack(low, high));
  }
  return claims;
}

// A proof can take time in the square of the diagram's size, while 64 states tried at once refute most claims.
bool hold_on_samples(const Program& program, const Buffer<u64>& claims) {
  Buffer<u64> states(1, 0);
  for (u32 event = 0; event < program.events(); ++event) {
    auto bits = [&](u32 draw) { return pack(hash_of(event, draw), hash_of(event, draw + 8)); };
    states.push(bits(1) & (bits(2) | 0xFFFF) & (bits(3) | 0xFFFFFFFF) & (bits(4) | 0xFFFFFFFFFFFF));
  }
  auto state = [&](u32 literal) { return literal & 1 ? ~states[literal >> 1] : states[literal >> 1]; };
  for (auto [test, high, low] : program.decisions())
    states.push((state(test) & state(high)) | (~state(test) & state(low)));
  return std::none_of(claims.begin(), claims.end(), [&](u64 claim) {
    return state(static_cast<u32>(claim >> 32)) & ~state(static_cast<u32>(claim));
  });
}

}  // namespace

bool is_monotone(const Program& program, u32 root) {
  program.check(root);
  Buffer<u8> at_rest = program.truths(false);
  if (root < 2 || at_rest[root]) return root < 2;
  Buffer<u64> claims = claims_of(program, root, at_rest);
  if (!hold_on_samples(program, claims)) return false;
  Memo<bool> seen;
  Ticker ticker;
  for (std::size_t pairs = 0; !claims.empty(); ticker.tick()) {
    u64 claim = claims.pop();
    u32 f = static_cast<u32>(claim >> 32), g = static_cast<u32>(claim);
    if (f == 0 || g == 1 || f == g || seen.find(claim)) continue;
    if (f == 1 || g == 0 || at_rest[f] > at_rest[g] || ++pairs > kMostPairs) return false;
    seen.add(claim, true);
    Program::Split parts = program.split(f, g);
    claims.push(pack(parts.highs[0], parts.highs[1]));
    claims.push(pack(parts.lows[0], parts.lows[1]));
  }
  return true;
}

}  // namespace relang
