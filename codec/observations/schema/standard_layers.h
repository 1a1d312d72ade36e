// The layers of the STANDARD layout: their fixed columns, and the rules that fill them, as the standard_*.tsv files in
// tables/observations give them. Those files explain the rules.
#pragma once

#include <optional>
#include <span>

#include "codec/observations/schema/schema.h"
#include "tables/observations/table.h"

namespace metcodes::standard {

/// After the fixed columns of every table.
inline constexpr std::size_t kTemplateColumn = kTimeColumn + 1;
inline constexpr std::size_t kMostCounters = 16;

/// What a condition looks at.
struct Subject {
  enum class Kind : std::uint8_t { value, sensor_height, past_minutes, qualifier };

  Kind kind = Kind::value;
  std::uint8_t qualifier = 0;
};

struct Condition {
  Subject subject;
  tables::Figures figures;
  bool negated = false;
};

/// Something that a row takes from what is in force, and from no element.
enum class Fact : std::uint8_t {
  none,
  station,
  channel,
  height,
  time,
  base_time,
  lead_hours,
  valid_from,
  valid_to,
  label
};

enum class Conversion : std::uint8_t {
  unit,          ///< from the element's unit to the column's; text stays as it is
  trace,         ///< the same, but a negative amount is 0
  linear,        ///< "times=" and "plus="
  power_of_ten,  ///< of a logarithm
  speed,         ///< of a northward wind and the eastward one before it
  direction,
  band_scale,        ///< times ten to the minus scale of the channel's band
  band_wave_number,  ///< from the wave numbers at the ends of the channel's band
  past_minutes,      ///< the length of the value's period
  hours_after,       ///< the time in force plus this many hours
  satellite,         ///< the name of a figure
  instrument,
  meaning,
  text,      ///< "text=": this, wherever the element is not missing
  withdraw,  ///< takes back what the rule before has put in the column, so that its next value counts
};

/// One row of standard_columns.tsv.
struct Rule {
  std::size_t column = 0;
  std::size_t rank = 0;  ///< among its column's rules
  tables::ElementSet elements, about, with, without;
  std::optional<tables::Descriptor> marker;
  Fact fact = Fact::none;

  std::vector<Condition> conditions;
  std::vector<std::pair<Subject, double>> nearest;
  std::string statistic;      ///< the one that it asks for, or "any"
  double longest_mean = 600;  ///< seconds
  double occurrence = 0;
  std::optional<std::uint8_t> occurrence_from;  ///< a qualifier
  std::optional<std::size_t> counter;           ///< of the occurrences in a row

  Conversion conversion = Conversion::unit;
  double times = 1, plus = 0;
  std::string_view text;
};

struct ColumnRole {
  enum class Kind : std::uint8_t { measured, coordinate, held };
  /// What a row that sums up others takes from them.
  enum class Summary : std::uint8_t { first, last, least, most };

  Kind kind = Kind::held;
  Summary summary = Summary::first;
};

/// One row of standard_reports.tsv.
struct Report {
  enum class Shape : std::uint8_t { row, track, arms, sections, sounding };

  std::string_view label;
  std::vector<tables::ElementSet> needs;
  tables::ElementSet unless, row_starts, anchors;
  std::vector<Condition> conditions;
  Shape shape = Shape::row;
};

struct Layer {
  enum class Keeps : std::uint8_t { report, level, profile, value };

  Table table;
  Keeps keeps = Keeps::value;
  std::vector<ColumnRole> roles;  ///< by column
  std::vector<Rule> rules;
  std::vector<Report> reports;
};

std::span<const Layer> layers();

}  // namespace metcodes::standard
