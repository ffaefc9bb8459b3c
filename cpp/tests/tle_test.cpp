#include "orbitrisk/tle.hpp"

#include "check.hpp"
#include "fixtures.hpp"

namespace orbitrisk::testing {
namespace {

constexpr std::string_view made_up =
    "0 ALPHA\n"
    "1 A4859U 20001A   25059.99000000  .00001000  00000-0  12345-3 0  999\n"
    "2 A4859  60.0000  40.0000 0001500  90.0000 200.0000 15.10000000 1234\n";

TEST(an_element_set_is_read_from_its_columns) {
  const auto [sets, faults] = parse_tle(made_up);
  check(sets.size() == 1 && faults.empty());
  check(sets[0].id == 104859 && sets[0].name == "ALPHA" && sets[0].designator == "20001A");
  check(sets[0].epoch_unix_us == 1'740'786'336'000'000);  // 2025-02-28T23:45:36
  check_near(sets[0].elements.mean_motion_rev_day, 15.1, 0);
  check_near(sets[0].elements.bstar_per_earth_radius, 1.2345e-4, 1e-19);
}

TEST(damaged_text_gives_finite_elements_or_a_fault) {
  Random random(7);
  std::size_t kept = 0;
  for (int round = 0; round < 20'000; ++round) {
    std::string text(made_up);
    const auto place = [&] {
      return static_cast<std::size_t>(random(0, static_cast<double>(text.size())));
    };
    text[place()] = static_cast<char>(random(-128, 127));
    if (round % 2 == 0) text.erase(place(), static_cast<std::size_t>(random(0, 80)));
    const auto [sets, faults] = parse_tle(text);
    for (const TleSet& set : sets) check(std::isfinite(set.elements.bstar_per_earth_radius));
    kept += sets.size();
  }
  check(kept > 1000 && kept < 10'000);
}

}  // namespace
}  // namespace orbitrisk::testing
