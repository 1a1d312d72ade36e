// An archive in a SQLite file, which is also a GeoPackage.
#pragma once

#include "sql/archive/store.h"
#include "sql/sqlite/new_features.h"
#include "sql/sqlite/schema_writer.h"
#include "sql/sqlite/write_ahead_log.h"

namespace metcodes::sql::sqlite {

class FileStore final : public Store {
 public:
  FileStore(const std::string& path, Connection::Mode mode, std::chrono::seconds patience);

  Connection& connection() { return connection_; }

  /// Sets the file up for writing, once it is known to be an archive.
  void start_writing();

  void execute(const std::string& sql) override { connection_.execute(sql); }
  std::int64_t query(const std::string& sql, std::span<const Value> parameters, const Visit& visit) override {
    return connection_.query(sql, parameters, visit);
  }

  StoreLimits limits() const override;
  std::string gdal_name() const override { return path_; }
  bool is_file() const override { return true; }
  std::int64_t bytes() override;

  std::uint64_t begin(Turn turn) override;
  void need_alone() override {}
  void start_bookkeeping() override {}
  bool is_commit_due() override;
  void begin_reading() override { execute("BEGIN"); }
  void keep_tables(Turn /*turn*/) override {}
  void commit() override;
  std::string attempt(const std::function<void()>& work) override;
  std::string attempt_reading(const std::function<void()>& work) override;
  void roll_back() override;
  void rest() override;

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
  void publish_code(const std::string& domain, std::int64_t figure, const std::string& meaning) override;
  std::pair<std::string, std::string> style_place() override { return {}; }

  std::vector<Index> indexes(const std::string& table) override;
  void create_index(const std::string& table, const Index& index) override;
  bool has_spatial_index(const std::string& table) override;
  void create_spatial_index(const std::string& table) override;
  bool prefers_late_spatial_index() const override { return false; }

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
  using Clock = std::chrono::steady_clock;

  bool has_small_cache() const;

  Connection connection_;
  std::string path_;
  RowFeed feed_{connection_};
  NewFeatures added_{connection_, feed_};
  SchemaWriter schema_{connection_, [this] { added_.flush(); }};
  std::optional<WriteAheadLog> log_;
  std::int64_t messages_added_ = 0;
  Clock::time_point begun_;
  Clock::duration transaction_length_;
};

}  // namespace metcodes::sql::sqlite
