// METARs and TAFs for the public functions.
#pragma once

#include "codec/api/file_reader.h"
#include "tables/stations/stations.h"

namespace metcodes {

struct ReportChoice {
  bool own_tables = false, surface = false;
  Time month = kNoTime;
  const tables::StationList* stations = nullptr;
};

/// Whether the METAR driver would know the file by its start.
bool holds_reports(FileReader& file);

/// False if the file has no report that can be read.
bool visit_reports(FileReader& file, const ReportChoice& choice, const std::function<void(const Observations&)>& visit);

}  // namespace metcodes
