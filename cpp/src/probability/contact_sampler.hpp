// Importance sampling of collisions that are no brief passage.
#pragma once

#include <optional>

#include "probability/contact_odds.hpp"
#include "support/random.hpp"

namespace orbitrisk {

/// One weight, whose mean is the probability of any contact in the span.
///
/// It picks a time by the odds, and a draw whose objects touch at that time. A draw that touches
/// for long, or more than once, can be picked in many ways, so its weight is divided by the odds
/// of all its times of contact. Nothing if no such draw could be solved for.
std::optional<double> contact_weight(const Encounter& encounter, const ContactOdds& odds,
                                     SampleRandom random);

}  // namespace orbitrisk
