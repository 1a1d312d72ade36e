// The names of PostgreSQL archives: a URI (postgresql://...), or "PG:" and libpq's settings (PG:dbname=obs host=db).
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace metcodes::sql::postgres {

using Settings = std::vector<std::pair<std::string, std::string>>;

/// Throws ArchiveError, which quotes nothing of the address, if it is malformed.
Settings parse_address(std::string_view address);

/// "PG:dbname=obs host=db", from the settings that say where the database is, and from none that say who we are.
std::string public_address(const Settings& settings);

/// Any text, with stars for what looks like the password of an address.
std::string hide_passwords(const std::string& text);

}  // namespace metcodes::sql::postgres
