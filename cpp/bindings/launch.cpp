#include "orbitrisk/launch.hpp"

#include <utility>

#include "bindings.hpp"

namespace orbitrisk::bindings {
namespace {

/// Keeps alive the arrays that a cloud views.
struct HeldCloud {
  Array<CloudArc> arcs;
  Array<float> rows;
  std::size_t samples;
  double window_s;

  [[nodiscard]] Cloud view() const {
    if (rows.ndim() != 3 || rows.shape(2) != 6)
      throw py::value_error("rows must be (rows, anchors, 6)");
    return {{arcs.data(), static_cast<std::size_t>(arcs.size())},
            {rows.data(), static_cast<std::size_t>(rows.size())},
            samples,
            static_cast<std::size_t>(rows.shape(1)),
            window_s};
  }
};

py::tuple make_arcs(const Forces& forces, const Array<double>& bodies, std::size_t anchors,
                    double window_s, double gap_s, double ceiling_radius_km,
                    std::pair<std::size_t, std::size_t> share, int threads,
                    const py::object& progress) {
  const auto members = rows_of<Body>(bodies, "bodies");
  auto [arcs, rows, endings] = without_gil(threads, progress, [&](const Execution& execution) {
    return propagate_cloud(
        forces, members, {anchors, window_s, gap_s, ceiling_radius_km, {share.first, share.second}},
        execution);
  });
  const std::size_t arc_count = arcs.size();
  const std::size_t row_count = rows.size() / 6 / anchors;
  return py::make_tuple(adopted<CloudArc>(std::move(arcs), {arc_count}),
                        adopted<float>(std::move(rows), {row_count, anchors, 6}),
                        column<std::uint8_t>(endings, &Ending::fate),
                        column<double>(endings, &Ending::time_s));
}

py::tuple columns_of(const std::vector<CloudApproach>& approaches) {
  std::vector<State> states;
  for (const CloudApproach& one : approaches)
    states.insert(states.end(), {one.protected_state, one.sample_state});
  return py::make_tuple(column<double>(approaches, &CloudApproach::flight_s),
                        adopted<double>(std::move(states), {approaches.size(), 2, 6}));
}

void bind_cloud(py::module_& module) {
  using namespace py::literals;
  py::class_<ProtectedOrbit>(module, "ProtectedOrbit")
      .def(py::init([](const Trajectories& segments, double stop_s) {
             return ProtectedOrbit(segments.items, stop_s);
           }),
           "segments"_a, "stop_s"_a)
      .def_property_readonly("highest_radius_km", &ProtectedOrbit::highest_radius_km);
  py::class_<ApproachTracker>(module, "ApproachTracker")
      .def_property_readonly("is_empty",
                             [](const ApproachTracker& self) { return self.seeds().empty(); })
      .def("at", [](const ApproachTracker& self, double delay_s, int threads) {
        return columns_of(without_gil(threads, py::none(), [&](const Execution& execution) {
          return self.at(delay_s, execution);
        }));
      });
  py::class_<HeldCloud>(module, "Cloud")
      .def(py::init<Array<CloudArc>, Array<float>, std::size_t, double>(), "arcs"_a, "rows"_a,
           "samples"_a, "window_s"_a)
      .def("states",
           [](const HeldCloud& self, double delay_s, double flight_s) {
             return adopted<double>(cloud_states(self.view(), delay_s, flight_s),
                                    {self.samples, 6});
           })
      .def("nodal_ranges_km",
           [](const HeldCloud& self, const ProtectedOrbit& orbit, double delay_s, int threads) {
             const auto work = [&, cloud = self.view()](const Execution& execution) {
               return nodal_ranges_km(cloud, orbit, delay_s, execution);
             };
             return adopted<double>(without_gil(threads, py::none(), work), {self.samples, 2, 2});
           })
      .def("approaches",
           [](const HeldCloud& self, const ProtectedOrbit& orbit, double delay_s, double radius_km,
              int threads) {
             const auto work = [&, cloud = self.view()](const Execution& execution) {
               return cloud_approaches(cloud, orbit, delay_s, radius_km, execution);
             };
             return columns_of(without_gil(threads, py::none(), work));
           })
      .def(
          "tracker",
          [](const HeldCloud& self, const ProtectedOrbit& orbit, double first_s, double last_s,
             double radius_km, int threads) {
            return without_gil(
                threads, py::none(), [&, cloud = self.view()](const Execution& execution) {
                  return ApproachTracker(cloud, orbit, {first_s, last_s}, radius_km, execution);
                });
          },
          py::keep_alive<0, 1>(), py::keep_alive<0, 2>());
}

py::dict closures_of(const Trajectories& launch, const Trajectories& objects,
                     std::array<double, 3> half_sizes_km, double window_s, int threads,
                     const py::object& progress) {
  const auto closures = without_gil(threads, progress, [&](const Execution& execution) {
    return launch_closures(*launch.items.at(0), objects.pointers(),
                           {half_sizes_km[0], half_sizes_km[1], half_sizes_km[2]}, window_s,
                           execution);
  });
  py::dict columns;
  columns["track"] = column<std::int64_t>(closures, &Closure::object);
  columns["start_s"] =
      column<double>(closures, [](const Closure& one) { return one.delays_s.low; });
  columns["stop_s"] =
      column<double>(closures, [](const Closure& one) { return one.delays_s.high; });
  columns["delay_s"] = column<double>(closures, &Closure::closest_delay_s);
  columns["flight_s"] = column<double>(closures, &Closure::closest_flight_s);
  columns["lingers"] = column<bool>(closures, &Closure::lingers);
  return columns;
}

py::tuple approaches_of(const Trajectories& launch, const Trajectories& objects,
                        const Array<double>& delays_s, const Array<double>& flights_s) {
  const auto delays = rows_of<double>(delays_s, "delays_s");
  const auto flights = rows_of<double>(flights_s, "flights_s");
  if (delays.size() != objects.items.size() || flights.size() != delays.size()) {
    throw py::value_error("there must be one delay and one flight time per object");
  }
  std::vector<double> times_s;
  std::vector<State> states;
  for (std::size_t k = 0; k < delays.size(); ++k) {
    const LaunchApproach one =
        launch_approach(*launch.items.at(0), *objects.items[k], delays[k], flights[k]);
    times_s.push_back(one.flight_s);
    states.insert(states.end(), {one.launch_state, one.object_state});
  }
  return py::make_tuple(adopted<double>(std::move(times_s), {delays.size()}),
                        adopted<double>(std::move(states), {delays.size(), 2, 6}));
}

/// For each minimum: the row of its delay, its flight time, and both states.
py::tuple minima_of(const Trajectories& launch, const Trajectories& object,
                    const Array<double>& delays_s, double reach_km, int threads) {
  const auto delays = rows_of<double>(delays_s, "delays_s");
  std::vector<std::int64_t> rows;
  std::vector<double> times_s;
  std::vector<State> states;
  const auto found = without_gil(threads, py::none(), [&](const Execution& execution) {
    return launch_approaches(*launch.items.at(0), *object.items.at(0), delays, reach_km, execution);
  });
  for (std::size_t row = 0; row < found.size(); ++row) {
    for (const LaunchApproach& one : found[row]) {
      rows.push_back(static_cast<std::int64_t>(row));
      times_s.push_back(one.flight_s);
      states.insert(states.end(), {one.launch_state, one.object_state});
    }
  }
  const std::size_t count = rows.size();
  return py::make_tuple(adopted<std::int64_t>(std::move(rows), {count}),
                        adopted<double>(std::move(times_s), {count}),
                        adopted<double>(std::move(states), {count, 2, 6}));
}

}  // namespace

void bind_launch(py::module_& module) {
  using namespace py::literals;
  PYBIND11_NUMPY_DTYPE(CloudArc, sample, first_row, row_count, first_row_s, start_s, stop_s);
  bind_cloud(module);
  module.def("propagate_cloud", &make_arcs, "forces"_a, "bodies"_a, "anchors"_a, "window_s"_a,
             "gap_s"_a, "ceiling_radius_km"_a, "share"_a, "threads"_a, "progress"_a);
  module.def("launch_closures", &closures_of, "launch"_a, "objects"_a, "half_sizes_km"_a,
             "window_s"_a, "threads"_a, "progress"_a);
  module.def("launch_approaches", &approaches_of, "launch"_a, "objects"_a, "delays_s"_a,
             "flights_s"_a);
  module.def("launch_minima", &minima_of, "launch"_a, "object"_a, "delays_s"_a, "reach_km"_a,
             "threads"_a);
}

}  // namespace orbitrisk::bindings
