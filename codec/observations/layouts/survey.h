// The one pass over a file that finds its layers and counts their rows.
#pragma once

#include <array>

#include "codec/io/problem_log.h"
#include "codec/observations/layouts/chunk.h"
#include "codec/observations/layouts/layout.h"

namespace metcodes {

struct ReadSettings {
  Code code = Code::bufr;
  std::shared_ptr<const tables::UserTables> user_tables;
  Limits limits;
  unsigned threads = 1;
  bool strict = false;  ///< the first bad message is an error
  bool codes_as_text = false;
};

struct Survey {
  std::vector<std::vector<Chunk>> tracks;
  std::uint64_t readable = 0, values = 0, slots = 0;
  std::uint64_t doubts = 0;  ///< how many messages have a Message::doubt
  std::string first_doubt;
  std::array<std::uint64_t, 4> frames{};  ///< by Code, complete or not
};

/// Decodes every message of the wanted code and shows it to `layout`. Bad ones go to `problems` or, if strict,
/// throw DecodeError.
Survey survey(ByteSource& source, const ReadSettings& settings, Layout& layout, ProblemLog& problems);

/// Whether any message of the wanted code can be decoded. It stops at the first.
bool has_readable_message(ByteSource& source, const ReadSettings& settings);

}  // namespace metcodes
