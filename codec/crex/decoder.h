#pragma once

#include "codec/bufr/decoder.h"

namespace metcodes {

/// Decodes section 2 of a message whose header and plan are set. Throws DecodeError.
void decode_crex_data(Message& message, InterpreterMemory& memory, const Limits& limits);

}  // namespace metcodes
