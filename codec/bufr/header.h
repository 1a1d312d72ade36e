#pragma once

#include "codec/descriptors/header.h"

namespace metcodes {

/// Reads the sections of a complete BUFR message, as the Scanner gives it. Throws DecodeError.
void read_bufr_header(Bytes message, Header& header);

}  // namespace metcodes
