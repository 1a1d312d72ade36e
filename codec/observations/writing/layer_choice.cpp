#include "codec/observations/writing/layer_choice.h"

#include <algorithm>

#include "codec/observations/writing/surface_report.h"
#include "codec/observations/writing/templates.h"

namespace metcodes::writing {
namespace {

bool is_standard(const std::string& name) {
  return std::ranges::any_of(standard::layers(),
                             [&](const standard::Layer& layer) { return layer.table.name == name; });
}

bool is_named_as_child(const std::string& name, const Layers& layers) {
  return std::ranges::any_of(layers, [&](const auto& other) { return name.starts_with(other.first + '_'); });
}

template <typename Test>
std::vector<ChosenLayer> those(const std::vector<ChosenLayer>& layers, const Test& test) {
  std::vector<ChosenLayer> result;
  std::ranges::copy_if(layers, std::back_inserter(result), test);
  return result;
}

std::string names_of(const std::vector<ChosenLayer>& layers) {
  std::string names;
  for (const ChosenLayer& layer : layers) names.append(names.empty() ? "" : ", ").append(layer.reader.name());
  return names;
}

std::vector<ChosenLayer> layers_of_subsets(Layers& layers) {
  const auto messages = layers.find(std::string(kArchiveMessages));
  std::vector<ChosenLayer> found;
  for (auto& [name, reader] : layers) {
    SourceRow row;
    if (name.starts_with("metcodes_") || name == "layer_styles" || !reader.first(row)) continue;
    Origins origins(reader, messages == layers.end() ? nullptr : &messages->second);
    const bool has_template = origins.has_template() || (product_header(name) && !reader.has("station_id"));
    reader.is_child =
        reader.has("item") || (!has_template && !reader.has("station_id") && is_named_as_child(name, layers));
    if (!reader.is_child) found.push_back({reader, std::move(origins), has_template});
  }
  if (!found.empty()) return found;
  const auto child = std::ranges::find_if(layers, [](const auto& entry) { return entry.second.is_child; });
  if (child != layers.end()) fail("layer ", child->first, " is a child layer, and no row of its parent was converted");
  fail("there are no rows to write");
}

}  // namespace

std::vector<ChosenLayer> choose_layers(Layers& layers, const std::string& template_name, const Warn& warn) {
  const std::vector<ChosenLayer> all = layers_of_subsets(layers);
  std::vector<ChosenLayer> chosen = those(all, &ChosenLayer::has_template);
  if (template_name.empty()) {
    if (chosen.empty()) chosen = those(all, [](const ChosenLayer& layer) { return looks_like_surface(layer.reader); });
    if (chosen.empty())
      fail("no template is known for ", names_of(all), ". Give one with TEMPLATE; or, for SYNOP, name the columns in ",
           "the first line as in `surface`, station_id and time among them; or, from an archive, also convert ",
           kArchiveMessages);
  } else if (all.size() == 1 || chosen.empty()) {
    chosen = those(all, [&](const ChosenLayer& layer) {
      return all.size() == 1 || !is_standard(layer.reader.name()) || layer.reader.name() == "surface";
    });
  } else {
    chosen = those(all, [&](const ChosenLayer& layer) { return layer.reader.name() == template_name; });
  }
  if (chosen.empty()) fail("name the layer that TEMPLATE is for, and its child layers; there are ", names_of(all));

  // An archive's standard layers hold the reports of its layers by template again.
  const bool has_them_twice = layers.contains(std::string(kArchiveMessages)) && chosen.front().has_template;
  const std::string left_out = names_of(those(all, [&](const ChosenLayer& layer) {
    if (has_them_twice && is_standard(layer.reader.name())) return false;
    return std::ranges::none_of(chosen, [&](const ChosenLayer& other) { return &other.reader == &layer.reader; });
  }));
  if (!left_out.empty())
    warn(concat("these layers ", template_name.empty() ? "have no template" : "are not for TEMPLATE",
                ", and are left out: ", left_out));
  return chosen;
}

void warn_of_what_is_left(Layers& layers, const Warn& warn) {
  for (auto& [name, reader] : layers) {
    if (reader.rows_written != 0) reader.warn_of_unused();
    const std::uint64_t rows = reader.table().row_count;
    if (reader.is_child && reader.rows_written < rows)
      warn(concat("layer ", name, ": ", rows - reader.rows_written, " of its ", rows,
                  " rows belong to no row that is written, and are left out"));
  }
}

}  // namespace metcodes::writing
