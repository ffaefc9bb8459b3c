// The Earth of element sets.
#pragma once

namespace orbitrisk::wgs72 {

inline constexpr double radius_km = 6378.135;
inline constexpr double mu_km3_s2 = 398600.8;
inline constexpr double ke = 0.07436691613317342;  // sqrt(mu), in Earth radii and minutes
inline constexpr double j2 = 0.001082616;
inline constexpr double j3 = -0.00000253881;
inline constexpr double j4 = -0.00000165597;

}  // namespace orbitrisk::wgs72
