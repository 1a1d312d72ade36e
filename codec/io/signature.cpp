#include "codec/io/signature.h"

#include <algorithm>
#include <array>

namespace metcodes {
namespace {

using namespace std::string_view_literals;

bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::optional<Code> bufr_signature(Bytes bytes) {
  if (bytes.size() < 8) {
    const bool cut_in_its_length = bytes.size() > 4 && bytes[4] < '\t';
    return cut_in_its_length ? std::optional(Code::bufr) : std::nullopt;
  }
  const int edition = bytes[7];
  // Editions 0 and 1 have section 1's length here; later ones have it next. It is far below 65536.
  if (edition <= 1) return bytes[4] == 0 && bytes[5] == 0 && bytes[6] >= 17 ? std::optional(Code::bufr) : std::nullopt;
  if (edition <= 4) return bytes.size() == 8 || bytes[8] == 0 ? std::optional(Code::bufr) : std::nullopt;
  const bool usual_section_1 = bytes.size() > 10 && bytes[8] == 0 && bytes[9] == 0 && bytes[10] >= 17 && bytes[10] < 32;
  return usual_section_1 ? std::optional(Code::bufr) : std::nullopt;
}

std::optional<Code> grib_signature(Bytes bytes) {
  if (bytes.size() < 8) return std::nullopt;
  if (bytes[7] == 1)
    return bytes.size() > 10 && bytes[8] == 0 && bytes[10] >= 24 ? std::optional(Code::grib1) : std::nullopt;
  if (bytes[7] != 2) return std::nullopt;
  const bool sane_length = bytes.size() < 11 || big_endian(bytes, 8, 3) == 0;
  const bool section_1_follows = bytes.size() > 20 && bytes[16] == 0 && bytes[20] == 1;
  return sane_length || section_1_follows ? std::optional(Code::grib2) : std::nullopt;
}

std::optional<Code> crex_signature(std::string_view text) {
  if (!text.starts_with("CREX++")) return std::nullopt;
  const std::size_t table = text.find_first_not_of(" \t\r\n", 6);
  if (table == std::string_view::npos || text[table] != 'T') return std::nullopt;
  const std::string_view digits = text.substr(table + 1, 4);
  return digits.size() == 4 && std::all_of(digits.begin(), digits.end(), is_digit) ? std::optional(Code::crex)
                                                                                   : std::nullopt;
}

// Prose may quote a CREX message; the headings of a feed are capitals, figures and little else.
bool is_prose(std::string_view text) {
  constexpr int kWordsInASentence = 6;
  int words = 0;
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text[i] == '\n') words = 0;
    if (text[i - 1] == ' ' && text[i] >= 'a' && text[i] <= 'z' && ++words == kWordsInASentence) return true;
  }
  return false;
}

bool is_quoted(std::string_view before) {
  const std::size_t last = before.find_last_not_of(" \t");
  return is_prose(before) ||
         (last != std::string_view::npos && "\"'`>,:;"sv.find(before[last]) != std::string_view::npos);
}

}  // namespace

std::string_view code_name(Code code) {
  constexpr std::array kNames{"BUFR"sv, "CREX"sv, "GRIB1"sv, "GRIB2"sv, "METAR"sv, "TAF"sv};
  return kNames.at(static_cast<std::size_t>(code));
}

std::size_t find_indicator(Bytes bytes) {
  // All three indicators hold an R, which memchr finds quickly.
  const std::string_view text = as_text(bytes);
  for (std::size_t r = text.find('R', 1); r != std::string_view::npos; r = text.find('R', r + 1)) {
    if (r >= 3 && text.substr(r - 3, 4) == "BUFR") return r - 3;
    if (const std::string_view word = text.substr(r - 1, 4); word == "GRIB" || word == "CREX") return r - 1;
  }
  return bytes.size();
}

std::optional<Code> signature_at(Bytes bytes) {
  const std::string_view text = as_text(bytes).substr(0, kSignatureLength);
  if (text.starts_with("BUFR")) return bufr_signature(bytes);
  if (text.starts_with("GRIB")) return grib_signature(bytes);
  return crex_signature(text);
}

bool is_other_format(Bytes head) {
  constexpr std::array kMagicNumbers{"PK\3\4"sv,
                                     "SQLite format 3"sv,
                                     "II*\0"sv,
                                     "MM\0*"sv,
                                     "II+\0"sv,
                                     "MM\0+"sv,
                                     "\x89HDF"sv,
                                     "\x89PNG"sv,
                                     "CDF\1"sv,
                                     "CDF\2"sv,
                                     "CDF\5"sv,
                                     "\x1f\x8b"sv,
                                     "\xff\xd8\xff"sv,
                                     "%PDF"sv,
                                     "\177ELF"sv,
                                     "fgb\3"sv,
                                     "PAR1"sv,
                                     "ARROW1"sv,
                                     "BZh"sv,
                                     "\3757zXZ"sv,
                                     "NITF"sv,
                                     "\x0e\x03\x13\x01"sv,
                                     "\x28\xb5\x2f\xfd"sv,
                                     "\x04\x22\x4d\x18"sv};
  constexpr std::size_t kTarMagicOffset = 257;
  const std::string_view text = as_text(head);
  return std::any_of(kMagicNumbers.begin(), kMagicNumbers.end(), [&](auto magic) { return text.starts_with(magic); }) ||
         (text.size() > kTarMagicOffset && text.substr(kTarMagicOffset).starts_with("ustar"));
}

std::optional<Code> first_code(Bytes head) {
  if (is_other_format(head)) return std::nullopt;
  for (std::size_t at = find_indicator(head); at < head.size(); at += 1 + find_indicator(head.subspan(at + 1))) {
    const auto code = signature_at(head.subspan(at));
    if (code && !(code == Code::crex && is_quoted(as_text(head.first(at))))) return code;
  }
  return std::nullopt;
}

}  // namespace metcodes
