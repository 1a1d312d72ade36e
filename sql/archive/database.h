// A connection that runs the SQL which SQLite and PostgreSQL have in common. Parameters are written $1, $2 and so on.
//
//   database.each("SELECT hash FROM metcodes_messages WHERE time < $1",
//                 [&](const Row& row) { print(row.text(0)); }, Value::of_time(limit));
#pragma once

#include <array>
#include <functional>
#include <span>
#include <stdexcept>

#include "sql/archive/value.h"

namespace metcodes::sql {

/// The archive can't be read or written. The text names the cause; the caller adds the archive's name.
class ArchiveError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// `name` as an SQL identifier.
std::string quote(std::string_view name);

/// `text` as an SQL string, for a statement that can have no parameters.
std::string literal(std::string_view text);

/// "(1,2,3)", for IN. There must be one at least.
std::string number_list(std::span<const std::int64_t> numbers);
std::string text_list(std::span<const std::string> texts);

/// The names, quoted and with commas between them. Empty ones are left out.
std::string name_list(std::span<const std::string> names);

/// A row of a result. It and its bytes are valid until the next one. NULL reads as 0, as no bytes, or as kNoTime.
class Row {
 public:
  virtual bool is_null(int column) const = 0;
  virtual std::int64_t integer(int column) const = 0;
  virtual double real(int column) const = 0;
  virtual Bytes blob(int column) const = 0;
  virtual Time time(int column) const = 0;

  /// A geometry, as Value::of_geometry takes it.
  virtual std::string wkb(int column) const = 0;

  std::string text(int column) const { return std::string(as_text(blob(column))); }
  std::optional<std::int64_t> optional_integer(int column) const {
    return is_null(column) ? std::nullopt : std::optional(integer(column));
  }

 protected:
  ~Row() = default;
};

/// One thread uses it at a time. Closing it rolls back what is not committed. Everything throws ArchiveError.
class Database {
 public:
  using Visit = std::function<void(const Row&)>;

  Database() = default;
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  virtual ~Database() = default;

  /// Runs statements that have no parameters.
  virtual void execute(const std::string& sql) = 0;

  /// Calls `visit`, which must not use the database, on each row. Returns how many rows the statement changed.
  virtual std::int64_t query(const std::string& sql, std::span<const Value> parameters, const Visit& visit) = 0;

  template <typename... Values>
  std::int64_t each(const std::string& sql, const Visit& visit, const Values&... values) {
    return query(sql, std::array<Value, sizeof...(Values)>{Value(values)...}, visit);
  }

  template <typename... Values>
  std::int64_t run(const std::string& sql, const Values&... values) {
    return each(sql, ignore, values...);
  }

  /// The first column of the query's one row; empty if there is no row or it is NULL.
  template <typename... Values>
  std::optional<std::int64_t> find_integer(const std::string& sql, const Values&... values) {
    std::optional<std::int64_t> found;
    const auto take = [&](const Row& row) { found = row.optional_integer(0); };
    each(sql, take, values...);
    return found;
  }
  template <typename... Values>
  Time find_time(const std::string& sql, const Values&... values) {
    Time found = kNoTime;
    const auto take = [&](const Row& row) { found = row.time(0); };
    each(sql, take, values...);
    return found;
  }
  template <typename... Values>
  std::optional<std::string> find_text(const std::string& sql, const Values&... values) {
    std::vector<std::string> found = find_texts(sql, values...);
    return found.empty() ? std::nullopt : std::optional(std::move(found.front()));
  }

  /// The first column of each row, unless it is NULL.
  template <typename... Values>
  std::vector<std::string> find_texts(const std::string& sql, const Values&... values) {
    std::vector<std::string> found;
    const auto take = [&](const Row& row) {
      if (!row.is_null(0)) found.push_back(row.text(0));
    };
    each(sql, take, values...);
    return found;
  }

  /// Whether a query, which must have no LIMIT, gives a row.
  template <typename... Values>
  bool finds(const std::string& sql, const Values&... values) {
    bool found = false;
    const auto take = [&](const Row&) { found = true; };
    each(sql + " LIMIT 1", take, values...);
    return found;
  }

 private:
  static void ignore(const Row&) {}
};

}  // namespace metcodes::sql
