#include "approach_arrays.hpp"

namespace orbitrisk::bindings {
namespace {

using PlaneArrays = std::array<Array<double>, 5>;

PlaneColumns columns_of(const PlaneArrays& arrays) {
  PlaneColumns columns;
  std::ranges::transform(arrays, columns.begin(), [](const auto& array) {
    return std::span(array.data(), static_cast<std::size_t>(array.size()));
  });
  return columns;
}

py::array_t<double> foster_pcs(const PlaneArrays& arrays, std::size_t count, Region region,
                               bool logarithm, int threads) {
  const PlaneColumns columns = columns_of(arrays);
  py::array_t<double> values(static_cast<py::ssize_t>(count));
  const std::span out(values.mutable_data(), count);
  without_gil(threads, py::none(), [&](const Execution& execution) {
    logarithm ? log_pc_foster(columns, region, out, execution)
              : pc_foster(columns, region, out, execution);
  });
  return values;
}

py::tuple maximum_pcs(const PlaneArrays& arrays, std::size_t count, Region region, int threads) {
  const PlaneColumns columns = columns_of(arrays);
  std::vector<MaximumPc> maxima(count);
  without_gil(threads, py::none(),
              [&](const Execution& execution) { maximum_pc(columns, region, maxima, execution); });
  return py::make_tuple(column<double>(maxima, &MaximumPc::pc),
                        column<double>(maxima, &MaximumPc::sigma_scale));
}

py::dict risks_of(const Array<double>& states, const Array<double>& covariances,
                  const Array<double>& radii_km, Region region, int threads) {
  const ApproachArrays approaches(states, covariances, radii_km);
  const auto risks = without_gil(threads, py::none(), [&](const Execution& execution) {
    return approach_risks(approaches.size(), approaches, {region}, execution);
  });
  py::dict columns;
  columns["log_pc"] = column<double>(risks, &ApproachRisk::log_pc);
  columns["pc_max"] = column<double>(risks, [](const auto& risk) { return risk.maximum.pc; });
  columns["sigma_scale"] =
      column<double>(risks, [](const auto& risk) { return risk.maximum.sigma_scale; });
  columns["repaired"] = column<bool>(risks, &ApproachRisk::repaired);
  columns["invalid"] = column<bool>(risks, &ApproachRisk::invalid);
  for (const auto& [name, field] :
       {std::pair("miss_x", &PlaneEncounter::miss_x), std::pair("miss_y", &PlaneEncounter::miss_y),
        std::pair("sigma_x", &PlaneEncounter::sigma_x),
        std::pair("sigma_y", &PlaneEncounter::sigma_y)}) {
    columns[name] =
        column<double>(risks, [at = field](const auto& risk) { return risk.plane.*at; });
  }
  return columns;
}

}  // namespace

void bind_probability(py::module_& module) {
  using namespace py::literals;
  py::enum_<Region>(module, "Region")
      .value("circle", Region::circle)
      .value("square", Region::square);
  module.def("pc_foster", &foster_pcs, "columns"_a, "count"_a, "region"_a, "logarithm"_a,
             "threads"_a);
  module.def("maximum_pc", &maximum_pcs, "columns"_a, "count"_a, "region"_a, "threads"_a);
  module.def("approach_risks", &risks_of, "states"_a, "covariances"_a, "radii_km"_a, "region"_a,
             "threads"_a);
}

}  // namespace orbitrisk::bindings
