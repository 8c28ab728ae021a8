// Which variables a table that was joined from others still needs.
#pragma once

#include "elimination/elimination.hpp"

namespace relang {

inline bool holds(const Scope& scope, u32 variable) {
  return std::find(scope.begin(), scope.end(), variable) != scope.end();
}

// In the order of the variables: each that some table outside holds too, and how many of those inside hold it.
using Border = std::vector<std::pair<u32, u32>>;

class Borders {
 public:
  explicit Borders(const std::vector<Scope>& scopes) : holders_(1, 1) {
    for (const Scope& scope : scopes) {
      for (u32 variable : scope) {
        if (variable >= holders_.size()) holders_.resize(variable + std::size_t{1});
        ++holders_[variable];
      }
    }
  }

  std::size_t variables() const { return holders_.size(); }

  static Border of(const Scope& scope) {
    Border border;
    for (u32 variable : scope) border.emplace_back(variable, 1);
    std::sort(border.begin(), border.end());
    require(std::adjacent_find(border.begin(), border.end()) == border.end(), "a scope holds a variable once");
    return border;
  }

  // Gives the number of variables in the two together.
  u32 join(const Border& one, const Border& other, Border& joined) const {
    joined.clear();
    u32 width = 0;
    for (auto a = one.begin(), b = other.begin(); a != one.end() || b != other.end(); ++width) {
      bool takes_a = b == other.end() || (a != one.end() && a->first <= b->first);
      auto [variable, count] = takes_a ? *a++ : *b++;
      if (takes_a && b != other.end() && b->first == variable) count += b++->second;
      if (count < holders_[variable]) joined.emplace_back(variable, count);
    }
    return width;
  }

 private:
  std::vector<u32> holders_;
};

}  // namespace relang
