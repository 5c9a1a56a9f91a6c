#include "core/linalg/panels.h"

#include <cstring>

#include "core/base/storage.h"

namespace covclust {
namespace {

constexpr std::size_t kAlignment = sizeof(double) * simd::kCacheLine;

// Every panel width is a multiple of this, so the copy can be unrolled.
constexpr Index kGroup = 4;

// The runs that are read lie too far apart for the processor to guess the next,
// so each is asked for this many runs ahead.
constexpr Index kAhead = 2 * kGroup;

void prefetch_run(const double* run, Index size) {
  for (Index i = 0; i < size; i += simd::kCacheLine) {
    __builtin_prefetch(run + i, 0, 2);
  }
}

}  // namespace

Panels::Panels(Index items, Index max_depth, Index width)
    : max_depth_(max_depth), width_(width) {
  const std::size_t bytes =
      sizeof(double) * piece_count(items, width) * width * max_depth;
  std::size_t space = bytes + kAlignment;
  // Not make_unique, which would spend time on zeroing it.
  storage_.reset(new double[space / sizeof(double)]);
  prefer_huge_pages(storage_.get(), items * max_depth);
  void* start = storage_.get();
  data_ = static_cast<double*>(std::align(kAlignment, bytes, start, space));
}

// Reads along whichever direction is contiguous in memory.
void Panels::pack(const Items& items, Range which, Range depth, Index place) {
  const Index step = items.item_step;
  const Index depth_step = items.depth_step;
  const Index width = width_;
  const double* from =
      items.data + which.first * step + depth.first * depth_step;
  const auto slot = [&](Index i) {
    return data_ + (place + i - i % width) * max_depth_ + i % width;
  };
  const Index grouped = which.size - which.size % kGroup;
  if (step == 1) {
    for (Index c = 0; c < depth.size; ++c) {
      const double* source = from + c * depth_step;
      if (c + kAhead < depth.size) {
        prefetch_run(source + kAhead * depth_step, which.size);
      }
      double* to = data_ + place * max_depth_ + c * width;
      for (Index first = 0; first < grouped; first += width) {
        const Index count = std::min(width, grouped - first);
        for (Index i = 0; i < count; i += kGroup) {
          std::memcpy(to + i, source + first + i, kGroup * sizeof(double));
        }
        to += width * max_depth_;
      }
    }
  } else {
    for (Index i = 0; i < grouped; i += kGroup) {
      const double* source = from + i * step;
      for (Index j = kAhead; j < kAhead + kGroup && i + j < which.size; ++j) {
        prefetch_run(source + j * step, depth.size);
      }
      double* to = slot(i);
      for (Index c = 0; c < depth.size;
           ++c, source += depth_step, to += width) {
        const double group[kGroup] = {source[0], source[step], source[2 * step],
                                      source[3 * step]};
        std::memcpy(to, group, sizeof(group));
      }
    }
  }
  for (Index i = grouped; i < piece_count(which.size, width) * width; ++i) {
    double* to = slot(i);
    for (Index c = 0; c < depth.size; ++c) {
      to[c * width] = i < which.size ? from[i * step + c * depth_step] : 0.0;
    }
  }
}

}  // namespace covclust
