// The Earth's constants, wherever a model does not bring its own.
#pragma once

namespace orbitrisk {

inline constexpr double earth_mu_km3_s2 = 398600.4418;
/// Against the equinox, so that a turn by it keeps an Earth-fixed state right in TEME.
inline constexpr double earth_rate_rad_s = 7.2921158553e-5;

}  // namespace orbitrisk
