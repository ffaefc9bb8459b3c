#include "orbitrisk/avoidance.hpp"

#include "bindings.hpp"

namespace orbitrisk::bindings {
namespace {

std::pair<double, double> as_pair(PolicyOutcome outcome) {
  return {outcome.maneuvers, outcome.residual_risk};
}

}  // namespace

void bind_avoidance(py::module_& module) {
  module.def("volume_outcome",
             [](const Array<double>& streams, const Volume& volume, double radius_km, bool exact) {
               const auto rows = rows_of<Stream>(streams, "streams");
               const py::gil_scoped_release released;
               return as_pair(volume_outcome(rows, volume, radius_km,
                                             exact ? RiskForm::exact : RiskForm::closed));
             });
  py::class_<ThresholdCurve>(module, "ThresholdCurve")
      .def(py::init([](const Array<double>& streams, double radius_km, int threads) {
        const auto rows = rows_of<Stream>(streams, "streams");
        return without_gil(threads, py::none(), [&](const Execution& execution) {
          return ThresholdCurve(rows, radius_km, execution);
        });
      }))
      .def(
          "at",
          [](const ThresholdCurve& curve, double threshold) {
            return as_pair(curve.at(threshold));
          },
          py::call_guard<py::gil_scoped_release>());
}

}  // namespace orbitrisk::bindings
