#include "codec/grib2/paged_bytes.h"

#include <sys/mman.h>

namespace metcodes::grib2 {
namespace {

constexpr std::uint64_t kPage = 64 << 10;

// The first touch of each small page of a fresh buffer takes longer than inflating its bytes.
void ask_for_huge_pages([[maybe_unused]] std::span<std::uint8_t> bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = 2 << 20, kAlwaysFresh = 32 << 20;  // smaller blocks are reused by malloc
  void* start = bytes.data();
  std::size_t size = bytes.size();
  if (size >= kAlwaysFresh && std::align(kHugePage, kHugePage, start, size) != nullptr)
    madvise(start, size / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace

PagedBytes::PagedBytes(std::uint64_t size)
    : extent_{0, size}, bytes_(std::make_unique_for_overwrite<std::uint8_t[]>(size)) {
  ask_for_huge_pages(writable());
}

PagedBytes::PagedBytes(ByteSource& source, Extent extent)
    : source_(&source),
      extent_(extent),
      bytes_(std::make_unique_for_overwrite<std::uint8_t[]>(extent.length)),
      is_read_((extent.length + kPage - 1) / kPage) {}

Bytes PagedBytes::view(std::uint64_t offset, std::uint64_t count) {
  offset = std::min(offset, size());
  count = std::min(count, size() - offset);
  const std::uint64_t end_page = source_ == nullptr || count == 0 ? 0 : (offset + count + kPage - 1) / kPage;
  for (std::uint64_t page = offset / kPage; page < end_page; ++page) {
    if (is_read_[page]) continue;
    const std::uint64_t first = page;
    while (page + 1 < end_page && !is_read_[page + 1]) ++page;
    const std::uint64_t begin = first * kPage, end = std::min((page + 1) * kPage, size());
    read_exactly(*source_, extent_.offset + begin, writable().subspan(begin, end - begin));
    for (std::uint64_t done = first; done <= page; ++done) is_read_[done] = true;
  }
  return {bytes_.get() + offset, count};
}

}  // namespace metcodes::grib2
