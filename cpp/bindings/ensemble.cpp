#include "orbitrisk/ensemble.hpp"

#include "bindings.hpp"

namespace orbitrisk::bindings {
namespace {

Forces make_forces(const GravityField& gravity, double earth_step_s,
                   const Array<double>& to_earth_fixed, const Array<double>& to_teme,
                   double air_step_s, double time_of_day_s, const Array<float>& log_densities,
                   const Trajectories& sun_and_moon, double tolerance) {
  const auto& bodies = sun_and_moon.items;
  return {gravity,
          {earth_step_s, copied<Rotation>(to_earth_fixed, "to_earth_fixed"),
           copied<Rotation>(to_teme, "to_teme")},
          {air_step_s,
           time_of_day_s,
           {log_densities.data(), log_densities.data() + log_densities.size()}},
          bodies.empty() ? nullptr : bodies.at(0),
          bodies.empty() ? nullptr : bodies.at(1),
          tolerance};
}

py::tuple propagate_bodies(const Forces& forces, const Array<double>& bodies,
                           const Array<double>& times_s, int threads, const py::object& progress) {
  const auto members = rows_of<Body>(bodies, "bodies");
  const auto times = rows_of<double>(times_s, "times_s");
  py::array_t<double> states(std::vector<std::size_t>{members.size(), times.size(), 6});
  const std::span out(reinterpret_cast<State*>(states.mutable_data()),
                      members.size() * times.size());
  const auto endings = without_gil(threads, progress, [&](const Execution& execution) {
    return propagate_ensemble(forces, members, times, out, execution);
  });
  return py::make_tuple(states, column<std::uint8_t>(endings, &Ending::fate),
                        column<double>(endings, &Ending::time_s));
}

}  // namespace

void bind_ensemble(py::module_& module) {
  using namespace py::literals;
  module.attr("AIR_SHAPE") =
      py::make_tuple(AirTable::heights, AirTable::latitudes, AirTable::local_times);
  module.attr("AIR_HEIGHTS_KM") =
      py::make_tuple(AirTable::datum_km, AirTable::bottom_km, AirTable::top_km);
  py::class_<GravityField>(module, "GravityField")
      .def(py::init<double, double, std::size_t, std::vector<double>, std::vector<double>>(),
           "mu_km3_s2"_a, "radius_km"_a, "degree"_a, "cosines"_a, "sines"_a);
  py::class_<Forces>(module, "Forces")
      .def(py::init(&make_forces), "gravity"_a, "earth_step_s"_a, "to_earth_fixed"_a, "to_teme"_a,
           "air_step_s"_a, "time_of_day_s"_a, "log_densities"_a, "sun_and_moon"_a, "tolerance"_a)
      .def("propagate", &propagate_bodies, "bodies"_a, "times_s"_a, "threads"_a, "progress"_a);
}

}  // namespace orbitrisk::bindings
