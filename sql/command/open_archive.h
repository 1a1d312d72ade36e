#pragma once

#include <memory>

#include "sql/archive/schema.h"

namespace metcodes::sql {

/// `name` is a path or the address of a database.
std::unique_ptr<Store> open_archive(const std::string& name, const OpenSettings& settings = {});

/// Brings an archive that is open for writing up to date with this release and with where it lies.
void prepare_for_writing(Store& store, const Warn& warn);

/// The archive's name for messages, with no password.
std::string shown_name(const std::string& name);

}  // namespace metcodes::sql
