#include "codec/observations/rows/cell_arrays.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/observations/rows/cell_arrays.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// Each kernel takes cells eight at a time, and returns how many it has done.
HWY_BEFORE_NAMESPACE();
namespace metcodes::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

std::size_t mark_eights(std::span<const Cell> cells, std::uint8_t* bits, std::size_t& present) {
  const hn::CappedTag<std::int64_t, 4> wholes;
  const auto null = hn::Set(wholes, Cell::null().whole());
  const auto* const in = reinterpret_cast<const std::int64_t*>(cells.data());
  constexpr std::size_t kStretch = 64;
  std::size_t done = 0, count = 0;
  while (done + 8 <= cells.size()) {
    // Most columns have long stretches with no null.
    if (done + kStretch <= cells.size()) {
      auto any = hn::Eq(hn::LoadU(wholes, in + done), null);
      for (std::size_t at = hn::Lanes(wholes); at < kStretch; at += hn::Lanes(wholes))
        any = hn::Or(any, hn::Eq(hn::LoadU(wholes, in + done + at), null));
      if (hn::AllFalse(wholes, any)) {
        std::fill_n(bits + done / 8, kStretch / 8, 0xFF);
        count += kStretch;
        done += kStretch;
        continue;
      }
    }
    for (const std::size_t end = std::min(done + 4 * kStretch, cells.size()); done + 8 <= end; done += 8) {
      unsigned nulls = 0;
      for (std::size_t lane = 0; lane < 8; lane += hn::Lanes(wholes)) {
        std::uint8_t some[8];
        hn::StoreMaskBits(wholes, hn::Eq(hn::LoadU(wholes, in + done + lane), null), some);
        nulls |= unsigned{some[0]} << lane;
      }
      bits[done / 8] = static_cast<std::uint8_t>(~nulls);
      count += 8 - hwy::PopCount(nulls);
    }
  }
  present = count;
  return done;
}

// It stops before a number that is beyond 32 bits.
template <typename Integer>
std::size_t convert_eights([[maybe_unused]] std::span<const Cell> cells, [[maybe_unused]] Integer* out) {
  std::size_t done = 0;
#if HWY_HAVE_FLOAT64
  const hn::CappedTag<double, 4> reals;
  const hn::Rebind<std::int64_t, decltype(reals)> longs;
  const hn::Rebind<std::int32_t, decltype(reals)> shorts;
  const auto most = hn::Set(reals, std::numeric_limits<std::int32_t>::max());
  const auto* const in = reinterpret_cast<const std::int64_t*>(cells.data());
  for (; done + 8 <= cells.size(); done += 8) {
    for (std::size_t at = done; at < done + 8; at += hn::Lanes(reals)) {
      const auto loaded = hn::BitCast(reals, hn::LoadU(longs, in + at));
      const auto numbers = hn::IfThenElseZero(hn::Eq(loaded, loaded), loaded);
      if (!hn::AllFalse(reals, hn::Gt(hn::Abs(numbers), most))) return done;
      if constexpr (sizeof(Integer) == sizeof(std::int32_t))
        hn::StoreU(hn::DemoteTo(shorts, numbers), shorts, out + at);
      else
        hn::StoreU(hn::PromoteTo(longs, hn::DemoteTo(shorts, numbers)), longs, out + at);
    }
  }
#endif
  return done;
}

std::size_t to_shorts(std::span<const Cell> cells, std::int32_t* out) { return convert_eights(cells, out); }
std::size_t to_longs(std::span<const Cell> cells, std::int64_t* out) { return convert_eights(cells, out); }

}  // namespace metcodes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace metcodes {
namespace {

template <typename Integer>
void write_from(std::size_t first, std::span<const Cell> cells, Integer* out) {
  for (std::size_t row = first; row < cells.size(); ++row)
    out[row] = cells[row].is_null() ? 0 : cells[row].integer<Integer>();
}

}  // namespace

HWY_EXPORT(mark_eights);
HWY_EXPORT(to_shorts);
HWY_EXPORT(to_longs);

std::size_t mark_present(std::span<const Cell> cells, std::uint8_t* bits) {
  std::size_t present = 0;
  const std::size_t done = HWY_DYNAMIC_DISPATCH(mark_eights)(cells, bits, present);
  unsigned last = 0;
  for (std::size_t row = done; row < cells.size(); ++row) last |= (cells[row].is_null() ? 0U : 1U) << (row - done);
  if (done < cells.size()) bits[done / 8] = static_cast<std::uint8_t>(last);
  return cells.size() - present - std::popcount(last);
}

void write_integers(std::span<const Cell> cells, std::int32_t* out) {
  write_from(HWY_DYNAMIC_DISPATCH(to_shorts)(cells, out), cells, out);
}

void write_integers(std::span<const Cell> cells, std::int64_t* out) {
  write_from(HWY_DYNAMIC_DISPATCH(to_longs)(cells, out), cells, out);
}

}  // namespace metcodes
#endif
