#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tables/user_tables.h"

namespace metcodes::tables {

/// An entry of Table D.
struct Sequence {
  std::span<const Descriptor> members;
  bool crex_syntax = false;  ///< CREX's operators, and no factor after a delayed replication
  int valid_until = 255;     ///< the last master version known to have these members
};

/// The tables that one message is read with. Strongest first: those carried in its file, the user's, the
/// compiled-in local table, the compiled-in master table.
class TableSet {
 public:
  explicit TableSet(TableId id, const UserTables* user = nullptr, std::shared_ptr<const Definitions> carried = {});

  /// Where a later built-in master version ranks beside the one that the message declares.
  enum class LaterVersion : std::uint8_t { first, last };

  /// The same tables, and that version too.
  TableSet with_version(int version, LaterVersion rank) const;

  const TableId& id() const { return id_; }
  std::optional<Element> element(Descriptor descriptor) const;
  std::optional<Sequence> sequence(Descriptor descriptor) const;

  /// Null unless the element is a code or flag table whose meanings are known.
  std::shared_ptr<const CodeTable> code_table(const Element& element) const;

  /// What to tell a user about a descriptor that is in none of the tables.
  std::string explain_unknown(Descriptor descriptor) const;

 private:
  template <typename Row>
  const Row* built_in(std::span<const Row> all, Descriptor descriptor) const;

  TableId id_;
  int later_version_ = 0;  // 0 if there is none
  LaterVersion later_rank_ = LaterVersion::last;
  std::vector<UserTables::Layer> layers_;
};

/// WMO keeps this master version compatible with all before it.
inline constexpr int kFirstCompleteVersion = 13;

int newest_master_version();

/// The first built-in master version from `earliest` on that has an element or sequence.
std::optional<int> first_version_with(Descriptor descriptor, int earliest);

}  // namespace metcodes::tables
