#include "codec/observations/schema/names.h"

#include <unordered_set>

#include "codec/io/message_hash.h"
#include "tables/text.h"

namespace metcodes {
namespace {

constexpr std::size_t kHashDigits = 6;

// Our fixed columns, those that formats add, and the words that PostgreSQL or SQLite reserve.
constexpr std::string_view kTaken =
    "message message_id subset time item parent_item layer fid geom geometry ogc_fid wkb_geometry rowid oid ctid"
    " tableoid xmin xmax cmin cmax add all alter analyse analyze and any array as asc asymmetric authorization"
    " autoincrement between binary both case cast check collate collation column commit concurrently constraint"
    " create cross current_catalog current_date current_role current_schema current_time current_timestamp"
    " current_user default deferrable delete desc distinct do drop else end escape except exists false fetch for"
    " foreign freeze from full grant group having ilike in index initially inner insert intersect into is isnull join"
    " lateral leading left like limit localtime localtimestamp natural not nothing notnull null offset on only or"
    " order outer overlaps placing primary references returning right select session_user set similar some symmetric"
    " system_user table tablesample then to trailing transaction true union unique update user using values variadic"
    " verbose when where window with";

}  // namespace

std::string short_hash(std::string_view bytes) {
  std::uint64_t bits = hash_message(Code::bufr, as_bytes(bytes)).low;
  std::string digits(kHashDigits, '0');
  for (char& digit : digits) {
    digit = "0123456789abcdef"[bits & 0xF];
    bits >>= 4;
  }
  return digits;
}

std::string shortened(std::string name, std::size_t longest) {
  if (name.size() <= longest) return name;
  const std::string hash = short_hash(name);
  name.resize(longest - kHashDigits - 1);
  return name + (name.ends_with('_') ? "" : "_") + hash;
}

std::string numbered(std::string name, std::size_t number) {
  if (number > 1) name += '_' + std::to_string(number);
  return name;
}

std::string numbered_column(std::string name, std::size_t number) {
  const std::string suffix = numbered("", number);
  const std::size_t room = kLongestColumnName - suffix.size();
  if (name.size() > kLongestColumnName) return shortened(std::move(name), room) + suffix;
  return name.substr(0, room) + suffix;
}

std::string qualifying_column(const std::string& target, const std::string& key, std::size_t number) {
  constexpr std::size_t kLongestKey = 32;
  const std::size_t room = kLongestColumnName - std::min(target.size() + 1, kLongestColumnName - kLongestKey);
  const std::string suffix = '_' + shortened(key, room - numbered("", number).size()) + numbered("", number);
  return shortened(target, kLongestColumnName - suffix.size()) + suffix;
}

std::string column_name(std::string_view key) {
  static const std::vector<std::string_view> words = tables::words(kTaken, " ");
  static const std::unordered_set<std::string_view> taken(words.begin(), words.end());
  std::string name(key);
  if (name.empty() || name.front() < 'a' || name.front() > 'z') name.insert(0, "n");
  if (taken.contains(name)) name += "_value";
  return name;
}

}  // namespace metcodes
