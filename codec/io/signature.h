// Recognises the start of a message, and a file that holds messages.
#pragma once

#include <optional>
#include <string_view>

#include "codec/io/bytes.h"

namespace metcodes {

/// `metar` includes SPECI. It and `taf` have no signature: codec/aviation finds them in the text between the others.
enum class Code { bufr, crex, grib1, grib2, metar, taf };

constexpr bool is_aviation(Code code) { return code == Code::metar || code == Code::taf; }

/// "BUFR", "CREX", "GRIB1", "GRIB2", "METAR" or "TAF".
std::string_view code_name(Code code);

/// How many bytes signature_at needs to decide.
inline constexpr std::size_t kSignatureLength = 64;

/// The offset of the first "BUFR", "CREX" or "GRIB" in `bytes`, or its size.
std::size_t find_indicator(Bytes bytes);

/// The code of the message that starts `bytes`, if what follows the indicator could be no other text or data.
/// Fewer than kSignatureLength bytes stand for the end of the file.
std::optional<Code> signature_at(Bytes bytes);

/// How much of a file first_code looks at.
inline constexpr std::size_t kHeadLength = 16384;

/// The code of the first message in the head of a file. Empty if there is none, or if the file is of a format
/// that may hold messages without being a feed, such as ZIP, tar or SQLite.
std::optional<Code> first_code(Bytes head);

/// Whether the head of a file is that of a common format other than ours.
bool is_other_format(Bytes head);

}  // namespace metcodes
