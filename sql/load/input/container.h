// The members of a tar or ZIP file, one after another.
#pragma once

#include <memory>
#include <optional>

#include "sql/load/input/libarchive_reader.h"

namespace metcodes::sql {

struct Member {
  LibarchiveReader::Entry entry;
  std::uint64_t position = 0;            ///< of its bytes in the container's stream
  std::unique_ptr<InputStream> content;  ///< valid until the next member is asked for
};

class Container {
 public:
  /// The container that starts at the position of `stream`, which must outlive it. Null if none does.
  static std::unique_ptr<Container> open(InputStream& stream);

  virtual ~Container() = default;

  /// Empty at the end, where the stream is left at whatever follows the container.
  virtual std::optional<Member> next() = 0;

  virtual bool is_tar() const = 0;

  /// At the end: why there may be more members than were given.
  const std::optional<Fault>& fault() const { return fault_; }

 protected:
  void end_with(Fault fault) { fault_ = std::move(fault); }

 private:
  std::optional<Fault> fault_;
};

/// The name of the format of a container that can't be read, by its first bytes; otherwise empty.
std::string_view unsupported_container(Bytes head);

}  // namespace metcodes::sql
