// The public interface of metcodes, installed as <metcodes/metcodes.h>. It needs C++17.
// Later releases only add to it, and append to its classes, so programs keep working without a rebuild.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#pragma GCC visibility push(default)

namespace metcodes {
inline namespace v1 {

/// A file, message or table that can't be read. The text says where and why.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// UTC.
using Instant = std::chrono::time_point<std::chrono::system_clock, std::chrono::microseconds>;

/// WGS 84 degrees.
struct LonLat {
  double longitude, latitude;
};

/// Some rows of one table, with the names and values of the GDAL drivers' RELATIONAL or STANDARD layout.
/// An index that is out of range throws std::out_of_range.
class Observations {
 public:
  /// Missing is std::monostate. Text is UTF-8.
  using Value = std::variant<std::monostate, std::int64_t, double, std::string_view, Instant>;

  virtual std::string_view table() const = 0;
  virtual std::string_view parent_table() const = 0;  ///< empty if each row is a subset, or of a standard layer

  virtual std::size_t columns() const = 0;
  virtual std::string_view column_name(std::size_t column) const = 0;
  virtual std::string_view column_unit(std::size_t column) const = 0;
  /// A table may gain columns as the file is read, so look a name up for each Observations.
  virtual std::optional<std::size_t> find_column(std::string_view name) const = 0;

  virtual std::size_t rows() const = 0;
  virtual Value value(std::size_t row, std::size_t column) const = 0;
  virtual std::optional<LonLat> position(std::size_t row) const = 0;
  /// The row's line or area as well-known binary; empty if it has none.
  virtual std::string_view outline(std::size_t row) const = 0;

 protected:
  ~Observations() = default;
};

/// One GRIB2 field, as a raster with north up and west left.
class GribField {
 public:
  virtual std::string_view name() const = 0;  ///< such as "Cloud mask"
  virtual std::string_view unit() const = 0;
  virtual std::string_view level() const = 0;  ///< such as "Isobaric surface 50000 Pa"; may be empty
  virtual std::optional<Instant> reference_time() const = 0;
  virtual std::optional<Instant> valid_time() const = 0;

  virtual std::size_t width() const = 0;
  virtual std::size_t height() const = 0;
  /// A PROJ string; empty if the field has no known place.
  virtual std::string_view crs() const = 0;
  /// From pixel edges to the units of crs(), as GDAL has it: west, step in x, 0, north, 0, step in y (negative).
  virtual std::optional<std::array<double, 6>> geotransform() const = 0;

  /// Why the field has no place, or what its place or its valid time assumes; usually empty.
  virtual std::string_view warning() const = 0;

  /// Decodes the values, row by row. Missing is NaN. Throws Error if they can't be decoded.
  virtual std::vector<double> values() const = 0;

 protected:
  ~GribField() = default;
};

/// Told of each message that is skipped, and why. With no handler, the first such message throws Error.
using ProblemHandler = std::function<void(const std::string& problem)>;

/// Gives `visit` the observations of a file's BUFR and CREX messages in order, a parent's rows before its
/// children's. Its argument, and the text that it hands out, last until it returns; what it throws ends the reading.
/// `table_folders` come before those of METCODES_TABLES. Throws Error if no message can be read.
/// Any number of threads may read at once.
void read_observations(const std::string& path, const std::function<void(const Observations&)>& visit,
                       const ProblemHandler& on_problem = {}, const std::vector<std::string>& table_folders = {});

/// The same with the STANDARD layout: the tables are "surface", "upper_air", "radiances" and so on, and their
/// columns are the same for every file. A subset that fits none of them is left out.
void read_standard_layers(const std::string& path, const std::function<void(const Observations&)>& visit,
                          const ProblemHandler& on_problem = {}, const std::vector<std::string>& table_folders = {});

/// The same for a file's METARs, SPECIs and TAFs, also among binary messages. The tables are those of the METAR driver,
/// "metar_text", "taf_text" and their children, and "surface". `month`, such as "2024-03", and `stations`, the path of
/// a CSV file, are that driver's options. A month that had to be taken from the file's modification time is told to
/// `on_problem` at the end, if there is one.
///
/// The two functions above give their share of these tables for a file that has such reports and no BUFR or CREX.
void read_aviation_reports(const std::string& path, const std::function<void(const Observations&)>& visit,
                           const ProblemHandler& on_problem = {}, const std::string& month = {},
                           const std::string& stations = {});

/// The same for the fields of a file's GRIB2 messages.
void read_grib_fields(const std::string& path, const std::function<void(const GribField&)>& visit,
                      const ProblemHandler& on_problem = {});

}  // namespace v1
}  // namespace metcodes

#pragma GCC visibility pop
