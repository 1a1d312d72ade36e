#pragma once

#include <string>

namespace metcodes {

/// Tidies the characters that `text` holds from `start` on, as they came from a message: cuts them at a NUL, drops
/// the padding, and turns them from Latin-1 into UTF-8 unless they are UTF-8 already.
void tidy_text(std::string& text, std::size_t start);

}  // namespace metcodes
