// An archive in a PostgreSQL database with PostGIS, in the first schema of its search path.
//
// Writers agree by advisory locks. Each transaction starts by taking the archive's, which those that only add rows
// share. They then add their messages in the order of the ids, so that two who bring the same ones can't wait for
// each other, and the second gets a Conflict.
#pragma once

#include "sql/postgres/connection.h"
#include "sql/postgres/partitions.h"
#include "sql/postgres/wire.h"

namespace metcodes::sql::postgres {

/// Throws ArchiveError, and leaves the database as it is, unless it has an archive of a format that we know.
std::unique_ptr<Store> open_archive_database(std::string_view address, const OpenSettings& settings);

class ServerStore final : public Store {
 public:
  ServerStore(const Settings& settings, std::chrono::seconds patience);

  void execute(const std::string& sql) override { connection_.execute(sql); }
  std::int64_t query(const std::string& sql, std::span<const Value> parameters, const Visit& visit) override {
    return connection_.query(sql, parameters, visit);
  }

  StoreLimits limits() const override;
  std::string gdal_name() const override { return name_; }
  bool is_file() const override { return false; }
  std::int64_t bytes() override;

  std::uint64_t begin(Turn turn) override;
  void need_alone() override;
  void start_bookkeeping() override;
  bool is_commit_due() override { return true; }
  void begin_reading() override { execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"); }
  void keep_tables(Turn turn) override;
  void commit() override;
  std::string attempt(const std::function<void()>& work) override;
  std::string attempt_reading(const std::function<void()>& work) override;
  void roll_back() override;

  std::vector<ColumnDefinition> columns(const std::string& table) override;
  void create_base() override;
  void create_list(const std::string& table, const std::string& title, const std::string& definition) override;
  void create_feature_table(const std::string& table, const std::string& title, const std::string& geometry_type,
                            std::span<const ColumnDefinition> columns) override;
  void drop_feature_table(const std::string& table) override;
  void drop_column(const std::string& table, const std::string& column) override;
  void rename_column(const std::string& table, const std::string& from, const std::string& to) override;
  void add_column(const std::string& table, const ColumnDefinition& column) override;
  void publish_column(const std::string& table, const std::string& column, const std::string& alias,
                      const std::string& description, const std::string& domain) override;
  void publish_code(const std::string&, std::int64_t, const std::string&) override {}  // it has no such domains
  std::pair<std::string, std::string> style_place() override;

  std::vector<Index> indexes(const std::string& table) override;
  void create_index(const std::string& table, const Index& index) override;
  bool has_spatial_index(const std::string& table) override;
  void create_spatial_index(const std::string& table) override;
  bool prefers_late_spatial_index() const override { return true; }

  void add_to_list(const std::string& table, std::span<const std::string> columns, RowSource& rows) override;
  void add_messages(std::span<const std::string> columns, RowSource& rows) override;
  void add_features(const std::string& table, std::span<const std::string> columns, RowSource& rows) override;
  std::int64_t delete_features(const std::string& table, const std::string& ids, Time before) override;
  Contents contents(const std::string& table) override;
  void give_back_space() override;

  std::vector<std::string> check_structure() override;
  void mend_structure() override;
  std::string check_spatial_index(const std::string& table) override;
  void drop_spatial_index(const std::string& table) override;
  void set_contents(const std::string& table, std::int64_t rows, const std::optional<Box>& extent) override;

 private:
  struct Change {
    std::int64_t rows = 0;
    std::optional<Box> extent;
  };
  struct Field {
    std::size_t index;  // in the source
    bool narrow;
  };

  std::vector<Field> fields_of(const std::string& table, std::span<const std::string> columns);
  void change_table(const std::string& table, const std::string& change);
  void run_later(const std::string& sql) { at_commit_ += sql + ";"; }
  void forget();

  Connection connection_;
  std::string name_;
  Partitions partitions_{*this};
  Turn turn_ = Turn::shared;
  bool is_bookkeeping_ = false;
  std::optional<std::int64_t> turns_seen_;
  std::uint64_t changes_seen_ = 0;
  std::map<std::string, std::set<std::string>> narrow_columns_;  // by table
  std::map<std::string, Change> changes_;
  std::string at_commit_;
  std::set<std::string> thinned_;  // relations that have lost rows
  Buffer buffer_;
};

}  // namespace metcodes::sql::postgres
