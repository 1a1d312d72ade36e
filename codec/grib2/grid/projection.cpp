#include "codec/grib2/grid/projection.h"

#include <proj.h>

#include <cmath>
#include <new>

#include "codec/error.h"

namespace metcodes::grib2 {

// The context is our own, because PROJ's default one is shared between threads.
struct Projection::State {
  std::unique_ptr<PJ_CONTEXT, decltype(&proj_context_destroy)> context{proj_context_create(), proj_context_destroy};
  std::unique_ptr<PJ, decltype(&proj_destroy)> operation{nullptr, proj_destroy};
  bool is_angular = false;
};

Projection::Projection(const std::string& proj_string) : state_(std::make_unique<State>()) {
  PJ_CONTEXT* context = state_->context.get();
  if (context == nullptr) throw std::bad_alloc();
  proj_log_level(context, PJ_LOG_NONE);
  // With a datum, PROJ would shift the place from WGS 84 first.
  std::string definition = proj_string;
  constexpr std::string_view kBritishDatum = "+datum=OSGB36";
  if (const std::size_t at = definition.find(kBritishDatum); at != std::string::npos)
    definition.replace(at, kBritishDatum.size(), "+ellps=airy");
  state_->operation.reset(proj_create(context, definition.c_str()));
  if (!state_->operation) fail("its projection is impossible: ", proj_string);
  state_->is_angular = proj_string.find("=longlat") != std::string::npos;  // proj_angular_output misses rotations
}

Projection::~Projection() = default;

Point Projection::forward(LonLat place) const {
  const PJ_COORD from = proj_coord(proj_torad(place.longitude), proj_torad(place.latitude), 0, 0);
  const PJ_XY to = proj_trans(state_->operation.get(), PJ_FWD, from).xy;
  if (!std::isfinite(to.x) || !std::isfinite(to.y))
    fail("its projection does not show latitude ", place.latitude, ", longitude ", place.longitude);
  return state_->is_angular ? Point{proj_todeg(to.x), proj_todeg(to.y)} : Point{to.x, to.y};
}

std::optional<LonLat> Projection::inverse(Point point) const {
  if (state_->is_angular) point = {proj_torad(point.x), proj_torad(point.y)};
  const PJ_LP to = proj_trans(state_->operation.get(), PJ_INV, proj_coord(point.x, point.y, 0, 0)).lp;
  if (!std::isfinite(to.lam) || !std::isfinite(to.phi)) return std::nullopt;
  return LonLat{proj_todeg(to.lam), proj_todeg(to.phi)};
}

}  // namespace metcodes::grib2
