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
  }
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return {hash.high64, hash.low64};
}

}  // namespace metcodes
