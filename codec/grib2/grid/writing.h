// What the writers of the grid templates share. Each is beside its reader, and has a row in grid_writer.cpp.
#pragma once

#include <map>

#include "codec/grib2/grid/projection.h"
#include "codec/grib2/grid_writer.h"
#include "codec/grib2/section_writer.h"

namespace metcodes::grib2 {

/// The terms of a PROJ string.
class ProjTerms {
 public:
  /// The axes are those of an Earth that the string only names.
  ProjTerms(std::string_view crs, double major, double minor);

  bool has(const std::string& name) const { return terms_.contains(name); }
  std::string text(const std::string& name) const;  ///< empty if it is not there
  double number(const std::string& name, double otherwise = 0) const;
  double scale() const { return number("k_0", number("k", 1)); }

  double major() const { return major_; }
  double minor() const { return minor_; }
  bool has_british_datum() const { return text("datum") == "OSGB36"; }

  /// The same projection in metres or degrees, with the Earth's axes and no datum.
  std::string on_bare_earth() const;

 private:
  std::map<std::string, std::string> terms_;
  double major_, minor_;
};

/// What a template's function works on. Octets 1 to 38, the flags and the scanning mode are set.
struct GridDraft {
  const GridRequest& request;
  const ProjTerms& terms;
  Projection map;  ///< the raster's own
  bool northward;
  SectionWriter section{3};
  std::vector<std::string> warnings;

  /// The centres of the first and the last stored pixel.
  Point first_point() const;
  Point last_point() const;

  /// Angles in degrees. A longitude is brought to 0 to 360.
  void set_latitude(std::size_t octet, double latitude);
  void set_longitude(std::size_t octet, double longitude);
  /// The latitude, and after it the longitude, of a point of the map.
  void set_place(std::size_t octet, Point point);
  /// Both grid lengths, for a template whose map is the raster's divided by `scale`.
  void set_lengths(std::size_t octet, double scale = 1);

  /// The grid that a reader makes of the section.
  Grid read_back() const;
};

// Each throws DecodeError if its template can't hold the grid.
void write_latitude_longitude(GridDraft& draft);
void write_rotated(GridDraft& draft);
void write_mercator(GridDraft& draft);
void write_transverse_mercator(GridDraft& draft);
void write_polar_stereographic(GridDraft& draft);
void write_conic(GridDraft& draft);
void write_lambert_azimuthal(GridDraft& draft);
void write_space_view(GridDraft& draft);

/// Octets 15 to 30.
void write_earth(const ProjTerms& terms, SectionWriter& section);

/// Octets 39 to 71 of the family of template 3.0, with `shift` added to the raster's longitudes.
void write_corners(GridDraft& draft, double shift);

/// The centre of a pixel; columns and rows count from 0, from the north-west.
Point centre_of(const Placement& placement, double column, double row);

}  // namespace metcodes::grib2
