#pragma once

#include "codec/descriptors/header.h"

namespace metcodes {

/// What separates CREX's groups.
inline constexpr std::string_view kCrexBlanks = " \t\r\n";

/// Reads section 1 of a complete CREX message. Header::data starts after its "++". Throws DecodeError.
void read_crex_header(Bytes message, Header& header);

}  // namespace metcodes
