// Threads, interrupts and progress for one call into the core.
#ifndef COVCLUST_CORE_BASE_RUNTIME_H_
#define COVCLUST_CORE_BASE_RUNTIME_H_

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <thread>

#include "core/base/types.h"
#include "core/base/workers.h"

namespace covclust {

// The runtime only carries these to the layers that use them.
namespace simd {
struct Kernels;
}

// No thread outlives the runtime that started it, so the core is safe to use on
// both sides of a fork. Tasks must write to disjoint memory and must not be cut
// according to the thread count: results then do not depend on that count.
class Runtime {
 public:
  // Receives the fraction of the job that is done, or a negative number if that
  // is unknown. It runs on the constructing thread only, a few times a second,
  // and interrupts the job by throwing.
  using Poll = std::function<void(double)>;

  Runtime(int threads, const simd::Kernels& kernels, Poll poll);

  const simd::Kernels& kernels() const { return kernels_; }

  // Runs body(0), ..., body(tasks - 1), handing them out in that order. If one
  // throws, the rest are abandoned and the exception is rethrown here, after
  // every thread has stopped. A loop inside another runs on one thread.
  void parallel_for(Index tasks, const std::function<void(Index)>& body);

  // Whether the threads are taken by a loop further out.
  bool in_loop() const { return in_loop_; }

  // Covers 0, ..., items - 1 with ranges that are each worth a task, given the
  // rough number of operations that one item takes.
  void parallel_ranges(Index items, Index item_cost,
                       const std::function<void(Range)>& body);

  // Calls body(j) for each column of `x`, which it passes over about once.
  template <typename Body>
  void parallel_columns(const MatrixView& x, const Body& body) {
    parallel_ranges(x.cols(), x.rows(), [&](Range some) {
      for (Index j = some.first; j < some.end(); ++j) body(j);
    });
  }

  // Throws if the job has been interrupted. Cheap, and safe on any thread.
  void checkpoint();

  // A checkpoint that also records how far the job has come.
  void report(Index done, Index total);

 private:
  using Clock = std::chrono::steady_clock;

  void run_on_threads(Index tasks, const std::function<void(Index)>& body);

  int threads_;
  const simd::Kernels& kernels_;
  Poll poll_;
  std::thread::id main_thread_;
  Clock::time_point last_poll_;
  std::atomic<double> fraction_{-1.0};
  std::atomic<bool> in_loop_{false};
  std::atomic<bool> cancelled_{false};
  // On the heap, where an R error that skips destructors leaves it intact.
  std::unique_ptr<Workers> workers_;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_BASE_RUNTIME_H_
