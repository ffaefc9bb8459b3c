// The offset is fitted by a polynomial, so that each crossing of the surface is a root.
#include "screening/visits.hpp"

#include <numeric>

#include "screening/sampling.hpp"
#include "screening/timeline.hpp"
#include "support/polynomial.hpp"

namespace orbitrisk {
namespace {

using chebyshev::order;
using chebyshev::Series;

constexpr double resolution_km = 1e-6;
constexpr double longest_piece_s = 250;
/// Halving stops here. Only a jump in a trajectory keeps a fit poor for this long.
constexpr double shortest_piece_s = 0.01;

/// The ends of a piece, and the points between them at which the surface may be crossed.
class Cuts {
 public:
  Cuts(const Volume& volume, Series<Vec3> offset_km) {
    const Vec3 sizes_km = volume.half_sizes_km();
    for (Vec3& term : offset_km)
      term = {term.x / sizes_km.x, term.y / sizes_km.y, term.z / sizes_km.z};
    if (volume.shape() != Volume::Shape::ellipsoid) add_faces(offset_km, &Vec3::x);
    if (volume.shape() == Volume::Shape::puck) {
      for (Vec3& term : offset_km) term.x = 0;
    }
    if (volume.shape() == Volume::Shape::box) {
      add_faces(offset_km, &Vec3::y);
      add_faces(offset_km, &Vec3::z);
    } else {
      add_round_side(offset_km);
    }
    std::ranges::sort(std::span(points_).first(count_));
  }

  [[nodiscard]] std::span<const double> points() const { return std::span(points_).first(count_); }

 private:
  void add_faces(const Series<Vec3>& scaled, double Vec3::* axis) {
    for (const double face : {-1.0, 1.0}) {
      Series<double> height;
      std::ranges::transform(scaled, height.begin(), axis);
      height[0] -= face;
      for (const double x : sign_changes(height)) points_[count_++] = x;
    }
  }

  void add_round_side(const Series<Vec3>& scaled) {
    std::array<double, 2 * order - 1> excess{-1};
    for (std::size_t i = 0; i < order; ++i) {
      for (std::size_t j = 0; j < order; ++j) excess[i + j] += dot(scaled[i], scaled[j]);
    }
    for (const double x : sign_changes(excess)) points_[count_++] = x;
  }

  std::array<double, 6 * order> points_{-1, 1};
  std::size_t count_ = 2;
};

class VisitFinder {
 public:
  VisitFinder(const Trajectory& centre, const Trajectory& visitor, const Volume& volume)
      : centre_(&centre), visitor_(&visitor), volume_(volume) {}

  void search(Interval during_s, std::vector<Interval>& visits) const {
    const auto next_joint_s = [&](double time_s) {
      return std::min({centre_->next_joint_s(time_s), visitor_->next_joint_s(time_s),
                       time_s + longest_piece_s});
    };
    for_each_smooth_piece(during_s, next_joint_s,
                          [&](Interval piece_s) { search_smoothly(piece_s, visits); });
  }

 private:
  /// On the centre's own axes; a sphere needs none.
  [[nodiscard]] Series<Vec3> offsets_km(Interval piece_s) const {
    const Series<double> times_s = chebyshev::nodes_in(piece_s);
    const bool turned = !volume_.is_sphere();
    Series<Vec3> positions_km;
    Series<Vec3> velocities_km_s;
    centre_->evaluate(times_s, positions_km, std::span(velocities_km_s).first(turned ? order : 0));
    Series<Vec3> offsets = sample_km(*visitor_, times_s);
    for (std::size_t node = 0; node < order; ++node) {
      offsets[node] = offsets[node] - positions_km[node];
      if (!turned) continue;
      offsets[node] =
          RtnAxes({positions_km[node], velocities_km_s[node]}).components_of(offsets[node]);
    }
    return offsets;
  }

  // NOLINTNEXTLINE(misc-no-recursion): at most 15 deep, from the longest piece to the shortest
  void search_smoothly(Interval piece_s, std::vector<Interval>& visits) const {
    const Series<Vec3> fit = chebyshev::product(chebyshev::fitting, offsets_km(piece_s));
    if (chebyshev::bound_from(order - 2, fit) > resolution_km &&
        piece_s.length() > shortest_piece_s) {
      search_smoothly({piece_s.low, piece_s.middle()}, visits);
      search_smoothly({piece_s.middle(), piece_s.high}, visits);
      return;
    }
    const Series<Vec3> offset_km = chebyshev::product(chebyshev::to_powers, fit);
    const Cuts cuts(volume_, offset_km);
    const auto points = cuts.points();
    for (std::size_t k = 1; k < points.size(); ++k) {
      if (volume_.contains(horner(offset_km, std::midpoint(points[k - 1], points[k])))) {
        append(visits, intersection({piece_s.at(points[k - 1]), piece_s.at(points[k])}, piece_s));
      }
    }
  }

  const Trajectory* centre_;
  const Trajectory* visitor_;
  Volume volume_;
};

}  // namespace

void append(std::vector<Interval>& visits, Interval visit) {
  if (visits.empty() || visits.back().high < visit.low) visits.push_back(visit);
  visits.back().high = std::max(visits.back().high, visit.high);
}

std::vector<Interval> visits_of(const Trajectory& centre, const Trajectory& visitor,
                                const Volume& volume, const DistanceProfile& profile) {
  const Vec3 sizes_km = volume.half_sizes_km();
  const double inner_km = std::min({sizes_km.x, sizes_km.y, sizes_km.z});
  const VisitFinder finder(centre, visitor, volume);
  std::vector<Interval> visits;
  // The distance alone settles most stretches. Those that it does not are searched together.
  double settled_s = profile.front().time_s;
  for (std::size_t k = 1; k < profile.size(); ++k) {
    const auto [least_km, most_km] =
        std::minmax(profile[k - 1].distance_km, profile[k].distance_km);
    if (most_km > inner_km && least_km <= volume.reach_km()) continue;
    finder.search({settled_s, profile[k - 1].time_s}, visits);
    settled_s = profile[k].time_s;
    if (most_km <= inner_km) append(visits, {profile[k - 1].time_s, settled_s});
  }
  finder.search({settled_s, profile.back().time_s}, visits);
  return visits;
}

}  // namespace orbitrisk
