// Setting up arrays that must be aligned, or are so large that the first write
// to them takes noticeable time.
#ifndef COVCLUST_CORE_BASE_STORAGE_H_
#define COVCLUST_CORE_BASE_STORAGE_H_

#include <memory>

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// Asks Linux to back `count` numbers, not yet written, with 2 MB pages. Faults
// on 4 kB pages can take longer than computing what goes in them. It is only a
// hint, and does nothing for small arrays or on other systems.
void advise_huge_pages(void* start, std::size_t bytes);

template <typename Value>
void prefer_huge_pages(Value* data, Index count) {
  advise_huge_pages(data, sizeof(Value) * count);
}

// A matrix with that hint, whose values are not set.
Matrix allocate(Index rows, Index columns);

// A copy that is threaded, and can be interrupted.
Matrix copy_of(const MatrixView& x, Runtime& runtime);

// Zeros that start on a cache line, as the vector kernels prefer.
template <typename Value>
class AlignedZeros {
 public:
  explicit AlignedZeros(Index count)
      : storage_(count + kLine / sizeof(Value)) {}

  Value* data() {
    void* start = storage_.data();
    std::size_t space = kLine;
    return static_cast<Value*>(std::align(kLine, 0, start, space));
  }

 private:
  static constexpr std::size_t kLine = 64;
  std::vector<Value> storage_;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_BASE_STORAGE_H_
