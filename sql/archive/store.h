// All that SQLite and PostgreSQL do differently. The rest of this folder is written once, on top of it.
//
// An archive has lists, which are its plain tables of messages, codes and the like, and feature tables. Both have the
// key `fid`. Types are named as in a GeoPackage: MEDIUMINT (32 bits), INTEGER (64), REAL, TEXT, DATETIME and BLOB.
#pragma once

#include <chrono>

#include "sql/archive/box.h"
#include "sql/archive/database.h"

namespace metcodes::sql {

inline constexpr std::chrono::seconds kDefaultPatience{3600};

enum class Access {
  read,
  write,
  create  ///< write, and make the archive if there is none
};

struct OpenSettings {
  Access access = Access::read;
  std::chrono::seconds patience = kDefaultPatience;  ///< how long to wait for another writer
  bool mostly_originals = false;                     ///< what a new archive is to be laid out for
};

/// Whether other writers may work during a transaction. In SQLite they never do.
enum class Turn { shared, alone };

/// The transaction must be rolled back and done again, alone.
class Conflict : public ArchiveError {
 public:
  using ArchiveError::ArchiveError;
};

/// The user lacks a right, which says nothing of the archive's state.
class Denied : public ArchiveError {
 public:
  using ArchiveError::ArchiveError;
};

struct ColumnDefinition {
  std::string name, type;
};

struct Index {
  std::string name;
  std::string columns;  ///< "message_id, subset"
  bool unique = false;
};

/// What a store keeps up to date about a feature table.
struct Contents {
  std::string title;
  std::int64_t rows = 0;
  std::optional<Box> extent;
};

struct StoreLimits {
  const char* name;
  std::size_t columns;
  std::size_t row_bytes;  ///< apart from long texts and geometries; 0 for no limit
  std::uint64_t original_bytes;
  std::uint64_t bytes_pruned_at_once;  ///< of messages, in one transaction; 0 for a month of them
};

class Store : public Database {
 public:
  virtual StoreLimits limits() const = 0;

  /// The name under which GDAL opens it, with no password.
  virtual std::string gdal_name() const = 0;

  /// Whether that name is the same for all its users.
  virtual bool is_file() const = 0;

  virtual std::int64_t bytes() = 0;

  // Transactions

  /// Returns a number that changes whenever another process may have changed tables or settings.
  virtual std::uint64_t begin(Turn turn) = 0;

  /// Must precede any change to tables, columns, codes or settings, and any deletion of messages. Throws Conflict in a
  /// turn that is shared.
  virtual void need_alone() = 0;

  /// Must follow `add_messages`, and precede changes to the other lists. From here on, writers go one at a time, and
  /// as none of them waits for a message any more, they can't deadlock.
  virtual void start_bookkeeping() = 0;

  /// Whether the transaction should end at the next whole message.
  virtual bool is_commit_due() = 0;

  /// Starts a transaction that sees the archive as it is now, whatever is written meanwhile.
  virtual void begin_reading() = 0;

  /// Keeps `prune` and `rebuild` from dropping what a long read sees. It precedes `begin_reading` or `begin`, and
  /// lasts until the store is closed.
  virtual void keep_tables(Turn turn) = 0;

  virtual void commit() = 0;

  /// Runs `work` in a transaction that has begun. If it fails, it leaves no trace, and the cause is returned.
  virtual std::string attempt(const std::function<void()>& work) = 0;

  /// The same for work that only reads.
  virtual std::string attempt_reading(const std::function<void()>& work) = 0;

  virtual void roll_back() = 0;

  /// Says that nothing is to be written for a while. Throws if the archive is no longer where it was.
  virtual void rest() {}

  // Tables

  /// Of a table or view; none if there is no such thing. In a transaction that makes tables, ask this before SQL of
  /// your own names a feature table: a store may have set it aside.
  virtual std::vector<ColumnDefinition> columns(const std::string& table) = 0;
  bool has(const std::string& table) { return !columns(table).empty(); }

  /// Makes what the store itself needs in a new archive, and the table `layer_styles` of QGIS.
  virtual void create_base() = 0;

  /// `definition` has the columns after `fid`, and constraints.
  virtual void create_list(const std::string& table, const std::string& title, const std::string& definition) = 0;

  /// It gets the columns `fid` and `geom`, in WGS 84, before these. One of them must be `time`.
  virtual void create_feature_table(const std::string& table, const std::string& title,
                                    const std::string& geometry_type, std::span<const ColumnDefinition> columns) = 0;

  /// These three throw if one of the user's views needs what would go.
  virtual void drop_feature_table(const std::string& table) = 0;
  virtual void drop_column(const std::string& table, const std::string& column) = 0;
  virtual void rename_column(const std::string& table, const std::string& from, const std::string& to) = 0;

  virtual void add_column(const std::string& table, const ColumnDefinition& column) = 0;

  /// These tell other programs what our lists say. `domain` is the code table of a column of code figures.
  virtual void publish_column(const std::string& table, const std::string& column, const std::string& alias,
                              const std::string& description, const std::string& domain) = 0;
  virtual void publish_code(const std::string& domain, std::int64_t figure, const std::string& meaning) = 0;

  /// What QGIS expects as `f_table_catalog` and `f_table_schema`.
  virtual std::pair<std::string, std::string> style_place() = 0;

  // Indexes

  virtual std::vector<Index> indexes(const std::string& table) = 0;
  virtual void create_index(const std::string& table, const Index& index) = 0;
  virtual bool has_spatial_index(const std::string& table) = 0;
  virtual void create_spatial_index(const std::string& table) = 0;

  /// Whether the spatial index costs less if it is made after a table's first load than during it.
  virtual bool prefers_late_spatial_index() const = 0;

  // Rows. Columns whose name is empty are left out.

  virtual void add_to_list(const std::string& table, std::span<const std::string> columns, RowSource& rows) = 0;

  /// Adds to metcodes_messages; the first column is `message_id`. Throws Conflict if another writer has added one too.
  virtual void add_messages(std::span<const std::string> columns, RowSource& rows) = 0;

  virtual void add_features(const std::string& table, std::span<const std::string> columns, RowSource& rows) = 0;

  /// Deletes the rows whose `message_id` is IN `ids`, and returns their number. If `before` is given, none of them
  /// has that time or a later one.
  virtual std::int64_t delete_features(const std::string& table, const std::string& ids, Time before = kNoTime) = 0;

  virtual Contents contents(const std::string& table) = 0;

  /// Returns the room of deleted rows to the file system, outside a transaction.
  virtual void give_back_space() = 0;

  // Damage

  /// What is wrong with the pages and the ordinary indexes, as far as the store can tell.
  virtual std::vector<std::string> check_structure() = 0;
  virtual void mend_structure() = 0;

  /// What is wrong with a spatial index that is there; empty if nothing is.
  virtual std::string check_spatial_index(const std::string& table) = 0;
  virtual void drop_spatial_index(const std::string& table) = 0;

  virtual void set_contents(const std::string& table, std::int64_t rows, const std::optional<Box>& extent) = 0;
};

/// Runs `work` in a transaction of its own, with no other writer.
inline void write_alone(Store& store, const std::function<void()>& work) {
  store.begin(Turn::alone);
  work();
  store.commit();
}

}  // namespace metcodes::sql
