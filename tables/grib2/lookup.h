// GRIB2's code tables, compiled in.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace metcodes::tables::grib2 {

/// An entry of code table 4.2.
struct Parameter {
  std::string_view element;  ///< the short name that GDAL's GRIB driver or the centre uses; may be empty
  std::string_view name;
  std::string_view unit;
  int code_table = 0;        ///< 217 if the values are figures of code table 4.217; 0 for a quantity
  bool has_celsius = false;  ///< whether GDAL's GRIB driver turns it from kelvin to degrees Celsius
};

/// An entry of code table 4.5.
struct Surface {
  std::string_view abbreviation, name, unit;
};

/// The centre and subcentre choose among local parameters.
std::optional<Parameter> find_parameter(int discipline, int category, int number, int centre, int subcentre);

std::optional<Surface> find_surface(int type, int centre);

/// What `figure` means in code table `section`.`table`; empty if it is not listed. A local figure needs its centre.
std::string_view meaning(int section, int table, int figure, int centre = -1);

/// The numbers that the centre stores in place of a value of the parameter, as for "no coverage".
std::vector<double> no_data_values(int discipline, int category, int number, int centre);

}  // namespace metcodes::tables::grib2
