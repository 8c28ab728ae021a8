#include <nanobind/ndarray.h>

#include "bdd/builder.hpp"
#include "bindings/binding.hpp"
#include "zdd/difference.hpp"

namespace relang {
namespace {

using Chances = std::vector<double>;
using Input = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Output = nb::ndarray<double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Pickled = std::tuple<u32, nb::bytes, std::vector<std::pair<u32, u32>>>;

Pickled pickle(const Program& program) {
  std::vector<std::pair<u32, u32>> modules;
  for (auto [first, last] : program.modules()) modules.emplace_back(first, last);
  return {program.events(), nb::bytes(program.decisions().begin(), program.decisions().size() * sizeof(Decision)),
          modules};
}

void unpickle(Program& program, const Pickled& state) {
  const auto& [events, bytes, ranges] = state;
  Buffer<Decision> decisions;
  decisions.append(static_cast<const Decision*>(bytes.data()), bytes.size() / sizeof(Decision));
  std::vector<Module> modules;
  for (auto [first, last] : ranges) modules.push_back({first, last});
  new (&program) Program(events, std::move(decisions), std::move(modules));
}

// The values of each root and of its complement.
auto pairs_at(const Program& program, const std::vector<u32>& roots, const Buffer<double>& values) {
  std::vector<std::pair<double, double>> pairs;
  for (u32 root : roots) {
    program.check(root);
    pairs.emplace_back(values[root], values[root ^ 1]);
  }
  return pairs;
}

auto probabilities(const Program& program, const std::vector<u32>& roots, const Chances& failed, const Chances& working,
                   nb::handle budget) {
  return pairs_at(program, roots, watched(budget, [&] { return program.chances(failed, working); }));
}

auto best_products(const Program& program, const std::vector<u32>& roots, const Chances& failed, nb::handle budget) {
  return pairs_at(program, roots, watched(budget, [&] { return program.best_products(failed); }));
}

void evaluate_arrays(const Program& program, u32 root, const std::vector<Input>& inputs, Output results,
                     nb::handle budget) {
  std::size_t rows = results.shape(0), points = results.shape(1);
  require(rows >= 1 && rows <= 3 && inputs.size() == std::max<std::size_t>(rows, 2), "the arrays do not match");
  for (const Input& input : inputs)
    require(input.shape(0) == program.events() && input.shape(1) == points, "arrays are events by points");
  Batch batch{points, rows, inputs[0].data(), inputs[1].data(), inputs.back().data(), results.data()};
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
      .def("best_products", &best_products)
      .def("evaluate", &evaluate_arrays)
      .def("sensitivities",
           [](const Program& program, u32 root, const Chances& failed, const Chances& working, nb::handle budget) {
             Sensitivities found = watched(budget, [&] { return sensitivities(program, root, failed, working); });
             return std::tuple(found.if_failed, found.if_working, found.difference);
           })
      .def("is_monotone", [](const Program& program, u32 root,
                             nb::handle budget) { return watched(budget, [&] { return is_monotone(program, root); }); })
      .def("minimal_sets",
           [](const Program& program, u32 root, bool from_all_failed, bool monotone, nb::handle budget) {
             return watched(budget, [&] { return minimal_sets(program, root, from_all_failed, monotone); });
           })
      .def("compare_sets",
           [](const Program& program, u32 before, u32 after, bool monotone, nb::handle budget) {
             return watched(budget, [&] { return compare_sets(program, before, after, monotone); });
           })
      .def("prime_implicants", [](const Program& program, u32 root, nb::handle budget) {
        return watched(budget, [&] { return prime_implicants(program, root); });
      });
}

}  // namespace relang
