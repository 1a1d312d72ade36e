// `metcodes load` of a million rows, from bytes to a closed archive with all its indexes, beside prepared INSERTs of
// the same rows from memory into tables with no index, in one transaction and with no write-ahead log.
// With METCODES_BENCH_LARGE set, it also loads 100 MB and 1 GB of SYNOP, which needs 6 GB of temporary space.
#include <benchmark/benchmark.h>
#include <sqlite3.h>
#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <iterator>
#include <map>

#include "codec/error.h"
#include "sql/load/loader.h"
#include "sql/sqlite/archive_file.h"
#include "sql/sqlite/connection.h"

namespace metcodes::sql {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kRows = 1'000'000;

class Scratch {
 public:
  Scratch() : folder_(fs::temp_directory_path() / concat("metcodes_load_bench_", getpid())) {
    fs::create_directories(folder_);
  }
  ~Scratch() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
  }
  std::string fresh(const char* name) const {
    fs::remove(folder_ / name);
    return folder_ / name;
  }

 private:
  fs::path folder_;
};

// Repeats a file's messages, and makes each distinct by the update number, hour and minute in its section 1.
void write_distinct(const fs::path& from, std::uint64_t copies, const std::string& to) {
  std::ifstream in(from, std::ios::binary);
  const std::string bytes(std::istreambuf_iterator<char>(in), {});
  std::ofstream out(to, std::ios::binary);
  std::map<std::int64_t, unsigned> seen;
  for (std::uint64_t copy = 0; copy < copies; ++copy) {
    MemorySource source(as_bytes(bytes));
    Scanner scanner(source, GribBytes::read);
    for (Frame frame; scanner.next(frame);) {
      std::string message(as_text(frame.bytes));
      const bool is_edition_4 = message.at(7) == 4;
      const auto set = [&](unsigned serial) {
        message.at(is_edition_4 ? 16 : 14) = static_cast<char>(serial % 256);
        message.at(is_edition_4 ? 28 : 24) = static_cast<char>(serial / 256 % 60);
        message.at(is_edition_4 ? 27 : 23) = static_cast<char>(serial / 256 / 60 % 24);
      };
      set(0);
      set(seen[hash_message(frame.code, as_bytes(message)).id()]++);
      out << message;
    }
  }
}

Tally load(const std::string& archive, const std::string& input, unsigned threads) {
  const auto store = sqlite::open_archive_file(archive, {Access::create});
  const auto ignore = [](const std::string&) {};
  Loader loader(*store, {.write = {.on_rejected = ignore, .on_warning = ignore}, .threads = threads});
  loader.load({input});
  loader.finish();
  return loader.committed();
}

std::uint64_t rows_of(const Tally& tally) { return tally.total_rows() + tally.loaded; }

struct Value {
  int type = SQLITE_NULL, size = 0;
  union {
    std::int64_t integer = 0;  // or where the bytes start
    double real;
  };
};

struct StoredRows {
  std::string create, insert, bytes;
  int columns = 0;
  std::vector<Value> values;
};

using OwnedStatement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

OwnedStatement prepare(sqlite::Connection& database, const std::string& sql) {
  sqlite3_stmt* statement = nullptr;
  database.check(sqlite3_prepare_v2(database.handle(), sql.c_str(), -1, &statement, nullptr));
  return {statement, sqlite3_finalize};
}

// All columns but `fid`, which comes first and which SQLite fills.
StoredRows read_rows(sqlite::Connection& database, const std::string& table) {
  const OwnedStatement owned = prepare(database, "SELECT * FROM " + quote(table));
  sqlite3_stmt* rows = owned.get();
  StoredRows stored{"CREATE TABLE " + quote(table) + " (fid INTEGER PRIMARY KEY",
                    "INSERT INTO " + quote(table) + " VALUES (NULL"};
  stored.columns = sqlite3_column_count(rows) - 1;
  for (int i = 1; i <= stored.columns; ++i) {
    stored.create += concat(", ", quote(sqlite3_column_name(rows, i)), " ", sqlite3_column_decltype(rows, i));
    stored.insert += ", ?";
  }
  stored.create += ")";
  stored.insert += ")";
  while (sqlite3_step(rows) == SQLITE_ROW) {
    for (int i = 1; i <= stored.columns; ++i) {
      Value& value = stored.values.emplace_back();
      value.type = sqlite3_column_type(rows, i);
      if (value.type == SQLITE_INTEGER) {
        value.integer = sqlite3_column_int64(rows, i);
      } else if (value.type == SQLITE_FLOAT) {
        value.real = sqlite3_column_double(rows, i);
      } else if (const void* bytes = sqlite3_column_blob(rows, i)) {
        value.integer = static_cast<std::int64_t>(stored.bytes.size());
        value.size = sqlite3_column_bytes(rows, i);
        stored.bytes.append(static_cast<const char*>(bytes), value.size);
      }
    }
  }
  return stored;
}

std::uint64_t insert_rows(const std::string& path, const std::vector<StoredRows>& tables) {
  sqlite::Connection database(path, sqlite::Connection::Mode::create, {});
  database.execute("PRAGMA page_size = 16384; BEGIN");
  std::uint64_t rows = 0;
  for (const StoredRows& table : tables) {
    database.execute(table.create);
    const OwnedStatement owned = prepare(database, table.insert);
    sqlite3_stmt* insert = owned.get();
    for (auto value = table.values.begin(); value != table.values.end();) {
      for (int i = 1; i <= table.columns; ++i, ++value) {
        if (value->type == SQLITE_NULL)
          sqlite3_bind_null(insert, i);
        else if (value->type == SQLITE_INTEGER)
          sqlite3_bind_int64(insert, i, value->integer);
        else if (value->type == SQLITE_FLOAT)
          sqlite3_bind_double(insert, i, value->real);
        else if (value->type == SQLITE_TEXT)
          sqlite3_bind_text(insert, i, table.bytes.data() + value->integer, value->size, SQLITE_STATIC);
        else
          sqlite3_bind_blob(insert, i, table.bytes.data() + value->integer, value->size, SQLITE_STATIC);
      }
      rows += sqlite3_step(insert) == SQLITE_DONE ? 1 : 0;
      sqlite3_reset(insert);
    }
  }
  database.execute("COMMIT");
  return rows;
}

// A million rows or more, as messages and as the values that a first load has made of them.
struct Workload {
  explicit Workload(fs::path its_file) : file(std::move(its_file)), input(scratch.fresh("input.bufr")) {
    write_distinct(file, 1, input);
    write_distinct(file, kRows / load(scratch.fresh("archive.gpkg"), input, 1).total_rows() + 1, input);
    const std::string archive = scratch.fresh("archive.gpkg");
    const Tally tally = load(archive, input, 1);
    rows = rows_of(tally);
    sqlite::Connection database(archive, sqlite::Connection::Mode::existing, {});
    tables.push_back(read_rows(database, "metcodes_messages"));
    for (const auto& [table, count] : tally.rows) tables.push_back(read_rows(database, table));
  }

  Scratch scratch;
  fs::path file;
  std::string input;
  std::uint64_t rows = 0;
  std::vector<StoredRows> tables;
};

// With no threads it times the bare INSERTs.
void measure(benchmark::State& state, const fs::path& file, unsigned threads) {
  static std::optional<Workload> work;
  if (!work || work->file != file) work.emplace(file);
  for ([[maybe_unused]] const auto iteration : state) {
    state.PauseTiming();
    const std::string output = work->scratch.fresh("output.gpkg");
    state.ResumeTiming();
    const std::uint64_t rows =
        threads == 0 ? insert_rows(output, work->tables) : rows_of(load(output, work->input, threads));
    if (rows != work->rows || rows < kRows) state.SkipWithError("the rows are not those expected");
  }
  state.counters["rows"] = static_cast<double>(work->rows);
}

// The peak is that of the whole process, so this must run before anything that holds rows in memory.
void measure_size(benchmark::State& state, const fs::path& file, std::uint64_t megabytes) {
  const Scratch scratch;
  const std::string input = scratch.fresh("input.bufr");
  write_distinct(file, megabytes * 1'000'000 / file_size(file) + 1, input);
  for ([[maybe_unused]] const auto iteration : state) {
    const Tally tally = load(scratch.fresh("output.gpkg"), input, 1);
    if (tally.duplicates + tally.rejected != 0) state.SkipWithError("not all messages were loaded");
    state.counters["rows"] = static_cast<double>(rows_of(tally));
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  state.counters["peak_MB"] = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}

struct Source {
  const char* name;
  fs::path file;
};

std::vector<Source> sources() {
  const fs::path corpus = METCODES_CORPUS "/bufr", samples = METCODES_SAMPLES;
  if (!exists(corpus)) return {{"ascat", samples / "ascat.bufr"}, {"synop", samples / "synop.bufr"}};
  return {{"M02-HIRS", corpus / "M02-HIRS-HIRxxx1B-NA-1.0-20181122114854.000000000Z-20181122132602-1304602.bufr"},
          {"perf_synop", corpus / "perf_synop.bufr"}};
}

void add(const std::string& name, const std::function<void(benchmark::State&)>& work) {
  benchmark::RegisterBenchmark(name.c_str(), work)->Unit(benchmark::kMillisecond);
}

void register_all() {
  if (std::getenv("METCODES_BENCH_LARGE") != nullptr) {
    const Source synop = sources().back();
    for (const std::uint64_t megabytes : {100, 1000}) {
      add(concat("load_", megabytes, "MB/", synop.name, "/metcodes"),
          [=](benchmark::State& state) { measure_size(state, synop.file, megabytes); });
    }
  }
  for (const Source& source : sources()) {
    for (const auto& side : {std::pair("metcodes", 1U), {"metcodes_2_threads", 2U}, {"bare_inserts", 0U}}) {
      add(concat("load/", source.name, "/", side.first),
          [=](benchmark::State& state) { measure(state, source.file, side.second); });
    }
  }
}

}  // namespace
}  // namespace metcodes::sql

int main(int argc, char** argv) {
  metcodes::sql::register_all();
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
