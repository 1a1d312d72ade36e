#pragma once

#include "sql/load/job_decoder.h"

namespace metcodes::sql {

/// Follows the tables that a file's messages carry. It sees each message in order, before any thread decodes it.
class TableTrail {
 public:
  explicit TableTrail(const DecodeSettings& settings) : decoder_(settings.user_tables, settings.limits) {}

  void start_file();

  /// Goes back to the tables that were in force when a message in the archive was met.
  void return_to(Store& store, const Arrival& arrival);

  bool carries_tables(const Frame& frame);

  /// Gives the task the tables in force, and takes up those that it carries.
  void pass(Task& task);

 private:
  std::string take_up(Code code, Bytes bytes);

  MessageDecoder decoder_;
  Message message_;
  Header header_;
  CarriedTables carried_;
  TablesId id_;
};

}  // namespace metcodes::sql
