#include "probability/foster_kernel.hpp"

#include <limits>
#include <numbers>

#include "probability/normal.hpp"
#include "probability/series.hpp"
#include "support/lanes.hpp"

namespace orbitrisk {
namespace {

/// Farther out, xsimd's erfc loses digits.
constexpr double accurate_erfc_sigmas = 3;

/// Pc = factor * exp(exponent), in the lanes that are known.
struct Scaled {
  Doubles factor;
  Doubles exponent;
  Doubles::batch_bool_type known;
};

/// Lengths are in sigmas.
struct Axis {
  Doubles radius;
  Doubles miss;
};

Scaled on_disk(Axis x, Axis y) {
  const auto x_narrower = x.radius >= y.radius;
  DiskSeries<Doubles> series(max(x.radius, y.radius), min(x.radius, y.radius),
                             select(x_narrower, x.miss, y.miss),
                             select(x_narrower, y.miss, x.miss));
  const auto known = series.is_short();
  series.u = select(known, series.u, Doubles(0.0));  // ends those lanes at once
  return {series.factor * series.sum(), series.exponent, known};
}

Scaled on_band(Axis axis) {
  const auto narrow = is_narrow_band(axis.miss, axis.radius);
  Scaled band{2.0 * axis.radius * narrow_band_ratio(axis.miss, axis.radius),
              select(narrow, -0.5 * axis.miss * axis.miss - log_sqrt_two_pi, Doubles(0.0)),
              narrow | (axis.miss - axis.radius < accurate_erfc_sigmas)};
  if (!all(narrow)) {
    const auto tail = [](Doubles z) {
      return 0.5 * erfc(min(z, Doubles(30.0)) * (1 / std::numbers::sqrt2));
    };
    band.factor =
        select(narrow, band.factor, tail(axis.miss - axis.radius) - tail(axis.miss + axis.radius));
  }
  return band;
}

Scaled on_square(Axis x, Axis y) {
  const Scaled across = on_band(x);
  const Scaled along = on_band(y);
  return {across.factor * along.factor, across.exponent + along.exponent,
          across.known & along.known};
}

}  // namespace

template <>
void foster_kernel<compiled_level>(const PlaneBlock& block, Region region, bool logarithm,
                                   PlaneBlock::Column& out) {
  for (std::size_t row = 0; row < block.count; row += Doubles::size) {
    const auto load = [&](std::size_t field) {
      return Doubles::load_aligned(&block.fields[field][row]);
    };
    const auto axis = [&](std::size_t k) {
      const Doubles over_sigma = 1.0 / load(2 + k);
      return Axis{load(4) * over_sigma, abs(load(k)) * over_sigma};
    };
    const Axis x = axis(0);
    const Axis y = axis(1);
    const Scaled pc = region == Region::circle ? on_disk(x, y) : on_square(x, y);
    // Halving the exponent keeps it from underflowing before the factor has made up for it.
    const Doubles root = exp(0.5 * pc.exponent);
    const Doubles value = logarithm ? min(log(pc.factor) + pc.exponent, Doubles(0.0))
                                    : min(pc.factor * root * root, Doubles(1.0));
    const auto known = pc.known & (pc.factor > 1e-290) & (pc.exponent > -infinity) &
                       (load(4) > 0.0) & (x.radius > 0.0) & (y.radius > 0.0);
    select(known, value, Doubles(std::numeric_limits<double>::quiet_NaN()))
        .store_unaligned(&out[row]);
  }
}

}  // namespace orbitrisk
