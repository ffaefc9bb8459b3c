#include "support/parallel.hpp"

#include <chrono>
#include <exception>
#include <future>
#include <stdexcept>
#include <vector>

namespace orbitrisk {
namespace {

constexpr std::chrono::milliseconds monitor_period{50};

struct Stopped : std::exception {};

}  // namespace

void Worker::checkpoint() const {
  if (stopping_->load(std::memory_order_relaxed)) throw Stopped{};
}

Execution stage_of(const Execution& execution, double from, double to) {
  if (!execution.monitor) return execution;
  return {execution.threads,
          [&execution, from, to](double done) { execution.monitor(from + done * (to - from)); }};
}

std::size_t worker_count(std::size_t task_count, const Execution& execution) {
  if (execution.threads < 1) throw std::invalid_argument("threads must be 1 or more");
  return std::min(task_count, static_cast<std::size_t>(execution.threads));
}

void parallel_for(std::size_t task_count, const Execution& execution,
                  const std::function<void(std::size_t, const Worker&)>& task) {
  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> done = 0;
  std::atomic<bool> stopping = false;
  std::exception_ptr first_error;
  const auto fail = [&] {
    if (!stopping.exchange(true)) first_error = std::current_exception();
  };
  const auto work = [&](std::size_t worker_index) {
    const Worker worker(worker_index, stopping);
    try {
      for (std::size_t index = next++; index < task_count; index = next++) {
        worker.checkpoint();
        task(index, worker);
        ++done;
      }
    } catch (...) {
      fail();
    }
  };

  const std::size_t workers = worker_count(task_count, execution);
  if (workers <= 1 && !execution.monitor) {
    work(0);
  } else {
    std::vector<std::future<void>> running;  // each waits for its thread when destroyed
    try {
      for (std::size_t index = 0; index < workers; ++index) {
        running.push_back(std::async(std::launch::async, work, index));
      }
      for (const auto& thread : running) {
        while (thread.wait_for(monitor_period) != std::future_status::ready) {
          if (execution.monitor) {
            execution.monitor(static_cast<double>(done) / static_cast<double>(task_count));
          }
        }
      }
    } catch (...) {
      fail();
    }
  }
  if (first_error) std::rethrow_exception(first_error);
}

}  // namespace orbitrisk
