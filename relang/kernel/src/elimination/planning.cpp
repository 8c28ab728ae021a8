// A greedy tree of joins, improved by simulated annealing: (a b) c becomes (a c) b, by the cost of those two joins.
#include <cmath>
#include <numeric>
#include <queue>
#include <random>

#include "elimination/border.hpp"

namespace relang {
namespace {

constexpr int kHottest = 2, kCoolest = 8;  // a move that costs r times as much is taken once in r to this power
constexpr double kRowCost = 4;             // of making a row, in pairs
constexpr u32 kMostSplits = 6;
constexpr double kSplitOverhead = 1.25, kWorthSplitting = 1 << 24;

class Planner {
 public:
  Planner(const std::vector<Scope>& scopes, u64 seed) : borders_(scopes), leaves_(scopes.size()), random_(seed) {
    for (const Scope& scope : scopes) nodes_.push_back({0, 0, 0, Borders::of(scope)});
  }

  // Sums out next the variable whose tables have the fewest variables between them.
  bool start_greedily(u32 widest) {
    std::vector<std::vector<u32>> holders(borders_.variables());
    for (u32 leaf = 0; leaf < leaves_; ++leaf)
      for (auto [variable, count] : nodes_[leaf].border) holders[variable].push_back(leaf);
    owners_.resize(2 * leaves_);
    std::iota(owners_.begin(), owners_.end(), 0);
    std::priority_queue<std::tuple<i64, u64, u32>> queue;
    for (u32 variable = 0; variable < holders.size(); ++variable) queue.emplace(0, random_(), variable);
    while (!queue.empty()) {
      auto [score, luck, variable] = queue.top();
      queue.pop();
      if (i64 now = -i64{width_of(update(holders[variable]))}; now < score)
        queue.emplace(now, luck, variable);
      else if (-now > widest)
        return false;
      else
        join_all(holders[variable]);
    }
    std::vector<u32> rest(leaves_);
    std::iota(rest.begin(), rest.end(), 0);
    join_all(update(rest));
    return true;
  }

  void anneal(u64 moves) {
    const u64 sweeps = moves / leaves_;
    for (u64 sweep = 0; sweep < sweeps; ++sweep) {
      int coolness = kHottest + static_cast<int>(sweep * (kCoolest - kHottest + 1) / sweeps);
      for (std::size_t node = leaves_; node < nodes_.size(); ++node) try_move(nodes_[node], coolness);
    }
  }

  Plan plan() const {
    Plan plan;
    std::vector<u32> numbers(nodes_.size()), order{static_cast<u32>(nodes_.size() - 1)};
    std::iota(numbers.begin(), numbers.begin() + leaves_, 0);
    std::vector<u32> parents_first;
    while (!order.empty()) {
      u32 node = order.back();
      order.pop_back();
      if (node < leaves_) continue;
      parents_first.push_back(node);
      order.insert(order.end(), {nodes_[node].left, nodes_[node].right});
    }
    for (auto node = parents_first.rbegin(); node != parents_first.rend(); ++node) {
      numbers[*node] = static_cast<u32>(leaves_ + plan.joins.size());
      plan.joins.emplace_back(numbers[nodes_[*node].left], numbers[nodes_[*node].right]);
      plan.cost += cost_of(nodes_[*node]);
    }
    if (plan.cost > kWorthSplitting) plan.splits = splits(plan.cost * kSplitOverhead);
    return plan;
  }

 private:
  struct Node {
    u32 left, right, width;
    Border border;
  };

  static double cost_of(u32 width, const Border& result) {
    return std::ldexp(1.0, static_cast<int>(width)) + std::ldexp(kRowCost, static_cast<int>(result.size()));
  }
  static double cost_of(const Node& node) { return cost_of(node.width, node.border); }

  // Replaces each table by the one that it has since become part of.
  std::vector<u32>& update(std::vector<u32>& tables) {
    for (u32& table : tables)
      while (owners_[table] != table) table = owners_[table] = owners_[owners_[table]];
    std::sort(tables.begin(), tables.end());
    tables.erase(std::unique(tables.begin(), tables.end()), tables.end());
    return tables;
  }

  u32 width_of(const std::vector<u32>& tables) {
    std::vector<u32> variables;
    for (u32 table : tables)
      for (auto [variable, count] : nodes_[table].border) variables.push_back(variable);
    ticker_.tick(variables.size());
    std::sort(variables.begin(), variables.end());
    return static_cast<u32>(std::unique(variables.begin(), variables.end()) - variables.begin());
  }

  void join_all(const std::vector<u32>& tables) {
    for (std::size_t place = 1; place < tables.size(); ++place) {
      const u32 number = static_cast<u32>(nodes_.size());
      Node node{place == 1 ? tables[0] : number - 1, tables[place], 0, {}};
      node.width = borders_.join(nodes_[node.left].border, nodes_[node.right].border, node.border);
      owners_[node.left] = owners_[node.right] = number;
      nodes_.push_back(std::move(node));
    }
  }

  void try_move(Node& outer, int coolness) {
    const u64 luck = random_();
    if (luck & 1) std::swap(outer.left, outer.right);
    if (outer.left < leaves_) std::swap(outer.left, outer.right);
    if (outer.left < leaves_) return;
    Node& inner = nodes_[outer.left];
    if (luck & 2) std::swap(inner.left, inner.right);
    u32 first = borders_.join(nodes_[inner.left].border, nodes_[outer.right].border, tried_);
    u32 second = borders_.join(tried_, nodes_[inner.right].border, unused_);
    ticker_.tick(first);
    double ratio = (cost_of(inner) + cost_of(outer)) / (cost_of(first, tried_) + cost_of(second, outer.border)),
           odds = 1;
    for (int power = 0; power < coolness; ++power) odds *= ratio;
    if (static_cast<double>(luck >> 11) >= odds * 0x1p53) return;
    std::swap(inner.right, outer.right);
    inner.border.swap(tried_);
    inner.width = first, outer.width = second;
  }

  // With a variable fixed, the joins that hold it cost half; the others are done twice.
  std::vector<u32> splits(double most_cost) const {
    std::vector<std::pair<double, Scope>> joins;
    for (std::size_t node = leaves_; node < nodes_.size(); ++node) {
      auto& [cost, scope] = joins.emplace_back(cost_of(nodes_[node]), Scope{});
      for (u32 side : {nodes_[node].left, nodes_[node].right})
        for (auto [variable, count] : nodes_[side].border)
          if (!holds(scope, variable)) scope.push_back(variable);
    }
    std::vector<u32> chosen;
    while (chosen.size() < kMostSplits) {
      std::vector<double> held(borders_.variables());
      double total = 0;
      for (const auto& [cost, scope] : joins) {
        total += cost;
        for (u32 variable : scope) held[variable] += cost;
      }
      for (u32 variable : chosen) held[variable] = 0;
      const auto best = std::max_element(held.begin(), held.end());
      if (2 * total - *best > most_cost) break;
      chosen.push_back(static_cast<u32>(best - held.begin()));
      for (auto& [cost, scope] : joins)
        if (!holds(scope, chosen.back())) cost *= 2;
    }
    return chosen;
  }

  const Borders borders_;
  const std::size_t leaves_;
  std::mt19937_64 random_;  // whose numbers the standard fixes
  std::vector<Node> nodes_;
  std::vector<u32> owners_;
  Border tried_, unused_;
  Ticker ticker_;
};

}  // namespace

std::optional<Plan> plan_joins(const std::vector<Scope>& scopes, u64 seed, u64 moves, u32 widest) {
  require(!scopes.empty() && widest < 500, "there must be a table, and costs must stay finite");
  Planner planner(scopes, seed);
  if (!planner.start_greedily(widest)) return std::nullopt;
  planner.anneal(moves);
  return planner.plan();
}

}  // namespace relang
