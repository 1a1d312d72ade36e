#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "codec/io/scanner.h"
#include "codec/messages/message_decoder.h"
#include "codec/observations/rows/batch.h"
#include "codec/observations/rows/row_window.h"

namespace metcodes {

struct ReportText;

/// The messages of one track that make one batch of each of its tables, or some subsets of one large message.
/// It takes about five bytes a message, so that the index of a large file stays small.
class Chunk {
 public:
  /// Frames come in the order of the file. With `notes`, their heading and damage are kept too.
  void add(const Frame& frame, bool notes);

  /// Makes it hold one window of its first subset, and so be full. `all_rows` are that subset's, by table.
  void hold_window(RowWindow part, const std::vector<std::uint64_t>& all_rows);

  /// The frames, without their bytes.
  std::vector<Frame> frames(Code code, bool notes) const;

  /// Null unless EarlyRows has made the table's rows.
  std::shared_ptr<Batch> made_table(std::size_t table) const { return table < made.size() ? made[table] : nullptr; }
  std::uint64_t made_bytes() const;

  /// About how many bytes it holds, with those.
  std::uint64_t memory() const;

  bool empty() const { return packed_.empty(); }
  std::uint64_t bytes() const { return bytes_; }
  void shrink() { packed_.shrink_to_fit(); }

  CarriedTables carried;
  std::vector<std::uint64_t> rows;  ///< by table; may be shorter than the list of tables
  std::uint64_t values = 0;
  std::uint32_t first_subset = 0, subsets = 0;  ///< of its one message; `subsets` is 0 for whole messages
  RowWindow window;                             ///< of its one subset
  std::vector<std::shared_ptr<Batch>> made;     ///< by table; may be shorter, and hold nulls
  std::shared_ptr<const ReportText> reports;    ///< in place of frames, for METAR and TAF

 private:
  std::string packed_;
  std::uint64_t end_ = 0, number_ = 0, bytes_ = 0;
};

}  // namespace metcodes
