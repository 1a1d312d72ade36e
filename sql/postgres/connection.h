// A connection of libpq, under RAII. Values travel in binary.
#pragma once

#include <memory>

#include "sql/archive/database.h"
#include "sql/postgres/address.h"

struct pg_conn;
struct pg_result;

namespace metcodes::sql::postgres {

/// Errors that doing the transaction again may cure are thrown as Conflict.
class Connection final : public Database {
 public:
  explicit Connection(const Settings& settings);

  void execute(const std::string& sql) override;

  /// Rows come one at a time, so a result may be of any size.
  std::int64_t query(const std::string& sql, std::span<const Value> parameters, const Visit& visit) override;

  /// Sends rows in the binary format of COPY, without its header and trailer. It returns while the server still works
  /// on them, so an error may come from the next call.
  void copy(const std::string& table, const std::string& columns, std::span<const std::string_view> rows);

  bool is_lost() const;

  /// The settings in force, with those that the environment gave.
  Settings settings() const;

 private:
  using Result = std::unique_ptr<pg_result, void (*)(pg_result*)>;

  Result next_result();
  void finish();
  void check(const pg_result* result);
  void check_sent(int status);

  std::unique_ptr<pg_conn, void (*)(pg_conn*)> connection_;
  bool is_busy_ = false;
};

}  // namespace metcodes::sql::postgres
