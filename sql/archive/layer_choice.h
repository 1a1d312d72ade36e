// Which layers an archive keeps as tables: the value of --layers, such as "standard,-radiances,synop".
#pragma once

#include <span>
#include <string>
#include <vector>

#include "codec/observations/schema/schema.h"
#include "sql/archive/store.h"

namespace metcodes::sql {

class LayerChoice {
 public:
  /// All but `radiances`.
  LayerChoice();

  /// Later words win. A list that starts with a minus sign changes the default. Throws std::invalid_argument for a
  /// word that can't be the name of a layer.
  explicit LayerChoice(std::string_view list);

  const std::string& text() const { return text_; }

  bool has_standard(std::string_view layer) const;

  /// For each table of a template. A table brings its children, and needs its parents.
  std::vector<bool> choose(std::span<const Table> family) const;

  /// Whether templates get their tables unless they are named.
  bool is_relational() const;

  /// The names in the list that add a template's table, and stand for none of `tables`.
  std::vector<std::string> unmatched(std::span<const std::string> tables) const;

 private:
  struct Word {
    std::string name;
    bool adds = true;
  };

  std::string text_;
  std::vector<Word> words_;
};

/// The list that the archive remembers, or else the default.
std::string remembered_layers(Store& store);

}  // namespace metcodes::sql
