// The sets of a family, cheapest first, in memory that does not grow with their number.
//
// Each round finds, by branch and bound, the cheapest sets not yet listed, as many as fit. Sets that tie with the
// dearest of those may be far more than fit, so they come straight from a walk of their own.
#pragma once

#include "zdd/family.hpp"

namespace relang {

class Listing {
 public:
  struct Set {
    i64 cost;
    double weight;
    Vector<u32> members;  // literals, in rising order
  };

  // `family` must outlive the listing.
  Listing(const Family& family, const std::vector<i64>& costs, std::vector<double> weights);

  // The next sets, up to `most`; none when all have been listed.
  Vector<Set> take(std::size_t most);

 private:
  // A set under construction: it needs a set of `slot`, and one of each family on the `owed` chain.
  struct Partial {
    u32 slot, owed, members, debts;
    i64 cost;
  };
  struct Debt {
    u32 slot, next;
    CostRange total;
  };

  void start_walk();
  // Moves to the next set that costs from `least` to `most`.
  bool walk(i64 least, i64 most);
  void weigh(Set& set) const;
  void fill();

  const Family& family_;
  Buffer<CostRange> ranges_;
  std::vector<double> weights_;

  Buffer<Partial> stack_;
  Buffer<Debt> debts_;
  Buffer<u32> members_;
  i64 cost_ = 0;

  Vector<Set> ready_;  // the next is last
  i64 listed_up_to_ = -1;
  std::size_t capacity_ = 256;
  bool in_tie_ = false, finished_ = false;
  Ticker ticker_;
};

}  // namespace relang
