// The one place that calls libarchive.
#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <string>

#include "codec/calendar.h"
#include "sql/load/input/input_stream.h"

struct archive;

namespace metcodes::sql {

/// Reads the entries of a stream from its present position. It never seeks, so that a pipe or a member of another
/// container is read like a file. A compressed stream has one entry. What the stream throws passes through.
class LibarchiveReader {
 public:
  enum class Format { tar, zip, zstd, lz4, compress };

  struct Entry {
    enum class Type { file, folder, hard_link, other };
    std::string name;
    Type type = Type::file;
    bool is_encrypted = false;
    bool is_stored = false;  ///< its bytes lie in the stream as they are
    bool has_size = false;   ///< its header says where it ends
    Time modified = kNoTime;
  };

  LibarchiveReader(InputStream& stream, Format format);
  LibarchiveReader(const LibarchiveReader&) = delete;
  LibarchiveReader& operator=(const LibarchiveReader&) = delete;
  ~LibarchiveReader();

  /// Empty at the end, or after a failure, which `error` then names.
  std::optional<Entry> next_entry();

  /// Moves some of the entry's bytes into `room`, and none at their end. False after a failure.
  bool read(std::span<std::uint8_t>& room);

  const std::string& error() const { return error_; }

  /// Whether it has asked for more than the stream has.
  bool is_starved() const { return is_starved_; }

  /// The place in the stream up to which it has used the bytes, and that of the last header that it looked for.
  std::uint64_t position() const;
  std::uint64_t header_position() const;

  /// Leaves the stream at `position`, for another reader.
  void release_used() { stream_.skip(position() - stream_.position()); }

 private:
  struct Free {
    void operator()(archive* handle) const;
  };

  Bytes supply();
  bool succeeded(int status);

  InputStream& stream_;
  Format format_;
  std::uint64_t start_, supplied_;
  std::unique_ptr<archive, Free> handle_;
  std::exception_ptr thrown_;
  std::string error_;
  bool is_open_ = false, is_starved_ = false;
  Bytes block_;
  std::uint64_t hole_ = 0, entry_offset_ = 0;
};

}  // namespace metcodes::sql
