#pragma once

#include "codec/descriptors/header.h"

namespace metcodes {

/// Reads the sections of a complete BUFR message, as the Scanner gives it. Throws DecodeError.
void read_bufr_header(Bytes message, Header& header);

/// Section 4, and what section 3 says of it.
struct BufrData {
  std::uint32_t subsets;
  bool compressed;
  Bytes bytes;
};

/// Replaces `message` by one of edition 4 with no section 2. Throws DecodeError for a figure that is too large.
void write_bufr_message(const Header& header, const BufrData& data, std::vector<std::uint8_t>& message);

}  // namespace metcodes
