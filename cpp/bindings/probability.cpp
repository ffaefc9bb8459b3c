#include <limits>

#include "bindings.hpp"
#include "orbitrisk/conjunction.hpp"

namespace orbitrisk::bindings {
namespace {

constexpr double nan = std::numeric_limits<double>::quiet_NaN();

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

/// States of shape (rows, 2, 6), and covariances of shape (rows, 2, 3, 3) or (rows, 2, 6, 6).
/// A covariance that starts with NaN is missing.
class ApproachArrays {
 public:
  ApproachArrays(const Array<double>& states, const std::optional<Array<double>>& covariances,
                 const Array<double>& radii_km)
      : states_(rows_of<std::array<State, 2>>(states, "states")),
        radii_km_(rows_of<double>(radii_km, "radii_km")) {
    if (covariances) {
      side_ = covariances->ndim() == 4 && covariances->shape(3) == 3 ? 3 : 6;
      covariances_ = {covariances->data(), static_cast<std::size_t>(covariances->size())};
    }
    if (radii_km_.size() != size() || covariances_.size() != size() * 2 * side_ * side_) {
      throw py::value_error("states, covariances and radii_km need the same number of rows");
    }
  }

  [[nodiscard]] std::size_t size() const { return states_.size(); }
  Approach operator()(std::size_t row) const {
    return {object(row, 0), object(row, 1), radii_km_[row]};
  }

 private:
  [[nodiscard]] UncertainState object(std::size_t row, std::size_t which) const {
    const auto terms = covariances_.subspan((2 * row + which) * side_ * side_, side_ * side_);
    if (terms.empty() || std::isnan(terms[0])) return {states_[row][which], std::nullopt};
    RtnCovariance covariance{};
    for (std::size_t k = 0; k < terms.size(); ++k) covariance[k / side_][k % side_] = terms[k];
    return {states_[row][which], covariance};
  }

  std::span<const std::array<State, 2>> states_;
  std::span<const double> radii_km_;
  std::span<const double> covariances_;
  std::size_t side_ = 0;
};

py::dict risks_of(const Array<double>& states, const std::optional<Array<double>>& covariances,
                  const Array<double>& radii_km, Region region, bool screening, int threads) {
  const ApproachArrays approaches(states, covariances, radii_km);
  const PlaneOptions options{region, screening ? WorstError::circular : WorstError::any_shape,
                             screening};
  const auto risks = without_gil(threads, py::none(), [&](const Execution& execution) {
    return approach_risks(approaches.size(), approaches, options, execution);
  });
  py::dict columns;
  columns["log_pc"] = column<double>(risks, &ApproachRisk::log_pc);
  columns["pc_max"] = column<double>(risks, [](const auto& risk) { return risk.maximum.pc; });
  columns["sigma_scale"] =
      column<double>(risks, [](const auto& risk) { return risk.maximum.sigma_scale; });
  columns["repaired"] = column<bool>(risks, &ApproachRisk::repaired);
  for (const auto& [name, field] :
       {std::pair("miss_x", &PlaneEncounter::miss_x), std::pair("miss_y", &PlaneEncounter::miss_y),
        std::pair("sigma_x", &PlaneEncounter::sigma_x),
        std::pair("sigma_y", &PlaneEncounter::sigma_y)}) {
    columns[name] =
        column<double>(risks, [at = field](const auto& risk) { return risk.plane.*at; });
  }
  return columns;
}

py::dict estimates_of(const Array<double>& states, const Array<double>& covariances,
                      const Array<double>& radii_km, const PcOptions& options, int threads,
                      const py::object& progress) {
  const ApproachArrays arrays(states, covariances, radii_km);
  std::vector<Approach> approaches(arrays.size());
  for (std::size_t row = 0; row < arrays.size(); ++row) approaches[row] = arrays(row);
  const auto found = without_gil(threads, progress, [&](const Execution& execution) {
    return estimate_pcs(approaches, options, execution);
  });
  std::vector<PcEstimate> estimates(found.size());
  std::ranges::transform(found, estimates.begin(), [](const auto& one) {
    return one.value_or(
        PcEstimate{.pc = nan, .interval_95 = {nan, nan}, .half_span_s = nan, .peak_time_s = nan});
  });

  py::dict columns;
  columns["method"] = column<std::uint8_t>(estimates, &PcEstimate::method);
  columns["kind"] = column<std::uint8_t>(estimates, &PcEstimate::kind);
  columns["pc"] = column<double>(estimates, &PcEstimate::pc);
  columns["pc_std"] = column<double>(estimates, &PcEstimate::standard_error);
  columns["pc_low"] =
      column<double>(estimates, [](const auto& one) { return one.interval_95.low; });
  columns["pc_high"] =
      column<double>(estimates, [](const auto& one) { return one.interval_95.high; });
  columns["samples"] = column<std::int64_t>(estimates, &PcEstimate::samples);
  columns["half_span_s"] = column<double>(estimates, &PcEstimate::half_span_s);
  columns["peak_time_s"] = column<double>(estimates, &PcEstimate::peak_time_s);
  columns["imprecise"] = column<bool>(estimates, &PcEstimate::imprecise);
  columns["unconverged"] = column<bool>(estimates, &PcEstimate::unconverged);
  columns["indefinite"] = column<bool>(estimates, &PcEstimate::indefinite);
  columns["position_only"] = column<bool>(estimates, &PcEstimate::position_only);
  return columns;
}

py::tuple after_burns(const Array<double>& states, const Array<double>& covariances,
                      const Array<double>& delta_v_km_s, double lead_s) {
  // The burns take the place of the radii, which a burn does not need.
  const ApproachArrays arrays(states, covariances, delta_v_km_s);
  std::vector<BurnedApproach> burned(arrays.size());
  without_gil(1, py::none(), [&](const Execution&) {
    for (std::size_t row = 0; row < arrays.size(); ++row)
      burned[row] = after_burn(arrays(row), delta_v_km_s.data()[row], lead_s);
  });
  py::array_t<double> new_states(std::vector<std::size_t>{burned.size(), 2, 6});
  py::array_t<double> new_covariances(std::vector<std::size_t>{burned.size(), 2, 6, 6});
  auto* state = reinterpret_cast<State*>(new_states.mutable_data());
  auto* covariance = reinterpret_cast<RtnCovariance*>(new_covariances.mutable_data());
  for (const BurnedApproach& one : burned) {
    for (const UncertainState* object : {&one.approach.primary, &one.approach.secondary}) {
      *state++ = object->state;
      *covariance++ = object->covariance.value_or(RtnCovariance{{{nan}}});
    }
  }
  return py::make_tuple(new_states, new_covariances,
                        column<double>(burned, &BurnedApproach::shift_s));
}

}  // namespace

void bind_probability(py::module_& module) {
  using namespace py::literals;
  py::enum_<Region>(module, "Region")
      .value("circle", Region::circle)
      .value("square", Region::square);
  py::enum_<PcMethod>(module, "PcMethod")
      .value("best", PcMethod::best)
      .value("curvilinear", PcMethod::curvilinear)
      .value("sampled", PcMethod::sampled)
      .value("monte_carlo", PcMethod::monte_carlo);
  py::class_<PcOptions>(module, "PcOptions")
      .def(py::init<PcMethod, Region, std::optional<double>, std::uint64_t, double,
                    std::optional<std::uint64_t>>());
  module.def("pc_foster", &foster_pcs, "columns"_a, "count"_a, "region"_a, "logarithm"_a,
             "threads"_a);
  module.def("maximum_pc", &maximum_pcs, "columns"_a, "count"_a, "region"_a, "threads"_a);
  module.def("approach_risks", &risks_of, "states"_a, "covariances"_a, "radii_km"_a, "region"_a,
             "screening"_a, "threads"_a);
  module.def("estimate_pcs", &estimates_of, "states"_a, "covariances"_a, "radii_km"_a, "options"_a,
             "threads"_a, "progress"_a);
  module.def("after_burns", &after_burns, "states"_a, "covariances"_a, "delta_v_km_s"_a,
             "lead_s"_a);
}

}  // namespace orbitrisk::bindings
