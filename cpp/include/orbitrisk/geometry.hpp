// Vectors, states and intervals: the plain types that the whole library shares.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace orbitrisk {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;
};

constexpr Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
constexpr Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
constexpr Vec3 operator*(double scale, Vec3 a) { return {scale * a.x, scale * a.y, scale * a.z}; }
constexpr Vec3 operator/(Vec3 a, double divisor) { return (1 / divisor) * a; }
constexpr Vec3& operator+=(Vec3& a, Vec3 b) { return a = a + b; }
constexpr double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
constexpr Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double norm(Vec3 a) { return std::sqrt(dot(a, a)); }

/// The unit vector along `a`, which must not be zero.
inline Vec3 unit(Vec3 a) { return a / norm(a); }

/// Some unit vector at right angles to the unit vector `a`.
inline Vec3 any_normal(Vec3 a) {
  return unit(cross(a, std::abs(a.x) < 0.5 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
}

/// Position and velocity in an Earth-centred frame that does not turn with the Earth.
struct State {
  Vec3 position_km;
  Vec3 velocity_km_s;
};

/// The radial, in-track and cross-track axes of a state.
struct RtnAxes {
  Vec3 radial;
  Vec3 in_track;
  Vec3 cross_track;

  /// Vertical motion has no orbit plane; any horizontal pair of axes then stands in.
  explicit RtnAxes(const State& state) {
    radial = norm(state.position_km) > 0 ? unit(state.position_km) : Vec3{1, 0, 0};
    const Vec3 normal = cross(radial, state.velocity_km_s);
    cross_track = norm(normal) > 0 ? unit(normal) : any_normal(radial);
    in_track = cross(cross_track, radial);
  }

  [[nodiscard]] Vec3 components_of(Vec3 a) const {
    return {dot(a, radial), dot(a, in_track), dot(a, cross_track)};
  }
  [[nodiscard]] Vec3 vector_of(Vec3 components) const {
    return components.x * radial + components.y * in_track + components.z * cross_track;
  }
};

/// The numbers from `low` to `high`, both included.
struct Interval {
  double low = 0;
  double high = 0;

  [[nodiscard]] constexpr bool empty() const { return !(low <= high); }
  [[nodiscard]] constexpr double length() const { return high - low; }
  [[nodiscard]] constexpr double middle() const { return 0.5 * (low + high); }
  [[nodiscard]] constexpr bool contains(double value) const {
    return low <= value && value <= high;
  }
  /// The point that `fraction` stands for, from -1 at `low` to 1 at `high`.
  [[nodiscard]] constexpr double at(double fraction) const {
    return 0.5 * ((1 - fraction) * low + (1 + fraction) * high);
  }
  friend constexpr bool operator==(Interval, Interval) = default;
};

constexpr Interval intersection(Interval a, Interval b) {
  return {std::max(a.low, b.low), std::min(a.high, b.high)};
}

}  // namespace orbitrisk
