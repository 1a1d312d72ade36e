// The rest of an input stream as a scanner's source.
#pragma once

#include <deque>
#include <optional>

#include "codec/io/byte_source.h"
#include "sql/load/input/input_stream.h"

namespace metcodes::sql {

/// It must be read once and in order. It notices compressed data between the messages, as `cat a.bufr b.gz` gives,
/// which a scanner passes over like any other bytes.
class PlainBytes final : public ByteSource {
 public:
  explicit PlainBytes(InputStream& stream) : stream_(stream), start_(stream.position()) {}

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override;

  /// Says, in order, where each message lies.
  void note_message(std::uint64_t offset, std::uint64_t length);

  /// After the last message: the offset of the first compressed data or ZIP member that is in no message.
  std::optional<std::uint64_t> first_packed() const;

 private:
  void find_signatures(std::string_view text, std::uint64_t offset, std::size_t searched);

  InputStream& stream_;
  std::uint64_t start_;
  std::string tail_;                      // the last bytes read, in which a signature may start
  std::deque<std::uint64_t> signatures_;  // the offsets of those after the last message, in order
  std::optional<std::uint64_t> packed_;
};

}  // namespace metcodes::sql
