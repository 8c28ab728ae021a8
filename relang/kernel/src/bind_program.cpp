#include <nanobind/ndarray.h>

#include "binding.hpp"
#include "builder.hpp"
#include "family.hpp"

namespace relang {
namespace {

using Chances = std::vector<double>;
using Input = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Output = nb::ndarray<double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Pickled = std::tuple<u32, nb::bytes, std::vector<std::pair<u32, u32>>>;

Pickled pickle(const Program& program) {
  std::vector<std::pair<u32, u32>> modules;
  for (auto [first, last] : program.modules()) modules.emplace_back(first, last);
  return {program.events(), nb::bytes(program.decisions().begin(), program.decisions().size() * sizeof(Decision)), modules};
}

void unpickle(Program& program, const Pickled& state) {
  const auto& [events, bytes, ranges] = state;
  Buffer<Decision> decisions;
  decisions.append(static_cast<const Decision*>(bytes.data()), bytes.size() / sizeof(Decision));
  std::vector<Module> modules;
  for (auto [first, last] : ranges) modules.push_back({first, last});
  new (&program) Program(events, std::move(decisions), std::move(modules));
}

auto probabilities(const Program& program, const std::vector<u32>& roots, const Chances& failed, const Chances& working,
                   nb::handle budget) {
  return watched(budget, [&] {
    Buffer<double> chance = program.chances(failed, working);
    std::vector<std::pair<double, double>> results;
    for (u32 root : roots) {
      program.check(root);
      results.emplace_back(chance[root], chance[root ^ 1]);
    }
    return results;
  });
}

void evaluate_arrays(const Program& program, u32 root, const std::vector<Input>& inputs, Output results, nb::handle budget) {
  require((inputs.size() == 2 || inputs.size() == 3) && results.shape(0) == inputs.size(), "two or three arrays are needed");
  for (const Input& input : inputs)
    require(input.shape(0) == program.events() && input.shape(1) == results.shape(1), "arrays are events by points");
  // An array of no events has no data to point at, but its presence must still show.
  static const double nothing = 0;
  const double* rates = inputs.size() == 2 ? nullptr : program.events() ? inputs[2].data() : &nothing;
  Batch batch{results.shape(1), inputs[0].data(), inputs[1].data(), rates, results.data()};
  watched(budget, [&] { evaluate(program, root, batch); });
}

}  // namespace

void bind_program(nb::module_& module) {
  nb::class_<Program>(module, "Program")
      .def(nb::init<u32>())
      .def("__getstate__", &pickle)
      .def("__setstate__", &unpickle)
      .def_prop_ro("size", [](const Program& program) { return program.decisions().size(); })
      .def("decisions",
           [](const Program& program) {
             nb::list decisions;
             for (auto [test, high, low] : program.decisions()) decisions.append(nb::make_tuple(test, high, low));
             return decisions;
           })
      .def("append",
           [](Program& program, const Builder& builder, const std::vector<u32>& tests, nb::handle budget) {
             return watched(budget, [&] { return program.append(builder.bdd(), builder.outputs(), tests); });
           })
      .def("probabilities", &probabilities)
      .def("evaluate", &evaluate_arrays)
      .def("sensitivities",
           [](const Program& program, u32 root, const Chances& failed, const Chances& working, nb::handle budget) {
             Sensitivities found = watched(budget, [&] { return sensitivities(program, root, failed, working); });
             return std::tuple(found.if_failed, found.if_working, found.difference);
           })
      .def("is_monotone",
           [](const Program& program, u32 root, nb::handle budget) {
             return watched(budget, [&] { return program.is_monotone(root); });
           })
      .def("minimal_sets",
           [](const Program& program, u32 root, bool from_all_failed, bool monotone, nb::handle budget) {
             return watched(budget, [&] { return minimal_sets(program, root, from_all_failed, monotone); });
           })
      .def("prime_implicants", [](const Program& program, u32 root, nb::handle budget) {
        return watched(budget, [&] { return prime_implicants(program, root); });
      });
}

}  // namespace relang
