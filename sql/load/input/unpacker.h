// Walks through the layers of compression and containers in a file, down to the bytes that may hold messages.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "codec/calendar.h"
#include "codec/limits.h"
#include "sql/load/input/input_file.h"

namespace metcodes::sql {

/// The file, or a stream that is unpacked from the layer before it.
struct Layer {
  enum class Kind { file, decompressed, stored_in_tar, member };
  InputStream* stream = nullptr;
  Kind kind = Kind::file;
  std::uint64_t start = 0;  ///< where its bytes start in the layer before it
  std::string member;       ///< the names of the members that lead to it, as "day.zip/synop.bufr"; empty if none does
  Time modified = kNoTime;  ///< of a member
};

/// From the file inwards.
using Layers = std::vector<Layer>;

/// Thrown by `on_bytes` to give up a layer, with all that is inside it, for the fault's reason.
struct GiveUp : std::exception {
  GiveUp(std::size_t at, Fault why) : layer(at), fault(std::move(why)) {}
  std::size_t layer;
  Fault fault;
};

struct UnpackEvents {
  /// The rest of the last layer is plain bytes. Returns whether they hold a message.
  std::function<bool(const Layers&)> on_bytes;
  /// The last layer, or the container in it, can't be read to its end. The walk goes on with the next member.
  std::function<void(const Layers&, const Fault&)> on_fault;
  /// Something has nothing to load: "member notes.txt is skipped: ...".
  std::function<void(const std::string&)> on_skipped;
};

inline constexpr std::size_t kMostLayers = 16;
inline constexpr const char* kNoMessage = "no BUFR, CREX or GRIB message was found in it, and no METAR or TAF";

/// Throws InputError if compression within compression gives more than `limits` allow.
void unpack(InputFile& file, const Limits& limits, const UnpackEvents& events);

}  // namespace metcodes::sql
