#include "bindings/binding.hpp"
#include "zdd/listing.hpp"

namespace relang {
namespace {

using Costs = std::vector<i64>;
using Weights = std::vector<double>;

// Least significant byte first, on any machine.
nb::bytes to_bytes(const Natural& number) {
  std::vector<u8> bytes(number.zeros * 4, 0);
  for (u32 digit : number.digits)
    for (int shift = 0; shift < 32; shift += 8) bytes.push_back(static_cast<u8>(digit >> shift));
  return nb::bytes(bytes.data(), bytes.size());
}

nb::list take(Listing& listing, std::size_t most, nb::handle budget) {
  nb::list sets;
  for (const Listing::Set& set : watched(budget, [&] { return listing.take(most); }))
    sets.append(nb::make_tuple(set.members, set.weight));
  return sets;
}

}  // namespace

void bind_families(nb::module_& module) {
  nb::class_<Listing>(module, "Listing")
      .def(nb::init<const Family&, const Costs&, Weights>(), nb::keep_alive<1, 2>())
      .def("take", &take);

  nb::class_<Family>(module, "Family")
      .def_prop_ro("size", [](const Family& family) { return family.decisions.size(); })
      .def_prop_ro("literals", [](const Family& family) { return family.first_decision - 2; })
      .def("count",
           [](const Family& family, std::size_t stride, nb::handle budget) {
             return to_bytes(watched(budget, [&] { return count_sets(family, stride); }));
           })
      .def("occurrences",
           [](const Family& family, nb::handle budget) {
             nb::list counts;
             for (const Natural& count : watched(budget, [&] { return count_occurrences(family); }))
               counts.append(to_bytes(count));
             return counts;
           })
      .def("cost_range",
           [](const Family& family, const Costs& costs, nb::handle budget) {
             CostRange range = watched(budget, [&] { return cost_ranges(family, costs)[family.root]; });
             return std::pair(range.least, range.most);
           })
      .def("within",
           [](const Family& family, const Costs& costs, i64 allowance, nb::handle budget) {
             return watched(budget, [&] { return within(family, costs, allowance); });
           })
      .def("total_weight",
           [](const Family& family, const Weights& weights, nb::handle budget) {
             return watched(budget, [&] { return total_weight(family, weights); });
           })
      .def("union_chances", [](const Family& family, const Weights& chances, nb::handle budget) {
        return watched(budget, [&] { return union_chances(family, chances); });
      });
}

}  // namespace relang
