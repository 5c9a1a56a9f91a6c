// Threads that wait between the loops of one call into the core. A call may
// have thousands of loops, each shorter than the start of a thread.
#ifndef COVCLUST_CORE_BASE_WORKERS_H_
#define COVCLUST_CORE_BASE_WORKERS_H_

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace covclust {

// One thread calls start() and finish() in turn.
class Workers {
 public:
  Workers() = default;
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  // Offers `job`, which must not throw, to `count` threads, or as many as the
  // system gives. The caller runs it too, since none may take it up in time.
  void start(std::size_t count, const std::function<void()>& job);

  // Withdraws the offer. Returns whether those that took it up have ended,
  // after waiting about as long as `patience` at most.
  bool finish(std::chrono::milliseconds patience);

 private:
  void serve();

  std::mutex mutex_;
  std::condition_variable offered_;
  std::condition_variable ended_;
  std::vector<std::thread> threads_;
  // These change under the mutex, and the atomic ones are also watched without.
  const std::function<void()>* job_ = nullptr;
  std::atomic<std::size_t> places_{0};
  std::atomic<std::size_t> busy_{0};
  std::atomic<bool> closing_{false};
};

}  // namespace covclust

#endif  // COVCLUST_CORE_BASE_WORKERS_H_
