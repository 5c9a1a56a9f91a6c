#include "core/base/workers.h"

#include <system_error>

namespace covclust {
namespace {

// Falling asleep and being woken takes about this long.
constexpr std::chrono::microseconds kWakeful{200};

template <typename Condition>
void watch_briefly(const Condition& holds) {
  const auto end = std::chrono::steady_clock::now() + kWakeful;
  while (!holds() && std::chrono::steady_clock::now() < end) {
  }
}

}  // namespace

Workers::~Workers() {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    closing_ = true;
  }
  offered_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Workers::start(std::size_t count, const std::function<void()>& job) {
  try {
    while (threads_.size() < count) threads_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    // The system has no more threads to give; those we have do the work.
  }
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    job_ = &job;
    places_ = count;
  }
  offered_.notify_all();
}

bool Workers::finish(std::chrono::milliseconds patience) {
  const auto all_ended = [this] { return busy_ == 0; };
  std::unique_lock<std::mutex> lock(mutex_);
  places_ = 0;
  lock.unlock();
  watch_briefly(all_ended);
  lock.lock();
  return ended_.wait_for(lock, patience, all_ended);
}

void Workers::serve() {
  const auto called = [this] { return places_ > 0 || closing_; };
  while (true) {
    watch_briefly(called);
    std::unique_lock<std::mutex> lock(mutex_);
    offered_.wait(lock, called);
    if (closing_) return;
    --places_;
    ++busy_;
    const std::function<void()>& job = *job_;
    lock.unlock();
    job();
    lock.lock();
    if (--busy_ == 0) ended_.notify_one();
  }
}

}  // namespace covclust
