#include "sql/postgres/connection.h"

#include <libpq-fe.h>

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

#include "sql/archive/store.h"
#include "sql/postgres/wire.h"

namespace metcodes::sql::postgres {
namespace {

constexpr int kBinary = 1;

// Text is left for the server to type, so that it fits a varchar or xml too.
Oid type_of(Value::Kind kind) {
  constexpr Oid kBytea = 17, kInt8 = 20, kFloat8 = 701, kTimestamptz = 1184;
  using enum Value::Kind;
  return kind == integer ? kInt8 : kind == real ? kFloat8 : kind == blob ? kBytea : kind == time ? kTimestamptz : 0;
}

std::string one_line(const char* text) {
  std::string line;
  for (const char c : std::string_view(text != nullptr ? text : "")) {
    if (static_cast<unsigned char>(c) > ' ')
      line += c;
    else if (!line.empty() && line.back() != ' ')
      line += ' ';
  }
  if (line.ends_with(' ')) line.pop_back();
  return line;
}

class ResultRow final : public Row {
 public:
  explicit ResultRow(const PGresult* result) : result_(result) {}

  bool is_null(int column) const override { return PQgetisnull(result_, 0, column) != 0; }
  Bytes blob(int column) const override {
    return as_bytes(std::string_view(PQgetvalue(result_, 0, column), PQgetlength(result_, 0, column)));
  }
  std::int64_t integer(int column) const override {
    const Bytes bytes = blob(column).first(std::min<std::size_t>(PQgetlength(result_, 0, column), 8));
    if (bytes.empty()) return 0;
    const std::size_t unused = 64 - 8 * bytes.size();
    return static_cast<std::int64_t>(big_endian(bytes, 0, bytes.size()) << unused) >> unused;
  }
  double real(int column) const override { return std::bit_cast<double>(integer(column)); }
  Time time(int column) const override {
    constexpr Time kFarthest = Time{1} << 62;  // short of "infinity"
    return is_null(column) ? kNoTime : std::clamp(integer(column), -kFarthest, kFarthest) + kEpoch;
  }
  std::string wkb(int column) const override {
    constexpr char kMark = kHasSrid >> 24;
    std::string wkb = text(column);
    if (wkb.size() >= kWkbHeader + kSridSize && (wkb[kWkbHeader - 1] & kMark) != 0) {
      wkb[kWkbHeader - 1] &= ~kMark;
      wkb.erase(kWkbHeader, kSridSize);
    }
    return wkb;
  }

 private:
  const PGresult* result_;
};

}  // namespace

Connection::Connection(const Settings& settings) : connection_(nullptr, PQfinish) {
  // The user's settings come later, and win. Without the first, a server that has gone is noticed after two hours.
  Settings all{{"keepalives_idle", "60"}, {"keepalives_interval", "10"}, {"fallback_application_name", "metcodes"}};
  if (std::getenv("PGCONNECT_TIMEOUT") == nullptr) all.emplace_back("connect_timeout", "60");
  all.insert(all.end(), settings.begin(), settings.end());
  all.emplace_back("client_encoding", "UTF8");
  std::vector<const char*> keywords, values;
  for (const auto& [keyword, value] : all) {
    keywords.push_back(keyword.c_str());
    values.push_back(value.c_str());
  }
  keywords.push_back(nullptr);
  values.push_back(nullptr);
  connection_.reset(PQconnectdbParams(keywords.data(), values.data(), 0));
  if (!connection_) throw std::bad_alloc();
  if (is_lost()) throw ArchiveError(one_line(PQerrorMessage(connection_.get())));
  PQsetNoticeProcessor(
      connection_.get(), [](void*, const char*) {}, nullptr);
}

bool Connection::is_lost() const { return PQstatus(connection_.get()) != CONNECTION_OK; }

Settings Connection::settings() const {
  const std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)> options(PQconninfo(connection_.get()),
                                                                               PQconninfoFree);
  if (!options) throw std::bad_alloc();
  Settings settings;
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option)
    if (option->val != nullptr && *option->val != 0) settings.emplace_back(option->keyword, option->val);
  return settings;
}

Connection::Result Connection::next_result() { return {PQgetResult(connection_.get()), PQclear}; }

void Connection::check(const pg_result* result) {
  if (result != nullptr && PQresultStatus(result) != PGRES_FATAL_ERROR) return;
  const std::string state = one_line(PQresultErrorField(result, PG_DIAG_SQLSTATE));
  const std::string text =
      one_line(state.empty() ? PQerrorMessage(connection_.get()) : PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY));
  is_busy_ = false;
  while (!is_lost() && next_result()) continue;
  if (is_lost() || state.starts_with("57P"))
    throw ArchiveError("the connection was lost, and the same command will finish the job (" + text + ")");
  if (state == "55P03") throw ArchiveError("another program keeps it locked; --wait sets how long to wait");
  if (state == "42501") throw Denied(text);
  // A duplicate key, a deadlock with some other program, or a table or column that a user has dropped.
  if (state == "23505" || state == "40P01" || state == "42P01" || state == "42703") throw Conflict(text);
  const std::string hint = one_line(PQresultErrorField(result, PG_DIAG_MESSAGE_HINT));
  throw ArchiveError(hint.empty() ? text : text + ". " + hint);
}

void Connection::check_sent(int status) {
  if (status != 1) check(nullptr);
  is_busy_ = true;
}

// Takes the results that are still to come.
void Connection::finish() {
  if (!std::exchange(is_busy_, false)) return;
  while (const Result result = next_result()) check(result.get());
}

void Connection::execute(const std::string& sql) {
  finish();
  check_sent(PQsendQuery(connection_.get(), sql.c_str()));
  finish();
}

std::int64_t Connection::query(const std::string& sql, std::span<const Value> parameters, const Visit& visit) {
  finish();
  constexpr std::size_t kLengthSize = 4;
  std::vector<Buffer> fields(parameters.size());
  std::vector<Oid> types;
  std::vector<const char*> values;
  std::vector<int> lengths, formats(parameters.size(), kBinary);
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    fields[i].put_field(parameters[i], false);
    types.push_back(type_of(parameters[i].kind));
    values.push_back(parameters[i].kind == Value::Kind::null ? nullptr : fields[i].bytes().data() + kLengthSize);
    lengths.push_back(static_cast<int>(fields[i].size() - kLengthSize));
  }
  check_sent(PQsendQueryParams(connection_.get(), sql.c_str(), static_cast<int>(parameters.size()), types.data(),
                               values.data(), lengths.data(), formats.data(), kBinary));
  PQsetSingleRowMode(connection_.get());
  std::int64_t changed = 0;
  while (const Result result = next_result()) {
    check(result.get());
    if (PQresultStatus(result.get()) == PGRES_SINGLE_TUPLE)
      visit(ResultRow(result.get()));
    else
      changed = std::atoll(PQcmdTuples(result.get()));
  }
  is_busy_ = false;
  return changed;
}

void Connection::copy(const std::string& table, const std::string& columns, std::span<const std::string_view> rows) {
  constexpr std::string_view kHeader("PGCOPY\n\xFF\r\n\0\0\0\0\0\0\0\0\0", 19), kTrailer = "\xFF\xFF";
  constexpr std::size_t kPiece = 64 << 10;
  finish();
  check_sent(PQsendQuery(connection_.get(),
                         ("COPY " + quote(table) + " (" + columns + ") FROM STDIN (FORMAT binary)").c_str()));
  check(next_result().get());
  const auto send = [&](std::string_view bytes) {
    for (; !bytes.empty(); bytes.remove_prefix(std::min(bytes.size(), kPiece))) {
      if (PQputCopyData(connection_.get(), bytes.data(), static_cast<int>(std::min(bytes.size(), kPiece))) != 1)
        check(nullptr);
    }
  };
  send(kHeader);
  std::ranges::for_each(rows, send);
  send(kTrailer);
  check_sent(PQputCopyEnd(connection_.get(), nullptr));
}

}  // namespace metcodes::sql::postgres
