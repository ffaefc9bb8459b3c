// Runs numbered tasks on threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <functional>

#include "orbitrisk/execution.hpp"

namespace orbitrisk {

/// The thread that runs a task.
class Worker {
 public:
  Worker(std::size_t index, const std::atomic<bool>& stopping)
      : index_(index), stopping_(&stopping) {}

  /// Below `worker_count`; a key to scratch memory.
  [[nodiscard]] std::size_t index() const { return index_; }

  /// A long task calls this often. It unwinds the task once the run has failed or was cancelled.
  void checkpoint() const;

 private:
  std::size_t index_;
  const std::atomic<bool>* stopping_;
};

/// For a stage of the work, whose progress runs from one fraction of the whole to another.
/// `execution` must outlive it.
Execution stage_of(const Execution& execution, double from, double to);

std::size_t worker_count(std::size_t task_count, const Execution& execution);

/// Rethrows the first exception of a task or of the monitor, after all threads have ended.
void parallel_for(std::size_t task_count, const Execution& execution,
                  const std::function<void(std::size_t, const Worker&)>& task);

/// The same for cheap items, which are handed out `chunk` at a time.
template <class Body>
void parallel_for_each(std::size_t item_count, std::size_t chunk, const Execution& execution,
                       const Body& body) {
  parallel_for((item_count + chunk - 1) / chunk, execution,
               [&](std::size_t task, const Worker& worker) {
                 const std::size_t end = std::min(item_count, (task + 1) * chunk);
                 for (std::size_t item = task * chunk; item < end; ++item) {
                   worker.checkpoint();
                   body(item);
                 }
               });
}

}  // namespace orbitrisk
