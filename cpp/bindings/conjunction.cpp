// One conjunction at a time, as objects: an array for each value would cost more than its Pc.
#include "orbitrisk/conjunction.hpp"

#include "bindings.hpp"

namespace orbitrisk::bindings {
namespace {

Vec3 vector_from(const Array<double>& array) {
  if (array.size() != 3) throw py::value_error("a vector needs 3 numbers");
  return {array.data()[0], array.data()[1], array.data()[2]};
}

UncertainState uncertain_state(const Array<double>& position_km, const Array<double>& velocity_km_s,
                               const std::optional<Array<double>>& covariance) {
  UncertainState object{{vector_from(position_km), vector_from(velocity_km_s)}, std::nullopt};
  if (covariance) {
    object.covariance =
        covariance_from({covariance->data(), static_cast<std::size_t>(covariance->size())});
  }
  return object;
}

void bind_approach(py::module_& module) {
  py::class_<UncertainState>(module, "UncertainState").def(py::init(&uncertain_state));
  py::class_<Approach>(module, "Approach")
      .def(py::init<UncertainState, UncertainState, double>())
      .def_property_readonly(
          "miss_km",
          [](const Approach& self) {
            return norm(self.secondary.state.position_km - self.primary.state.position_km);
          })
      .def_property_readonly(
          "speed_km_s",
          [](const Approach& self) {
            return norm(self.secondary.state.velocity_km_s - self.primary.state.velocity_km_s);
          })
      .def("plane_risk",
           [](const Approach& self, Region region) {
             const auto [plane, log_pc, maximum, repaired] =
                 approach_risks(1, [&](std::size_t) { return self; }, {region}).front();
             return std::tuple(std::exp(log_pc), maximum.pc, maximum.sigma_scale, repaired,
                               plane.miss_x, plane.miss_y, plane.sigma_x, plane.sigma_y);
           })
      .def("after_burn", [](const Approach& self, double delta_v_km_s, double lead_s) {
        const BurnedApproach burned = after_burn(self, delta_v_km_s, lead_s);
        return std::pair(burned.approach, burned.shift_s);
      });
}

py::list estimates_of(const std::vector<Approach>& approaches, const PcOptions& options,
                      int threads, const py::object& progress) {
  py::list rows;
  for (const auto& one : without_gil(threads, progress, [&](const Execution& execution) {
         return estimate_pcs(approaches, options, execution);
       })) {
    if (!one) {
      rows.append(py::none());
      continue;
    }
    rows.append(py::make_tuple(static_cast<int>(one->method), static_cast<int>(one->kind), one->pc,
                               one->standard_error, one->interval_95.low, one->interval_95.high,
                               one->samples, one->half_span_s, one->peak_time_s, one->imprecise,
                               one->unconverged, one->indefinite, one->position_only));
  }
  return rows;
}

}  // namespace

void bind_conjunction(py::module_& module) {
  using namespace py::literals;
  bind_approach(module);
  py::enum_<PcMethod>(module, "PcMethod")
      .value("best", PcMethod::best)
      .value("curvilinear", PcMethod::curvilinear)
      .value("sampled", PcMethod::sampled)
      .value("monte_carlo", PcMethod::monte_carlo);
  py::class_<PcOptions>(module, "PcOptions")
      .def(py::init<PcMethod, Region, std::optional<double>, std::uint64_t, double,
                    std::optional<std::uint64_t>>());
  module.def("estimate_pcs", &estimates_of, "approaches"_a, "options"_a, "threads"_a, "progress"_a);
}

}  // namespace orbitrisk::bindings
