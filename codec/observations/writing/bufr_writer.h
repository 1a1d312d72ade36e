// Layers to BUFR messages: the reverse of the RELATIONAL layout, and of the standard layer `surface`.
#pragma once

#include <optional>

#include "codec/descriptors/header.h"
#include "codec/limits.h"
#include "codec/observations/writing/table_reader.h"
#include "tables/user_tables.h"

namespace metcodes::writing {

/// What is not given comes from the source, or else from the template.
struct WriteSettings {
  std::optional<Header> chosen_template;  ///< by template_header
  std::optional<bool> compress;
  std::optional<int> centre, subcentre, category, subcategory, update_sequence, master_version, local_version;
  std::optional<int> subsets;  ///< the most in one message
  DateOrder date_order = DateOrder::unknown;
  std::shared_ptr<const tables::UserTables> user_tables;
  Limits limits;
};

/// Gives each message to `write`, in the order of the source's. Throws DecodeError, also if there is none.
void write_bufr(std::span<SourceTable* const> tables, const WriteSettings& settings,
                const std::function<void(Bytes)>& write, const Warn& warn);

}  // namespace metcodes::writing
