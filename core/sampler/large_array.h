#ifndef PERMEA_CORE_SAMPLER_LARGE_ARRAY_H_
#define PERMEA_CORE_SAMPLER_LARGE_ARRAY_H_

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <new>

#include "absl/types/span.h"

namespace permea {

// An uninitialised array of numbers for scattered access. It asks for huge pages, because the
// kernel otherwise waits on address translation as much as on the memory itself.
template <typename T>
class LargeArray {
 public:
  LargeArray() = default;
  explicit LargeArray(size_t size) : size_(size) {
    const bool huge = size * sizeof(T) >= kHugePage / 8;
    const size_t page = huge ? kHugePage : alignof(std::max_align_t);
    const size_t bytes = (size * sizeof(T) / page + 1) * page;
    const std::align_val_t alignment{page};
    data_ = {static_cast<T*>(::operator new(bytes, alignment)), Delete{alignment}};
#ifdef MADV_HUGEPAGE
    if (huge) madvise(data_.get(), bytes, MADV_HUGEPAGE);  // advice only, so failure is harmless
#endif
  }

  T* data() const { return data_.get(); }
  absl::Span<T> span() const { return {data(), size_}; }

 private:
  static constexpr size_t kHugePage = size_t{2} << 20;

  struct Delete {
    std::align_val_t alignment;
    void operator()(T* data) const { ::operator delete(data, alignment); }
  };

  std::unique_ptr<T, Delete> data_;
  size_t size_ = 0;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_LARGE_ARRAY_H_
