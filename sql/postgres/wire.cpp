#include "sql/postgres/wire.h"

#include <algorithm>
#include <array>
#include <bit>

#include "tables/text.h"

namespace metcodes::sql::postgres {

void Buffer::put_present(const Value& value, bool narrow) {
  const auto put_number = [&](auto number) {
    put(std::int32_t{sizeof number});
    put(number);
  };
  const auto put_bytes = [&](std::string_view bytes) {
    put(static_cast<std::int32_t>(bytes.size()));
    put(bytes);
  };
  switch (value.kind) {
    case Value::Kind::null:
      break;
    case Value::Kind::integer:
      return narrow ? put_number(static_cast<std::int32_t>(value.integer)) : put_number(value.integer);
    case Value::Kind::real:
      return put_number(std::bit_cast<std::int64_t>(value.real));
    case Value::Kind::time:
      return put_number(value.integer - kEpoch);
    case Value::Kind::blob:
      return put_bytes(value.bytes);
    case Value::Kind::text: {
      if (std::ranges::all_of(value.bytes, [](unsigned char c) { return c > 0 && c < 0x80; }))
        return put_bytes(value.bytes);
      // The server would refuse the whole transaction for a NUL, or for what is not UTF-8.
      std::string text = tables::as_utf8(std::string(value.bytes));
      std::ranges::replace(text, '\0', ' ');
      return put_bytes(text);
    }
    case Value::Kind::geometry: {
      std::array<std::uint32_t, 2> type_and_srid{0, 4326};
      std::memcpy(type_and_srid.data(), value.bytes.data() + 1, sizeof(std::uint32_t));
      type_and_srid[0] |= kHasSrid;
      put(static_cast<std::int32_t>(value.bytes.size() + kSridSize));
      put(value.bytes.substr(0, 1));
      std::memcpy(grow(sizeof type_and_srid), type_and_srid.data(), sizeof type_and_srid);
      return put(value.bytes.substr(kWkbHeader));
    }
  }
}

}  // namespace metcodes::sql::postgres
