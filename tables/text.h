// Small operations on text. None depends on the locale.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace metcodes::tables {

/// Without white space and no-break spaces at either end.
std::string_view trimmed(std::string_view text);

/// The pieces between separators, empty ones too.
std::vector<std::string_view> split(std::string_view text, char separator);

/// The pieces between runs of separators.
std::vector<std::string_view> words(std::string_view text, std::string_view separators = " \t\r\n");

/// With one space between words and none around them.
std::string single_spaced(std::string_view text);

std::string upper_case(std::string_view text);  ///< of ASCII letters
std::string lower_case(std::string_view text);  ///< of ASCII letters
bool all_digits(std::string_view text);         ///< false for empty text

/// How many bytes must be added, left out or changed to make one text of the other.
std::size_t edit_distance(std::string_view one, std::string_view other);

/// A byte that is not part of a UTF-8 character is taken as Windows-1252, which includes Latin-1.
std::string as_utf8(std::string_view text);

/// A file's text with "\n" for every line end and with no byte-order mark. UTF-16 and UTF-32 become UTF-8.
std::string plain_text(std::string_view bytes);

}  // namespace metcodes::tables
