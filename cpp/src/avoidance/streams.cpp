#include "avoidance/streams.hpp"

#include <cmath>
#include <stdexcept>

namespace orbitrisk {

// At equal speeds the two objects' axes are mirror images, so one formula serves both.
double Stream::sigma_across_km() const {
  return std::hypot(sigma_km.y * std::sin(direction), sigma_km.z * std::cos(direction));
}

double checked_flux(std::span<const Stream> streams, double radius_km) {
  double total = 0;
  bool valid = radius_km > 0;
  for (const Stream& stream : streams) {
    total += stream.flux_per_km2;
    valid &= stream.flux_per_km2 >= 0 && stream.sigma_km.x > 0 && stream.sigma_across_km() > 0 &&
             norm(stream.sigma_km) < infinity;
  }
  if (!valid || !(total > 0 && total + radius_km < infinity)) {
    throw std::invalid_argument(
        "a policy needs some flux, and a radius and sigmas that are positive and finite");
  }
  return total;
}

}  // namespace orbitrisk
