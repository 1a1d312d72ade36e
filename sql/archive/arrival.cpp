#include "sql/archive/arrival.h"

#include <chrono>

#include "codec/error.h"
#include "sql/archive/database.h"

namespace metcodes::sql {

Arrival::Arrival(std::string path, const Frame& found, MessageHash its_hash)
    : source(std::move(path)), frame(found), original(found.bytes.begin(), found.bytes.end()), hash(its_hash) {
  frame.bytes = original;
}

Time now() {
  using namespace std::chrono;
  return duration_cast<microseconds>(system_clock::now().time_since_epoch()).count();
}

std::string hash_text(MessageHash hash) {
  std::string text(32, '0');
  char* out = text.data();
  for (const std::uint64_t half : {hash.high, hash.low})
    for (int shift = 60; shift >= 0; shift -= 4) *out++ = "0123456789abcdef"[half >> shift & 15];
  return text;
}

Code code_named(std::string_view name) {
  for (const Code code : {Code::bufr, Code::crex, Code::grib1, Code::grib2, Code::metar, Code::taf})
    if (code_name(code) == name) return code;
  throw ArchiveError(concat("it lists a message of the unknown code '", name, "'"));
}

std::int64_t next_tables_id(TablesId previous, MessageHash hash) {
  return hash_message(Code::bufr, as_bytes(concat(previous.value_or(-1), " ", hash_text(hash)))).id();
}

}  // namespace metcodes::sql
