#include "sql/archive/database.h"

namespace metcodes::sql {
namespace {

std::string enclosed(std::string_view text, char mark) {
  std::string quoted(1, mark);
  for (const char c : text) quoted.append(c == mark ? 2 : 1, c);
  return quoted + mark;
}

}  // namespace

std::string quote(std::string_view name) { return enclosed(name, '"'); }
std::string literal(std::string_view text) { return enclosed(text, '\''); }

std::string number_list(std::span<const std::int64_t> numbers) {
  std::string list;
  for (const std::int64_t number : numbers) list.append(1, list.empty() ? '(' : ',').append(std::to_string(number));
  return list + ")";
}

std::string text_list(std::span<const std::string> texts) {
  std::string list;
  for (const std::string& text : texts) list.append(1, list.empty() ? '(' : ',').append(literal(text));
  return list + ")";
}

std::string name_list(std::span<const std::string> names) {
  std::string list;
  for (const std::string& name : names)
    if (!name.empty()) list.append(list.empty() ? "" : ",").append(quote(name));
  return list;
}

}  // namespace metcodes::sql
