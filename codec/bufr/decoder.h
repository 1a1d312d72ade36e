#pragma once

#include "codec/descriptors/message.h"
#include "codec/limits.h"

namespace metcodes {

struct InterpreterMemory;

/// Decodes section 4 of a message whose header and plan are set. Throws DecodeError.
void decode_bufr_data(Message& message, InterpreterMemory& memory, const Limits& limits);

}  // namespace metcodes
