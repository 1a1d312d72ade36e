#include "codec/grib2/footprint.h"

#include <gtest/gtest.h>

#include "codec/grib2/grid.h"

namespace metcodes::grib2 {
namespace {

bool covers(const Footprint& polygons, double longitude, double latitude) {
  bool inside = false;
  for (const auto& ring : polygons) {
    for (std::size_t i = 1; i < ring.size(); ++i) {
      const LonLat &a = ring[i - 1], &b = ring[i];
      if ((a.latitude > latitude) != (b.latitude > latitude) &&
          longitude < std::lerp(a.longitude, b.longitude, (latitude - a.latitude) / (b.latitude - a.latitude)))
        inside = !inside;
    }
  }
  return inside;
}

// A raster of 2 x 2 pixels round the origin.
Footprint square(const std::string& crs, double half_side) {
  return footprint({crs + " +R=6371229", -half_side, half_side, half_side, half_side}, 2, 2);
}

TEST(Footprint, ADiscEndsAtTheHorizonAndIsSplitAtTheAntimeridian) {
  const Footprint disc = square("+proj=geos +h=35785831 +lon_0=140", 5.57e6);  // the horizon is 81.3 degrees away
  EXPECT_EQ(disc.size(), 2U);
  EXPECT_TRUE(covers(disc, 60, 0.1) && covers(disc, -140, 0.1) && covers(disc, 140, 80));
  EXPECT_FALSE(covers(disc, 58, 0.1) || covers(disc, -138, 0.1) || covers(disc, 140, 82));
}

TEST(Footprint, ASectorInSpaceCoversNothing) {
  EXPECT_TRUE(footprint({"+proj=geos +h=35785831 +R=6371229", 5e6, 5.5e6, 1e5, 1e5}, 5, 5).empty());
}

TEST(Footprint, ARasterRoundAPoleCoversIt) {
  for (const int pole : {90, -90}) {
    const Footprint cap = square(concat("+proj=stere +lon_0=30 +lat_0=", pole), 2e6);
    EXPECT_EQ(cap.size(), 1U);
    EXPECT_TRUE(covers(cap, 179.9, pole * 0.999) && covers(cap, -179.9, pole * 0.85) && covers(cap, 0, pole * 0.85));
    EXPECT_FALSE(covers(cap, 30, pole * 0.75) || covers(cap, 30, -pole * 0.9));
  }
}

TEST(Footprint, ARotatedGridLiesRoundItsTrueCentre) {
  const Footprint area = square("+proj=ob_tran +o_proj=longlat +o_lon_p=0 +o_lat_p=40 +lon_0=10", 5);
  EXPECT_TRUE(covers(area, 10, 54.9) && covers(area, 10, 45.1) && covers(area, 17, 50));
  EXPECT_FALSE(covers(area, 10, 55.1) || covers(area, 19, 50));
}

TEST(Footprint, AGlobalGridIsOneRectangle) {
  const Footprint world = footprint({"+proj=longlat +R=6371229", -180.5, 90.5, 1, 1}, 360, 181);
  ASSERT_EQ(world.size(), 1U);
  EXPECT_EQ(world[0].size(), 5U);
  EXPECT_TRUE(covers(world, 179.9, -89.9));
}

}  // namespace
}  // namespace metcodes::grib2
