#include "bindings.hpp"
#include "orbitrisk/ephemeris.hpp"
#include "orbitrisk/sgp4.hpp"

namespace orbitrisk::bindings {
namespace {

py::tuple from_elements(const Array<double>& elements, double origin_j2000_day, double start_s,
                        double stop_s, int threads) {
  const auto catalog = rows_of<MeanElements>(elements, "elements");
  const auto made = without_gil(threads, py::none(), [&](const Execution& execution) {
    return std::make_shared<const std::vector<Sgp4Trajectory>>(
        sgp4_trajectories(catalog, origin_j2000_day, {start_s, stop_s}, execution));
  });
  Trajectories trajectories;
  for (const Sgp4Trajectory& trajectory : *made) trajectories.items.emplace_back(made, &trajectory);

  py::dict limits;
  limits["earliest_s"] =
      column<double>(*made, [](const auto& one) { return one.earliest().time_s; });
  limits["latest_s"] = column<double>(*made, [](const auto& one) { return one.latest().time_s; });
  limits["failure_before"] =
      column<std::uint8_t>(*made, [](const auto& one) { return one.earliest().failure; });
  limits["failure_after"] =
      column<std::uint8_t>(*made, [](const auto& one) { return one.latest().failure; });
  return py::make_tuple(std::move(trajectories), limits);
}

py::tuple from_table(const Array<double>& times_s, const Array<double>& states, double start_s,
                     double stop_s) {
  const auto times = rows_of<double>(times_s, "times_s");
  const auto rows = rows_of<State>(states, "states");
  const auto table = std::make_shared<const TabulatedTrajectory>(
      std::vector(times.begin(), times.end()), std::vector(rows.begin(), rows.end()),
      Interval{start_s, stop_s});
  const auto error = without_gil(
      1, py::none(), [&](const Execution&) { return table->interpolation_error(table->span_s()); });
  return py::make_tuple(Trajectories{{table}}, error.size_km, error.time_s);
}

Trajectories joined(const std::vector<const Trajectories*>& parts) {
  Trajectories all;
  for (const Trajectories* part : parts) {
    if (part == nullptr) throw py::type_error("parts must not hold None");
    all.items.insert(all.items.end(), part->items.begin(), part->items.end());
  }
  return all;
}

Trajectories take(const Trajectories& all, const Array<std::size_t>& rows) {
  Trajectories taken;
  for (const std::size_t row : std::span(rows.data(), static_cast<std::size_t>(rows.size()))) {
    taken.items.push_back(all.items.at(row));
  }
  return taken;
}

py::tuple propagate_all(const Trajectories& trajectories, const Array<double>& times_s,
                        int threads) {
  const auto times = rows_of<double>(times_s, "times_s");
  std::vector<const Trajectory*> pointers;
  pointers.reserve(trajectories.items.size());
  for (const auto& item : trajectories.items) pointers.push_back(item.get());

  const std::vector<std::size_t> shape{pointers.size(), times.size(), 3};
  py::array_t<double> positions_km(shape);
  py::array_t<double> velocities_km_s(shape);
  const auto vectors_of = [&](py::array_t<double>& array) {
    return std::span(reinterpret_cast<Vec3*>(array.mutable_data()), pointers.size() * times.size());
  };
  const auto positions = vectors_of(positions_km);
  const auto velocities = vectors_of(velocities_km_s);
  without_gil(threads, py::none(), [&](const Execution& execution) {
    propagate(pointers, times, positions, velocities, execution);
  });
  return py::make_tuple(positions_km, velocities_km_s);
}

}  // namespace

void bind_orbits(py::module_& module) {
  using namespace py::literals;
  py::class_<Trajectories>(module, "Trajectories")
      .def("__len__", [](const Trajectories& self) { return self.items.size(); })
      .def("take", &take, "rows"_a)
      .def("propagate", &propagate_all, "times_s"_a, "threads"_a);
  module.def("from_elements", &from_elements, "elements"_a, "origin_j2000_day"_a, "start_s"_a,
             "stop_s"_a, "threads"_a);
  module.def("from_table", &from_table, "times_s"_a, "states"_a, "start_s"_a, "stop_s"_a);
  module.def("joined", &joined, "parts"_a);
}

}  // namespace orbitrisk::bindings
