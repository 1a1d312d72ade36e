#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

#include "tables/text.h"

namespace metcodes {

/// Input that can't be read. The text names the cause; the caller adds the file, message and offset.
class DecodeError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The parts, written one after another.
template <typename... Parts>
std::string concat(const Parts&... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  (text << ... << parts);
  return text.str();
}

/// Throws a DecodeError made of the parts. Its text is UTF-8, whatever bytes of the input they quote.
template <typename... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(const Parts&... parts) {
  throw DecodeError(tables::as_utf8(concat(parts...)));
}

}  // namespace metcodes
