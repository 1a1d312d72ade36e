#include "codec/io/message_hash.h"

// Inlined, so that the plugin has one library less to load.
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <string>

namespace metcodes {

MessageHash hash_message(Code code, Bytes bytes) {
  std::string groups;
  if (code == Code::crex) {
    for (const char c : as_text(bytes))
      if (c != ' ' && c != '\t' && c != '\r' && c != '\n') groups += c;
    bytes = as_bytes(groups);
  } else if (is_aviation(code)) {
    constexpr std::size_t kKeywordAt = 17;  // after the date line
    const std::string_view text = as_text(bytes);
    const std::size_t line_end = text.find('\n', kKeywordAt);
    const bool is_special = text.size() > kKeywordAt && text.substr(kKeywordAt).starts_with("SPECI");
    if (is_special || line_end < text.size() - 1) {
      groups = text;
      if (line_end < text.size() - 1) groups[line_end] = ' ';
      if (is_special) groups.replace(kKeywordAt, 5, "METAR");
      bytes = as_bytes(groups);
    }
  }
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return {hash.high64, hash.low64};
}

}  // namespace metcodes
