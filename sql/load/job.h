// What passes from the thread that reads and writes to those that decode, and back.
#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "codec/messages/message_decoder.h"
#include "sql/archive/grib_store.h"
#include "sql/archive/message_store.h"
#include "sql/archive/observation_store.h"

namespace metcodes::sql {

/// A message on its way into the archive.
struct Task {
  Arrival arrival;
  std::string raster_file;  ///< the name under which GDAL opens the file of a GRIB2 message; empty if it can't
  CarriedTables carried;
  bool carries_tables = false;
  bool was_damaged = false;  ///< an earlier load found a damaged message in its place
  TablesId tables_before;    ///< only if it carries tables
  std::string problem;       ///< why it is to be rejected, if that is known before decoding
};

/// Messages that follow each other, and that one thread decodes.
using Job = std::vector<Task>;

/// The rows that a message has added to one batch of a Part.
struct TableRows {
  SharedShape shape;
  std::size_t batch = 0, first = 0, count = 0;
};

/// A decoded or rejected message. A large one has an Outcome in each of several Parts.
struct Outcome {
  const Task* task = nullptr;
  std::string problem;  ///< why it is rejected
  std::string doubt;    ///< Message::doubt, or that of a GRIB2 field
  bool starts = true, ends = true;
  Header header;
  TimeSpan times;                 ///< of its rows up to here
  std::vector<TableRows> tables;  ///< each of its template, parents first
  std::vector<grib2::CatalogueEntry> fields;
};

/// As much of a job's result as a few megabytes hold.
struct Part {
  std::vector<Outcome> outcomes;
  std::deque<Batch> batches;  ///< one a table
};

using PartSink = std::function<void(Part)>;

}  // namespace metcodes::sql
