// One encounter's estimate, for callers that share out the threads themselves.
#pragma once

#include "orbitrisk/conjunction.hpp"
#include "probability/tally.hpp"

namespace orbitrisk {

std::optional<PcEstimate> estimate(const Approach& approach, const PcOptions& options,
                                   TaskRunner run_tasks);

/// Many encounters are shared among the threads. Of a few, each one's samples are.
void for_each_encounter(std::size_t count, const Execution& execution,
                        const std::function<void(std::size_t, const TaskRunner&)>& work);

}  // namespace orbitrisk
