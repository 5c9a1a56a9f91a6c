#include "core/base/storage.h"

#include <memory>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace covclust {

void advise_huge_pages([[maybe_unused]] void* start,
                       [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{1} << 21;
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr) {
    madvise(start, bytes - bytes % kHugePage, MADV_HUGEPAGE);
  }
#endif
}

Matrix allocate(Index rows, Index columns) {
  Matrix x(rows, columns);
  prefer_huge_pages(x.data(), x.size());
  return x;
}

Matrix copy_of(const MatrixView& x, Runtime& runtime) {
  Matrix copy = allocate(x.rows(), x.cols());
  runtime.parallel_columns(x, [&](Index j) { copy.col(j) = x.col(j); });
  return copy;
}

}  // namespace covclust
