#include "codec/observations/rows/report_tabulator.h"
#include "tables/table_set.h"

namespace metcodes::aviation {
namespace {

class SchemaSink {
 public:
  /// Starts the next table.
  SchemaSink& table(const char* name, const char* title, std::optional<std::size_t> parent = std::nullopt) {
    Table table;
    table.name = name;
    table.title = title;
    table.own_place = table.own_time = !parent;
    table.parent = parent;
    table.depth = parent ? tables_[*parent].depth + 1 : 0;
    table.after_column = parent ? tables_[*parent].columns().size() : 0;
    table.add_fixed_columns();
    tables_.push_back(std::move(table));
    text("station_id", "Station identifier", {});
    return *this;
  }

  void real(const char* name, const char* title, const char* unit, double /*value*/) {
    tables_.back().add({name, ColumnType::real, title, unit});
  }
  void integer(const char* name, const char* title, const char* unit, double /*value*/) {
    tables_.back().add({name, ColumnType::integer, title, unit});
  }
  void flag(const char* name, const char* title, bool /*value*/) { integer(name, title, "", 0); }
  void code(const char* name, const char* title, std::uint32_t descriptor, double /*value*/) {
    Column column{name, ColumnType::integer, title};
    if (const auto element = master_.element(tables::Descriptor(descriptor)))
      column.codes = master_.code_table(*element);
    tables_.back().add(std::move(column));
  }
  void text(const char* name, const char* title, std::string_view /*value*/) {
    tables_.back().add({name, ColumnType::text, title});
  }
  void time(const char* name, const char* title, Time /*value*/) {
    tables_.back().add({name, ColumnType::time, title});
  }

  std::vector<Table> take() { return std::move(tables_); }

 private:
  tables::TableSet master_{{.master_version = tables::newest_master_version()}};
  std::vector<Table> tables_;
};

}  // namespace

std::span<const Table> report_tables() {
  static const std::vector<Table> tables = [] {
    SchemaSink sink;
    list_metar({}, nullptr, {}, sink.table("metar_text", "METAR and SPECI"));
    list_cloud({}, sink.table("metar_text_clouds", "Observed cloud layers", kMetar));
    list_weather({}, {}, true, sink.table("metar_text_weather", "Present and recent weather", kMetar));
    list_runway({}, sink.table("metar_text_runways", "Runway visual range, wind shear and state", kMetar));
    list_period({}, false, {}, sink.table("metar_text_trends", "Trend forecasts", kMetar));
    list_cloud({}, sink.table("metar_text_trend_clouds", "Cloud layers of trend forecasts", kMetarTrends));
    list_weather({}, {}, false, sink.table("metar_text_trend_weather", "Weather of trend forecasts", kMetarTrends));
    list_taf({}, nullptr, {}, {}, sink.table("taf_text", "TAF"));
    list_period({}, true, {}, sink.table("taf_text_periods", "Base forecast and change periods", kTaf));
    list_cloud({}, sink.table("taf_text_clouds", "Forecast cloud layers", kTafPeriods));
    list_weather({}, {}, false, sink.table("taf_text_weather", "Forecast weather", kTafPeriods));
    list_temperature({}, sink.table("taf_text_temperatures", "Forecast temperatures", kTaf));
    return sink.take();
  }();
  return tables;
}

}  // namespace metcodes::aviation
