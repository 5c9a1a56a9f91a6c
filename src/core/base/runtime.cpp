#include "core/base/runtime.h"

#include <exception>
#include <mutex>
#include <utility>

namespace covclust {
namespace {

// Often enough to feel instant, seldom enough to cost nothing.
constexpr std::chrono::milliseconds kPollInterval{50};

// Operations that take about as long as waking a thread.
constexpr Index kTaskCost = 200000;

// Unwinds a task once another has failed. It never leaves the loop.
struct Cancelled : std::exception {};

}  // namespace

Runtime::Runtime(int threads, const simd::Kernels& kernels, Poll poll)
    : threads_(threads),
      kernels_(kernels),
      poll_(std::move(poll)),
      main_thread_(std::this_thread::get_id()),
      last_poll_(Clock::now()) {}

void Runtime::checkpoint() {
  if (cancelled_) throw Cancelled();
  if (std::this_thread::get_id() != main_thread_) return;
  const Clock::time_point now = Clock::now();
  if (now - last_poll_ < kPollInterval) return;
  last_poll_ = now;
  poll_(fraction_);
}

void Runtime::report(Index done, Index total) {
  fraction_ = static_cast<double>(done) / static_cast<double>(total);
  checkpoint();
}

void Runtime::parallel_for(Index tasks,
                           const std::function<void(Index)>& body) {
  if (threads_ > 1 && tasks > 1 && !in_loop_) {
    run_on_threads(tasks, body);
    return;
  }
  for (Index task = 0; task < tasks; ++task) {
    checkpoint();
    body(task);
  }
}

void Runtime::parallel_ranges(Index items, Index item_cost,
                              const std::function<void(Range)>& body) {
  const Index piece = 1 + kTaskCost / std::max<Index>(item_cost, 1);
  parallel_for(piece_count(items, piece),
               [&](Index task) { body(piece_range(task, items, piece)); });
}

void Runtime::run_on_threads(Index tasks,
                             const std::function<void(Index)>& body) {
  std::mutex failure_mutex;
  std::exception_ptr failure;
  const auto guarded = [&](const auto& action) {
    try {
      action();
    } catch (...) {
      const std::lock_guard<std::mutex> lock(failure_mutex);
      if (!failure) failure = std::current_exception();
      cancelled_ = true;
    }
  };
  std::atomic<Index> next{0};
  const auto take_tasks = [&] {
    for (Index task = next++; task < tasks; task = next++) {
      checkpoint();
      body(task);
    }
  };

  in_loop_ = true;
  const std::function<void()> job = [&] { guarded(take_tasks); };
  guarded([&] {
    if (!workers_) workers_ = std::make_unique<Workers>();
    workers_->start(std::min<Index>(threads_, tasks) - 1, job);
    take_tasks();
  });
  while (workers_ && !workers_->finish(kPollInterval)) {
    guarded([&] { checkpoint(); });
  }
  in_loop_ = false;
  cancelled_ = false;
  if (failure) std::rethrow_exception(failure);
}

}  // namespace covclust
