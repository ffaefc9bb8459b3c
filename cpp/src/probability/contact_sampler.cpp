#include "probability/contact_sampler.hpp"

namespace orbitrisk {
namespace {

/// The offset is tied to three more normals: offset(z) = blur * spot. Of the 15 normals, 12 are
/// drawn freely, and three, along the constraint's gradients, are solved for.
struct TiedDraw {
  Draw z;
  Vec3 spot;

  void move(const Relative& base, double blur_km, Vec3 amounts) {
    add_multiple(z, 1, base.gradient(amounts));
    spot += -blur_km * amounts;
  }
};

}  // namespace

std::optional<double> contact_weight(const Encounter& encounter, const ContactOdds& odds,
                                     SampleRandom random) {
  const auto [time_s, nearby] = odds.pick(random.uniform());
  const double blur_km = nearby->blur_km;
  const auto base = encounter.relative(nearby->z, time_s);
  if (!base || blur_km == 0) return std::nullopt;
  const Matrix3 covariance = blurred_covariance(*base, blur_km);

  const auto extra = random.normals<4>();
  TiedDraw draw{random.normals<12>(), {extra[0], extra[1], extra[2]}};
  Vec3 amounts = solve(covariance, base->change_along(nearby->z) - base->offset_km);
  draw.move(*base, blur_km,
            amounts - solve(covariance, base->change_along(draw.z) - blur_km * draw.spot));

  const auto squared_length = [&](Vec3 of_amounts) {
    const Draw z = base->gradient(of_amounts);
    return dot(z, z) + blur_km * blur_km * dot(of_amounts, of_amounts);
  };
  for (int iteration = 0; iteration < 20; ++iteration) {
    const auto relative = encounter.relative(draw.z, time_s);
    if (!relative) break;
    Matrix3 slope = Matrix3::diagonal(blur_km * blur_km);
    for (std::size_t k = 0; k < draw.z.size(); ++k)
      slope.add_outer(relative->partials_km[k], base->partials_km[k]);
    const Vec3 step = solve(slope, blur_km * draw.spot - relative->offset_km);
    amounts += step;
    draw.move(*base, blur_km, step);
    if (!(squared_length(step) < 1e-4)) continue;

    if (blur_km * norm(draw.spot) > encounter.radius_km) return 0;
    double share = 0;
    encounter.for_each_contact(draw.z, odds.support_s(), [&](Interval contact_s) {
      share += odds.share_in(contact_s);
      return true;
    });
    if (share == 0) return 0;  // a graze, within the search's precision
    // The density of the solved normals, over the blur's own density at the spot, over the odds.
    const double densities = std::exp(0.5 * (dot(draw.spot, draw.spot) - squared_length(amounts)));
    return densities * std::pow(blur_km, 3) * std::sqrt(covariance.determinant()) /
           std::abs(slope.determinant()) / share;
  }
  return std::nullopt;
}

}  // namespace orbitrisk
