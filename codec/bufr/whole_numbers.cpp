#include "codec/bufr/whole_numbers.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/bufr/whole_numbers.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace metcodes::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

bool make_whole(std::span<const double> numbers, const WholeScales& scales, std::int32_t* out) {
  std::size_t at = 0;
  bool all_fit = true;
#if HWY_HAVE_FLOAT64
  const hn::CappedTag<double, 4> reals;
  const hn::Rebind<std::int32_t, decltype(reals)> wholes;
  const double *const factors = scales.factors.data(), *const offsets = scales.offsets.data();
  const double* const limits = scales.limits.data();
  auto misfits = hn::FirstN(reals, 0);
  for (; at + hn::Lanes(reals) <= numbers.size(); at += hn::Lanes(reals)) {
    const auto number = hn::LoadU(reals, numbers.data() + at);
    const auto figure = hn::Add(hn::Mul(number, hn::LoadU(reals, factors + at)), hn::LoadU(reals, offsets + at));
    const auto fits = hn::And(hn::Ge(figure, hn::Zero(reals)), hn::Lt(figure, hn::LoadU(reals, limits + at)));
    misfits = hn::Or(misfits, hn::AndNot(fits, hn::Eq(number, number)));
    hn::StoreU(hn::DemoteTo(wholes, hn::IfThenElse(fits, figure, hn::Set(reals, -1.0))), wholes, out + at);
  }
  all_fit = hn::AllFalse(reals, misfits);
#endif
  return to_whole_numbers_scalar(numbers, scales, out, at) && all_fit;
}

}  // namespace metcodes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace metcodes {

HWY_EXPORT(make_whole);

bool to_whole_numbers_scalar(std::span<const double> numbers, const WholeScales& scales, std::int32_t* out,
                             std::size_t first) {
  bool all_fit = true;
  for (std::size_t at = first; at < numbers.size(); ++at) {
    const double figure = numbers[at] * scales.factors[at] + scales.offsets[at];
    const bool fits = figure >= 0 && figure < scales.limits[at];
    all_fit &= fits || numbers[at] != numbers[at];
    out[at] = fits ? static_cast<std::int32_t>(figure) : -1;
  }
  return all_fit;
}

bool to_whole_numbers(std::span<const double> numbers, const WholeScales& scales, std::int32_t* out) {
  return HWY_DYNAMIC_DISPATCH(make_whole)(numbers, scales, out);
}

}  // namespace metcodes
#endif
