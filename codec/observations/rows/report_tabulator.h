// Turns METARs and TAFs into rows of fixed tables. A report is a message of one subset.
#pragma once

#include "codec/observations/rows/report_columns.h"
#include "codec/observations/rows/tabulator.h"

namespace metcodes::aviation {

enum TableIndex : std::uint8_t {
  kMetar,
  kMetarClouds,
  kMetarWeather,
  kMetarRunways,
  kMetarTrends,
  kTrendClouds,
  kTrendWeather,
  kTaf,
  kTafPeriods,
  kTafClouds,
  kTafWeather,
  kTafTemperatures,
  kTableCount
};

/// By TableIndex, as is Table::parent.
std::span<const Table> report_tables();

/// The index of `surface` among the standard layers.
std::size_t surface_layer();

/// Adds to `rows`, by TableIndex, how many the report gives.
void count_rows(const Report& report, std::span<std::uint64_t> rows);

/// One thread uses it at a time.
class ReportTabulator {
 public:
  /// `stations` come before the built-in aerodromes. They may be null, and must outlive it.
  explicit ReportTabulator(const tables::StationList* stations) : stations_(stations) {}

  /// `batches` has an entry for each table; null skips one.
  void append(const Report& report, MessageLabel label, std::span<Batch* const> batches);

  /// Appends a METAR's row of the standard layer `surface`. A TAF has none.
  void append_surface(const Report& report, MessageLabel label, Batch& batch);

 private:
  class Row;

  void start(const Report& report, MessageLabel label);
  void append_lists(const Conditions& conditions, TableIndex clouds, TableIndex weather, std::uint32_t parent_item);

  const tables::StationList* stations_;
  const Report* report_ = nullptr;
  const tables::Site* site_ = nullptr;
  MessageLabel label_;
  std::span<Batch* const> batches_;
  Summary summary_;
  std::string description_;
  std::vector<std::size_t> surface_columns_;
};

}  // namespace metcodes::aviation
