// Writes the parts of a QGIS style (QML) for points, in the form that QGIS 3.22 and later read.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace metcodes::sql::qml {

using Settings = std::vector<std::pair<std::string, std::string>>;

/// `text` as an attribute's value, with its quotes.
std::string attribute(std::string_view text);

/// One layer of a marker, of QGIS's class `type`. `expressions` are its data-defined properties. Sizes are in mm.
std::string symbol_layer(std::string_view type, const Settings& settings, const Settings& expressions = {});

/// A layer that never covers those of any feature that come from `symbol_layer`.
std::string background_layer(std::string_view type, const Settings& settings);

/// Layers that are turned so that an angle of 0 is true north, whatever the map's projection and rotation.
/// Give them angles through `bearing`. The features must be in degrees.
std::string facing_north(const std::string& layers);
std::string bearing(std::string_view expression);

/// An entry of the legend. Rules are drawn one after another for each feature.
struct Rule {
  std::string label;
  std::string filter;
  std::string layers;
  int least_denominator = 0, most_denominator = 0;  ///< of the map's scale; 0 for no bound
  bool is_on = true;
};

/// Later times are drawn over earlier ones.
std::string renderer(const std::vector<Rule>& rules);

}  // namespace metcodes::sql::qml
