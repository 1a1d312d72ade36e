// The reverse of the standard layer `surface`. standard_columns.tsv says which elements, under which period, fill a
// column; here each column's value goes to the first such element that is free, and its period is set before it.
//
//   precipitation_6h = 2.4   becomes   0 04 024 = -6, 0 13 011 = 2.4
#pragma once

#include "codec/observations/schema/standard_layers.h"
#include "codec/observations/writing/subset_builder.h"

namespace metcodes::writing {

/// The names of the columns of `surface`, from `template` on.
const std::set<std::string>& surface_columns();

/// Whether a layer is more like `surface` than like any other standard layer.
bool looks_like_surface(const TableReader& layer);

/// Whether the template is a surface report, and a layer has a column of `surface` that is not one of its own.
bool has_surface_columns(const TableReader& layer, const std::shared_ptr<const Plan>& plan);

/// Fills one template from the rows of one layer.
class SurfaceReport {
 public:
  /// What a template lacks for a row: the WIGOS identifier, or more periods than it has room for.
  struct Additions {
    std::vector<Descriptor> before, after;

    bool empty() const { return before.empty() && after.empty(); }
  };

  SurfaceReport(SubsetBuilder& builder, TableReader& layer);

  /// Gives the row's values to the builder, unless there are additions to make. Throws RowError.
  Additions give(const SourceRow& row);

  /// Throws RowError unless the subset just built has a time, and has no place or one on Earth.
  void check(const SourceRow& row, const SubsetValues& values);

  /// Once the subset has been encoded: warns of values that fit their elements, but seem to be in another unit.
  void warn_of_doubts(const SourceRow& row);

 private:
  /// An element that can hold a column's value.
  struct Place {
    std::uint32_t step;
    std::size_t rank;
    double multiplier, addend;          ///< the element's value is (the column's - addend) * multiplier
    std::vector<std::uint32_t> period;  ///< the steps that must be set: none, its length, or its two ends
    std::optional<std::uint32_t> mean;  ///< the step of the period that it is averaged over
    bool is_free = true;                ///< no column of the template's own fills it or its period
  };
  /// A column of `surface` that the layer has.
  struct Field {
    std::size_t column = TableReader::kNoColumn, minutes_column = TableReader::kNoColumn;
    const Column* description = nullptr;
    double minutes = kMissing;  ///< of its period; 0 if `minutes_column` gives them
    std::vector<Place> places;
    std::pair<double, double> usual = {kMissing, kMissing};  ///< by standard_ranges.tsv
  };

  void add_place(const standard::Rule& rule, Place place, double own_minutes);
  std::vector<std::uint32_t> period_before(std::uint32_t step) const;
  void put(const Field& field, const Place& place, const SourceRow& row);

  SubsetBuilder& builder_;
  TableReader& layer_;
  const Plan& plan_;
  std::string_view platform_;
  std::size_t id_column_, platform_column_;
  std::map<std::size_t, Field> fields_;  // by column of `surface`
  std::vector<const Field*> order_;
  std::map<Descriptor, std::uint32_t> identifiers_;  // their steps
  std::vector<std::pair<const Field*, double>> doubts_;
};

}  // namespace metcodes::writing
