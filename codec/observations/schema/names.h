// Names that every SQL database takes without quotes. They are part of the interface and must never change.
#pragma once

#include <string>
#include <string_view>

namespace metcodes {

inline constexpr std::size_t kLongestColumnName = 63;  ///< PostgreSQL's limit
inline constexpr std::size_t kLongestTableName = 48;   ///< leaves room for the names of its indexes

/// Six hexadecimal digits that depend on all of `bytes`.
std::string short_hash(std::string_view bytes);

/// `name` if it fits, else its start and its hash.
std::string shortened(std::string name, std::size_t longest);

/// "name" for 1, then "name_2", "name_3".
std::string numbered(std::string name, std::size_t number);

/// `numbered`, within the length of a column's name. The number stays in sight.
std::string numbered_column(std::string name, std::size_t number);

/// The name of a column about the column `target`. If it is too long, the target's part is shortened.
std::string qualifying_column(const std::string& target, const std::string& key, std::size_t number);

/// An element's key as the name of a column: it starts with a letter, and is no reserved word or fixed column.
std::string column_name(std::string_view key);

}  // namespace metcodes
