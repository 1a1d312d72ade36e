// The ways to lay a file's messages out as layers.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "codec/io/scanner.h"
#include "codec/observations/rows/batch.h"
#include "codec/observations/rows/tabulator.h"
#include "codec/observations/schema/schema.h"

namespace metcodes {

/// A layout sorts messages into tracks, and makes one or more tables from each track.
struct TrackTable {
  std::size_t track = 0, table = 0;
};

struct Layer {
  explicit Layer(const Table& table)
      : name(table.name),
        title(table.title),
        geometry(table.geometry),
        columns(table.columns()),
        order(table.display_order()) {}

  std::string name, title;
  GeometryType geometry;
  std::vector<Column> columns;        ///< as in its batches
  std::vector<std::size_t> order;     ///< as users see them
  std::optional<std::size_t> parent;  ///< among the layers
  std::vector<TrackTable> sources;    ///< whose rows it has, one after another
};

/// Some subsets of a message.
struct Piece {
  const Frame& frame;
  const Message& message;  ///< not decoded if the layout lists failures
  MessageLabel label;
  std::uint32_t first = 0, count = 0;
  RowWindow window;  ///< whole unless the layout cuts subsets
};

/// One thread uses it at a time.
class RowMaker {
 public:
  virtual ~RowMaker() = default;

  /// False if the message is not of this track, as happens when a file is overwritten while it is open.
  virtual bool belongs(const Message& /*message*/, std::size_t /*track*/) { return true; }

  /// Appends to `batches`, which has an entry for each table that the piece has rows in; null skips a table.
  virtual void append(const Piece& piece, std::span<Batch* const> batches) = 0;
};

/// It is shown every message, then asked for its layers, and only then for row makers.
class Layout {
 public:
  virtual ~Layout() = default;

  /// If so, each frame is one row of track 0, with its error in Frame::damage, and admit and count are not called.
  virtual bool lists_frames() const { return false; }

  /// About how many of a message's values should go into one batch.
  virtual std::size_t values_per_batch() const { return 64 << 10; }

  /// Whether its row makers heed Piece::window.
  virtual bool cuts_subsets() const { return false; }

  /// About how much its row makers hold for each value of the subset in hand, besides the batches.
  virtual std::size_t bytes_per_value() const { return 160; }

  /// Returns the message's track. Throws DecodeError if the layout can't hold it.
  virtual std::size_t admit(const Message& message) = 0;

  /// Adds the rows of some subsets of one block to `rows`, by table. It lengthens `rows` as needed.
  virtual void count(const Message& message, const Block& block, std::uint32_t first, std::uint32_t subsets,
                     std::vector<std::uint64_t>& rows) = 0;

  /// How many tables the track has, if the rows of this message, which it has admitted, are best made at once. Else 0.
  virtual std::size_t early_tables(const Message& /*message*/, std::size_t /*track*/) const { return 0; }

  /// For such a message, in place of count: it also appends the rows to `batches`, as a row maker would. Only with
  /// fixed layers may some of them be null.
  virtual void count_and_make(const Piece& /*piece*/, std::span<Batch* const> /*batches*/,
                              std::vector<std::uint64_t>& /*rows*/) {}

  /// Throws DecodeError if the file can't be laid out this way. Adds to `warnings` what the user should know.
  virtual std::vector<Layer> layers(std::vector<std::string>& warnings) = 0;

  /// Whether the counts so far rest on something that a later message has changed, so that it must be shown all again.
  virtual bool starts_over() { return false; }

  /// Its layers, if they are the same for every file. It can then be asked for a row maker at any time.
  virtual std::span<const Layer> fixed_layers() const { return {}; }

  /// How many subsets give no row, by template.
  virtual std::map<std::string, std::uint64_t> left_out() const { return {}; }

  /// Says that it will be shown no more messages, so that it can free what it needed for them.
  virtual void end_survey() {}

  /// Several threads may call it at once.
  virtual std::unique_ptr<RowMaker> row_maker() const = 0;
};

std::unique_ptr<Layout> relational_layout();
std::unique_ptr<Layout> standard_layout();
std::unique_ptr<Layout> flat_layout();
std::unique_ptr<Layout> columns_layout(const std::vector<std::string>& columns);
std::unique_ptr<Layout> values_layout(bool with_missing, bool codes_as_text);
std::unique_ptr<Layout> messages_layout();

/// All the layers of standard_layout(), which are the same for every file.
const std::vector<Layer>& standard_layers();

}  // namespace metcodes
