// What passes from the thread that reads and writes to those that decode, and back.
#pragma once

#include <bitset>
#include <deque>
#include <functional>
#include <vector>

#include "codec/messages/message_decoder.h"
#include "sql/archive/grib_store.h"
#include "sql/archive/observation_store.h"

namespace metcodes::sql {

enum class Purpose : std::uint8_t {
  load,
  rebuild,        ///< replace the rows of a message that the archive has
  fill_standard,  ///< add the standard rows of a message of format 1
  mend            ///< replace whatever rows have its `message_id`, and list it if it is not listed
};

/// A message on its way into the archive.
struct Task {
  Arrival arrival;
  std::string raster_file;  ///< the name under which GDAL opens the file of a GRIB2 message; empty if it can't
  CarriedTables carried;
  bool carries_tables = false;
  bool was_damaged = false;  ///< an earlier load may have rejected its start
  TablesId tables_before;    ///< only if it carries tables
  std::string problem;       ///< why it is to be rejected, if that is known before decoding
  Purpose purpose = Purpose::load;
  std::int64_t stored_id = 0, stored_fid = 0;  ///< unless the purpose is to load it
};

/// Messages that follow each other, and that one thread decodes.
using Job = std::vector<Task>;

/// The rows that a message has added to one batch of a Part.
struct TableRows {
  std::size_t batch = 0, first = 0, count = 0;
  SharedShape shape;
  bool is_standard = false;
};

/// A decoded or rejected message. A large one has an Outcome in each of several Parts.
struct Outcome {
  const Task* task = nullptr;
  std::string problem;  ///< why it is rejected
  std::string doubt;    ///< Message::doubt, or that of a GRIB2 field
  bool starts = true, ends = true;
  Header header;
  std::string table;               ///< the first of its template, whether that is a chosen layer or not
  TimeSpan times;                  ///< of all its template's rows, and of its standard rows up to here
  std::vector<TableRows> tables;   ///< the chosen layers: each of its template, parents first, then standard ones
  std::bitset<32> other_standard;  ///< the standard layers that its template fills, and that are not chosen
  RowSum sum;                      ///< of the rows in this part
  std::vector<grib2::CatalogueEntry> fields;
};

struct TableBatch {
  SharedShape shape;  ///< the widest that its messages had
  Batch rows;
  std::vector<bool> has_values;  ///< by column
};

/// As much of a job's result as a few megabytes hold.
struct Part {
  std::vector<Outcome> outcomes;
  std::deque<TableBatch> batches;  ///< one a table
};

using PartSink = std::function<void(Part)>;

}  // namespace metcodes::sql
