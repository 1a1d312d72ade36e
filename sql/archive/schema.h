// The tables that every archive has, and the formats that they have had. docs/archive-schema.md describes them.
#pragma once

#include "sql/archive/store.h"

namespace metcodes::sql {

inline constexpr int kFormatVersion = 2;

using Warn = std::function<void(const std::string&)>;

/// Needs a turn alone.
void create_schema(Store& store);

/// Throws ArchiveError unless the format is one that we know and, for writing, the lists have their constraints.
void check_schema(Store& store, Access access);

int format_of(Store& store);

/// Gives an older archive the tables and columns of today's format, in one transaction. Its standard tables are then
/// still to be filled, which kUpgradeSetting records.
void upgrade_schema(Store& store, const Warn& warn);

/// The indexes that the lists must have, besides those of their constraints.
std::span<const std::pair<std::string, Index>> list_indexes();

}  // namespace metcodes::sql
