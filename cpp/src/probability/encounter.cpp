#include "probability/encounter.hpp"

#include <numbers>
#include <stdexcept>

#include "probability/encounter_plane.hpp"

namespace orbitrisk {
namespace {

constexpr double longest_step_rad = 0.26;
constexpr double contact_precision_radii = 1e-3;

std::span<const double, 6> half_of(const Draw& z, std::size_t object) {
  return std::span(z).subspan(6 * object).first<6>();
}

double sag_share_at(double turn_rad_s, double step_s) {
  const double share = 3.0 / 8 * turn_rad_s * turn_rad_s * step_s * step_s;
  return share / (1 - share);
}

/// Halves a step until its chord settles whether the objects touch.
class ContactSearch {
 public:
  struct Point {
    double time_s;
    Vec3 offset_km;
  };

  ContactSearch(const Encounter& encounter, const Equinoctial<double>& primary,
                const Equinoctial<double>& secondary, const std::function<bool(Interval)>& visit)
      : primary_(primary, encounter.primary.axes),
        secondary_(secondary, encounter.secondary.axes),
        radius_km_(encounter.radius_km),
        turn_rad_s_(encounter.fastest_turn_rad_s()),
        visit_(&visit) {}

  [[nodiscard]] Point at(double time_s) const {
    return {time_s, plain(secondary_.position_km(secondary_.angle_at(time_s)) -
                          primary_.position_km(primary_.angle_at(time_s)))};
  }

  // NOLINTNEXTLINE(misc-no-recursion): the sag falls fourfold with each level
  [[nodiscard]] bool search(const Point& from, const Point& to) const {
    const Interval step_s{from.time_s, to.time_s};
    const double farthest_km =
        std::sqrt(std::max(dot(from.offset_km, from.offset_km), dot(to.offset_km, to.offset_km)));
    const double sag_km = sag_share_at(turn_rad_s_, step_s.length()) * farthest_km;
    if (farthest_km + sag_km <= radius_km_) return (*visit_)(step_s);

    const Vec3 chord = to.offset_km - from.offset_km;
    const double length2 = dot(chord, chord) + 1e-300;
    const double nearest = -dot(from.offset_km, chord) / length2;
    if (!(norm(from.offset_km + std::clamp(nearest, 0.0, 1.0) * chord) <= radius_km_ + sag_km))
      return true;
    if (sag_km > contact_precision_radii * radius_km_) {
      const Point middle = at(step_s.middle());
      return search(from, middle) && search(middle, to);
    }
    const Vec3 miss_km = from.offset_km + nearest * chord;
    const double half = std::sqrt((radius_km_ * radius_km_ - dot(miss_km, miss_km)) / length2);
    const Interval inside = intersection({nearest - half, nearest + half}, {0, 1});
    return inside.empty() ||
           (*visit_)({step_s.at(2 * inside.low - 1), step_s.at(2 * inside.high - 1)});
  }

 private:
  KeplerOrbit<double> primary_;
  KeplerOrbit<double> secondary_;
  double radius_km_;
  double turn_rad_s_;
  const std::function<bool(Interval)>* visit_;
};

}  // namespace

std::optional<Encounter> Encounter::of(const Approach& approach) {
  if (!(approach.radius_km > 0))
    throw std::invalid_argument("the radius of an approach must be positive");
  const double least_sigma_km = thinnest_sigma_radii * approach.radius_km;
  const auto primary = UncertainOrbit::of(approach.primary, least_sigma_km);
  const auto secondary = UncertainOrbit::of(approach.secondary, least_sigma_km);
  if (!primary || !secondary) return std::nullopt;
  return Encounter{*primary, *secondary, approach.radius_km};
}

std::optional<Relative> Encounter::relative(const Draw& z, double time_s) const {
  Relative result;
  for (const std::size_t object : {0U, 1U}) {
    const UncertainOrbit& uncertain = object == 0 ? primary : secondary;
    const Equinoctial<double> values = uncertain.elements_at(half_of(z, object));
    if (!is_ellipse(values)) return std::nullopt;
    const double sign = object == 0 ? -1 : 1;
    const PositionPartials motion = position_partials(values, time_s);
    const auto turned = [&](Vec3 own) { return sign * uncertain.axes.vector_of(own); };
    result.offset_km += turned(motion.state.position_km);
    result.velocity_km_s += turned(motion.state.velocity_km_s);
    for (std::size_t j = 0; j < 6; ++j) {
      Vec3 partial;
      for (std::size_t i = 0; i < 6; ++i) partial += uncertain.factor[i][j] * motion.by_element[i];
      result.partials_km[6 * object + j] = turned(partial);
    }
  }
  return result;
}

double Encounter::period_s() const {
  return 2 * std::numbers::pi / std::max(primary.mean[0], secondary.mean[0]);
}

double Encounter::fastest_turn_rad_s() const {
  constexpr double at_half_an_earth_radius = 3.5e-3;
  const auto at_perigee = [](const Equinoctial<double>& e) {
    const double closeness = 1 - std::sqrt(e[1] * e[1] + e[2] * e[2]);
    return e[0] / (closeness * std::sqrt(closeness));
  };
  return std::min(std::max(at_perigee(primary.mean), at_perigee(secondary.mean)),
                  at_half_an_earth_radius);
}

double Encounter::sag_share(double step_s) const {
  return sag_share_at(fastest_turn_rad_s(), step_s);
}

std::size_t Encounter::step_count(Interval span_s) const {
  return 1 + static_cast<std::size_t>(span_s.length() * fastest_turn_rad_s() / longest_step_rad);
}

void Encounter::for_each_contact(const Draw& z, Interval span_s,
                                 const std::function<bool(Interval)>& visit) const {
  const Equinoctial<double> first = primary.elements_at(half_of(z, 0));
  const Equinoctial<double> second = secondary.elements_at(half_of(z, 1));
  if (!is_ellipse(first) || !is_ellipse(second)) return;
  const ContactSearch contacts(*this, first, second, visit);
  // Halving refines where it must, so the steps can be longer than a fixed grid's.
  const std::size_t steps = (step_count(span_s) + 2) / 3;
  ContactSearch::Point from = contacts.at(span_s.low);
  for (std::size_t step = 1; step <= steps; ++step) {
    const auto to =
        contacts.at(span_s.at(2 * static_cast<double>(step) / static_cast<double>(steps) - 1));
    if (!contacts.search(std::exchange(from, to), to)) return;
  }
}

}  // namespace orbitrisk
