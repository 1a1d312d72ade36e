#include "codec/observations/rows/report_tabulator.h"

#include <algorithm>

#include "codec/observations/schema/standard_layers.h"

namespace metcodes::aviation {

// Adds a row with its fixed columns and its place, and is then the sink for the other columns, in order.
class ReportTabulator::Row {
 public:
  Row(const ReportTabulator& owner, Batch& batch, const Table& table)
      : batch_(batch), row_(batch.add_rows(1, table.columns().size())) {
    put(Cell::of_number(static_cast<double>(owner.label_.number)));
    put(Cell::of_whole(owner.label_.id));
    put(Cell::of_number(1));
    put(Cell::of_time(owner.report_->time));
    if (owner.site_ != nullptr) batch.mutable_points()[row_] = {owner.site_->longitude, owner.site_->latitude};
  }

  /// Items count from 1, and are 0 where the table has none.
  Row(const ReportTabulator& owner, TableIndex table, std::size_t item = 0, std::size_t parent_item = 0)
      : Row(owner, *owner.batches_[table], report_tables()[table]) {
    for (const std::size_t number : {item, parent_item})
      if (number != 0) put(Cell::of_number(static_cast<double>(number)));
    put(owner.report_->station);
  }

  Row& at(std::size_t column) {
    column_ = column;
    return *this;
  }
  void put(Cell cell) { batch_.cells(column_++)[row_] = cell; }
  void put(double number) { std::isnan(number) ? skip() : put(Cell::of_number(number)); }
  void put(std::string_view text) { text.empty() || !batch_.has(column_) ? skip() : put(batch_.add_text(text)); }

  void real(const char* /*name*/, const char* /*title*/, const char* /*unit*/, double value) { put(value); }
  void integer(const char* /*name*/, const char* /*title*/, const char* /*unit*/, double value) { put(value); }
  void flag(const char* /*name*/, const char* /*title*/, bool value) { put(value ? 1.0 : 0.0); }
  void code(const char* /*name*/, const char* /*title*/, std::uint32_t /*descriptor*/, double value) { put(value); }
  void text(const char* /*name*/, const char* /*title*/, std::string_view value) { put(value); }
  void time(const char* /*name*/, const char* /*title*/, Time value) { put(Cell::of_time(value)); }

 private:
  void skip() { ++column_; }

  Batch& batch_;
  std::size_t row_, column_ = 0;
};

std::size_t surface_layer() {
  static const std::size_t index =
      std::ranges::find(standard::layers(), "surface", [](const standard::Layer& layer) { return layer.table.name; }) -
      standard::layers().begin();
  return index;
}

void count_rows(const Report& report, std::span<std::uint64_t> rows) {
  if (report.is_taf()) {
    ++rows[kTaf];
    rows[kTafPeriods] += report.periods.size();
    rows[kTafClouds] += report.clouds.size();
    rows[kTafWeather] += report.weather.size();
    rows[kTafTemperatures] += report.temperatures.size();
    return;
  }
  ++rows[kMetar];
  rows[kMetarClouds] += report.observed.clouds.count;
  rows[kMetarWeather] += report.observed.weather.count;
  rows[kMetarRunways] += report.runways.size();
  rows[kMetarTrends] += report.periods.size();
  rows[kTrendClouds] += report.clouds.size() - report.observed.clouds.count;
  rows[kTrendWeather] += report.weather.size() - report.observed.weather.count;
}

void ReportTabulator::start(const Report& report, MessageLabel label) {
  report_ = &report;
  label_ = label;
  site_ = stations_ != nullptr ? stations_->find(report.station) : nullptr;
  if (site_ == nullptr) site_ = tables::find_aerodrome(report.station);
}

void ReportTabulator::append(const Report& report, MessageLabel label, std::span<Batch* const> batches) {
  start(report, label);
  batches_ = batches;
  const bool is_taf = report.is_taf();
  if (const TableIndex table = is_taf ? kTaf : kMetar; batches[table] != nullptr) {
    const Conditions& conditions = is_taf && !report.periods.empty() && report.periods[0].indicator == "BASE"
                                       ? report.periods[0].conditions
                                       : report.observed;
    summary_.sum_up(report, conditions);
    Row row(*this, table);
    is_taf ? list_taf(report, site_, conditions, summary_, row) : list_metar(report, site_, summary_, row);
  }
  append_lists(report.observed, kMetarClouds, kMetarWeather, 0);
  for (std::size_t index = 0; batches[kMetarRunways] != nullptr && index < report.runways.size(); ++index) {
    Row row(*this, kMetarRunways, index + 1);
    list_runway(report.runways[index], row);
  }
  for (std::uint32_t index = 0; index < report.periods.size(); ++index) {
    const Period& period = report.periods[index];
    if (const TableIndex table = is_taf ? kTafPeriods : kMetarTrends; batches[table] != nullptr) {
      summary_.sum_up(report, period.conditions);
      Row row(*this, table, index + 1);
      list_period(period, is_taf, summary_, row);
    }
    append_lists(period.conditions, is_taf ? kTafClouds : kTrendClouds, is_taf ? kTafWeather : kTrendWeather,
                 index + 1);
  }
  for (std::size_t index = 0; batches[kTafTemperatures] != nullptr && index < report.temperatures.size(); ++index) {
    Row row(*this, kTafTemperatures, index + 1);
    list_temperature(report.temperatures[index], row);
  }
}

// The report's lists have what is observed first, and then the forecasts', whose items count on from period to period.
void ReportTabulator::append_lists(const Conditions& conditions, TableIndex clouds, TableIndex weather,
                                   std::uint32_t parent_item) {
  const Conditions& observed = report_->observed;
  for (std::uint32_t index = 0; batches_[clouds] != nullptr && index < conditions.clouds.count; ++index) {
    const std::uint32_t at = conditions.clouds.first + index;
    Row row(*this, clouds, at + 1 - (parent_item != 0 ? observed.clouds.count : 0), parent_item);
    list_cloud(report_->clouds[at], row);
  }
  for (std::uint32_t index = 0; batches_[weather] != nullptr && index < conditions.weather.count; ++index) {
    const std::uint32_t at = conditions.weather.first + index;
    description_.clear();
    describe(report_->weather[at], description_);
    Row row(*this, weather, at + 1 - (parent_item != 0 ? observed.weather.count : 0), parent_item);
    list_weather(report_->weather[at], description_, parent_item == 0, row);
  }
}

void ReportTabulator::append_surface(const Report& report, MessageLabel label, Batch& batch) {
  static const Table& surface = standard::layers()[surface_layer()].table;
  if (report.is_taf()) return;
  start(report, label);
  summary_.sum_up(report, report.observed);
  Row row(*this, batch, surface);
  // The same columns come in the same order for every report, so each name is looked up once.
  std::size_t next = 0;
  const auto put = [&](const char* name, auto value) {
    if (next == surface_columns_.size()) surface_columns_.push_back(surface.find(name).value());
    row.at(surface_columns_[next++]).put(value);
  };
  constexpr double kGustMinutes = 10;  // 15.5.5
  const Wind& wind = report.observed.wind;
  put("template", std::string_view(report_tables()[kMetar].name));
  put("station_id", report.station);
  put("station_name", site_ != nullptr ? std::string_view(site_->name) : "");
  put("platform", std::string_view("aerodrome"));
  put("elevation", site_ != nullptr ? site_->elevation : kMissing);
  put("air_temperature", report.air_temperature);
  put("dewpoint_temperature", report.dewpoint_temperature);
  put("sea_level_pressure", report.sea_level_pressure);
  put("wind_direction", wind.direction);
  put("wind_speed", wind.speed.value);
  put("wind_gust_10min", wind.gust.value);
  put("wind_gust", wind.gust.value);
  put("wind_gust_minutes", std::isnan(wind.gust.value) ? kMissing : kGustMinutes);
  put("visibility", report.observed.visibility.prevailing.value);
  put("cloud_cover", summary_.cloud_cover);
  put("cloud_base_height", summary_.cloud_base_height);
  put("sea_surface_temperature", report.sea_temperature);
  put("wave_height", report.wave_height);
}

}  // namespace metcodes::aviation
