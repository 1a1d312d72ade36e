#include "sql/archive/layer_choice.h"

#include <algorithm>
#include <stdexcept>

#include "sql/archive/settings.h"
#include "sql/archive/table_list.h"
#include "tables/observations/table.h"
#include "tables/text.h"

namespace metcodes::sql {
namespace {

constexpr std::string_view kDefault = "relational,standard,-radiances";
constexpr std::string_view kRelational = "relational", kStandard = "standard", kNone = "none";

bool starts_with_word(std::string_view name, std::string_view word) {
  return name.starts_with(word) && (name.size() == word.size() || name[word.size()] == '_');
}

// A mistyped name would leave a table empty for years.
bool can_be_layer(std::string_view name) {
  if (name == kRelational || name == kStandard || name == kNone || name == kGribTable || is_standard_table(name))
    return true;
  for (const auto& [file, cell] : {std::pair("product_names.tsv", 1), std::pair("template_names.tsv", 0)}) {
    for (const tables::TableRow& row : tables::observation_table(file))
      if (starts_with_word(name, row[cell])) return true;
  }
  return starts_with_word(name, "reports") || starts_with_word(name, "taf_text");
}

// "synop" stands for its variants too, such as "synop_4be1a7".
bool names_template(std::string_view word, std::string_view table) {
  constexpr std::size_t kMarkLength = 7;
  return table == word || (table.size() == word.size() + kMarkLength && starts_with_word(table, word) &&
                           table.find_first_not_of("0123456789abcdef", word.size() + 1) == std::string_view::npos &&
                           !is_standard_table(word));
}

}  // namespace

LayerChoice::LayerChoice() : LayerChoice(kDefault) {}

LayerChoice::LayerChoice(std::string_view list) {
  std::string words(list.starts_with('-') ? std::string(kDefault) + "," : "");
  for (const char c : list) words += c == ' ' ? ',' : c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  for (const std::string_view word : tables::words(words, ",")) {
    if (word.empty()) continue;
    const bool adds = !word.starts_with('-');
    const std::string name(word.substr(adds ? 0 : 1));
    if (!can_be_layer(name))
      throw std::invalid_argument("'" + name + "' is not relational, standard, none or the name of a layer");
    if (name == kGribTable && !adds) throw std::invalid_argument("grib_fields is always kept");
    words_.push_back({name, adds});
    text_.append(text_.empty() ? "" : ",").append(word);
  }
  if (words_.empty()) throw std::invalid_argument("the list is empty; 'none' keeps only the originals");
}

bool LayerChoice::has_standard(std::string_view layer) const {
  bool chosen = false;
  for (const Word& word : words_)
    if (word.name == kStandard || word.name == layer) chosen = word.adds;
  return chosen;
}

bool LayerChoice::is_relational() const {
  bool chosen = false;
  for (const Word& word : words_)
    if (word.name == kRelational) chosen = word.adds;
  return chosen;
}

std::vector<std::string> LayerChoice::unmatched(std::span<const std::string> tables) const {
  std::vector<std::string> names;
  for (const auto& [name, adds] : words_) {
    if (!adds || name == kRelational || name == kStandard || name == kNone || is_standard_table(name)) continue;
    if (std::ranges::none_of(tables, [&word = name](const std::string& table) { return names_template(word, table); }))
      names.push_back(name);
  }
  return names;
}

std::vector<bool> LayerChoice::choose(std::span<const Table> family) const {
  std::vector<bool> chosen(family.size()), named(family.size());
  for (const Word& word : words_) {
    for (std::size_t i = 0; i < family.size(); ++i) {
      const Table& table = family[i];
      named[i] = table.parent ? named[*table.parent] || table.name == word.name
                              : word.name == kRelational || names_template(word.name, table.name);
      if (named[i]) chosen[i] = word.adds;
    }
  }
  for (std::size_t i = family.size(); i-- > 0;)
    if (const auto& parent = family[i].parent; chosen[i] && parent) chosen[*parent] = true;
  return chosen;
}

std::string remembered_layers(Store& store) {
  return get_setting(store, kLayersSetting).value_or(LayerChoice().text());
}

}  // namespace metcodes::sql
