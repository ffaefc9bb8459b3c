#include "orbitrisk/probability.hpp"

#include <limits>

#include "bindings.hpp"

namespace orbitrisk::bindings {
namespace {

py::array_t<double> foster_pcs(const Array<double>& encounters, int threads) {
  const auto rows = rows_of<PlaneEncounter>(encounters, "encounters");
  py::array_t<double> pc(static_cast<py::ssize_t>(rows.size()));
  const std::span out(pc.mutable_data(), rows.size());
  without_gil(threads, py::none(),
              [&](const Execution& execution) { pc_foster(rows, out, execution); });
  return pc;
}

/// A covariance that starts with NaN is missing.
py::dict risks_of(const Array<double>& states, const std::optional<Array<double>>& covariances_km2,
                  const Array<double>& radii_km, int threads) {
  using Covariances = std::array<RtnCovariance, 2>;
  const auto pairs = rows_of<std::array<State, 2>>(states, "states");
  const auto radii = rows_of<double>(radii_km, "radii_km");
  const auto covariances = covariances_km2
                               ? rows_of<Covariances>(*covariances_km2, "covariances_km2")
                               : std::span<const Covariances>();
  if (radii.size() != pairs.size() || (covariances_km2 && covariances.size() != pairs.size())) {
    throw py::value_error("states, covariances_km2 and radii_km need the same number of rows");
  }
  const auto object = [&](std::size_t row, std::size_t side) {
    UncertainState uncertain{pairs[row][side], std::nullopt};
    if (!covariances.empty() && !std::isnan(covariances[row][side][0][0])) {
      uncertain.covariance_km2 = covariances[row][side];
    }
    return uncertain;
  };
  const auto risks = without_gil(threads, py::none(), [&](const Execution& execution) {
    return approach_risks(
        pairs.size(),
        [&](std::size_t row) { return Approach{object(row, 0), object(row, 1), radii[row]}; },
        execution);
  });

  py::dict columns;
  columns["pc"] = column<double>(risks, [](const ApproachRisk& risk) {
    return risk.pc.value_or(std::numeric_limits<double>::quiet_NaN());
  });
  columns["pc_max"] = column<double>(risks, &ApproachRisk::pc_max);
  columns["repaired"] = column<bool>(risks, &ApproachRisk::repaired);
  return columns;
}

}  // namespace

void bind_probability(py::module_& module) {
  using namespace py::literals;
  module.def("pc_foster", &foster_pcs, "encounters"_a, "threads"_a);
  module.def("approach_risks", &risks_of, "states"_a, "covariances_km2"_a, "radii_km"_a,
             "threads"_a);
}

}  // namespace orbitrisk::bindings
