#include "orbitrisk/screening.hpp"

#include "bindings.hpp"

namespace orbitrisk::bindings {
namespace {

std::vector<Track> make_tracks(const Trajectories& trajectories, const Array<bool>& primary,
                               const Array<std::int64_t>& group) {
  const auto count = static_cast<py::ssize_t>(trajectories.items.size());
  if (primary.size() != count || group.size() != count) {
    throw py::value_error("primary and group need one value per trajectory");
  }
  std::vector<Track> tracks(trajectories.items.size());
  for (std::size_t row = 0; row < tracks.size(); ++row) {
    tracks[row] = {trajectories.items[row].get(), primary.data()[row], group.data()[row]};
  }
  return tracks;
}

py::dict columns_of(const std::vector<CloseApproach>& events) {
  py::array_t<double> states(std::vector<std::size_t>{events.size(), 2, 6});
  py::array_t<double> offsets_km(std::vector<std::size_t>{events.size(), 3});
  auto* state = reinterpret_cast<State*>(states.mutable_data());
  auto* offset = reinterpret_cast<Vec3*>(offsets_km.mutable_data());
  for (const CloseApproach& event : events) {
    *state++ = event.primary_state;
    *state++ = event.secondary_state;
    *offset++ = event.offset_rtn_km();
  }
  py::dict columns;
  columns["states"] = states;
  columns["offset_rtn_km"] = offsets_km;
  columns["primary"] = column<std::int64_t>(events, &CloseApproach::primary);
  columns["secondary"] = column<std::int64_t>(events, &CloseApproach::secondary);
  columns["time_s"] = column<double>(events, &CloseApproach::time_s);
  columns["at_edge"] = column<bool>(events, &CloseApproach::at_edge);
  columns["inside_at_start"] = column<bool>(events, &CloseApproach::inside_at_start);
  columns["inside_at_end"] = column<bool>(events, &CloseApproach::inside_at_end);
  columns["stays_inside"] = column<bool>(events, &CloseApproach::stays_inside);
  return columns;
}

py::dict search(const Trajectories& trajectories, const Array<bool>& primary,
                const Array<std::int64_t>& group, double span_s, const Volume& volume,
                std::size_t max_events, int threads, const py::object& progress) {
  const std::vector<Track> tracks = make_tracks(trajectories, primary, group);
  return columns_of(without_gil(threads, progress, [&](const Execution& execution) {
    return find_close_approaches(tracks, {{0, span_s}, volume, max_events}, execution);
  }));
}

}  // namespace

void bind_screening(py::module_& module) {
  using namespace py::literals;
  py::register_local_exception<TooManyEventsError>(module, "TooManyEventsError", PyExc_ValueError);
  py::class_<Volume>(module, "Volume")
      .def_static("sphere", &Volume::sphere)
      .def_static("puck", &Volume::puck)
      .def_static("box", [](double r, double t, double n) { return Volume::box({r, t, n}); })
      .def_static("ellipsoid",
                  [](double r, double t, double n) { return Volume::ellipsoid({r, t, n}); });
  module.def("find_close_approaches", &search, "trajectories"_a, "primary"_a, "group"_a, "span_s"_a,
             "volume"_a, "max_events"_a, "threads"_a, "progress"_a);
}

}  // namespace orbitrisk::bindings
