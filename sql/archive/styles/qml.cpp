#include "sql/archive/styles/qml.h"

#include "codec/error.h"

namespace metcodes::sql::qml {
namespace {

std::string option(std::string_view name, std::string_view value, std::string_view type = "QString") {
  return concat("<Option name=", attribute(name), " type=", attribute(type), " value=", attribute(value), "/>");
}

std::string option_map(std::string_view name, const std::string& options) {
  return concat("<Option", name.empty() ? "" : " name=" + attribute(name), " type=\"Map\">", options, "</Option>");
}

std::string symbol(std::string_view type, std::string_view name, const std::string& layers) {
  return concat("<symbol type=", attribute(type), " name=", attribute(name), " alpha=\"1\" clip_to_extent=\"0\">\n",
                layers, "</symbol>\n");
}

std::string layer_with(std::string_view type, const Settings& settings, const std::string& content, int pass = 1) {
  std::string options;
  for (const auto& [name, value] : settings) options += option(name, value);
  return concat("<layer class=", attribute(type), " enabled=\"1\" pass=\"", pass, "\">", option_map("", options),
                content, "</layer>\n");
}

}  // namespace

std::string attribute(std::string_view text) {
  std::string escaped = "\"";
  for (const char c : text) {
    if (c == '&' || c == '<' || c == '"')
      escaped += "&#" + std::to_string(c) + ";";
    else
      escaped += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  }
  return escaped + '"';
}

std::string symbol_layer(std::string_view type, const Settings& settings, const Settings& expressions) {
  constexpr const char* kExpression = "3";
  std::string properties;
  for (const auto& [name, text] : expressions) {
    properties += option_map(
        name, option("active", "true", "bool") + option("expression", text) + option("type", kExpression, "int"));
  }
  return layer_with(type, settings,
                    concat("<data_defined_properties>",
                           option_map("", option_map("properties", properties) + option("type", "collection")),
                           "</data_defined_properties>"));
}

std::string background_layer(std::string_view type, const Settings& settings) {
  return layer_with(type, settings, "", 0);
}

// A marker at the start of a short stretch of the meridian is turned along it, after both have been projected.
std::string facing_north(const std::string& layers) {
  const std::string along =
      layer_with("MarkerLine", {{"placement", "firstvertex"}, {"rotate", "1"}}, symbol("marker", "@north@0", layers));
  return layer_with(
      "GeometryGenerator",
      {{"SymbolType", "Line"},
       {"geometryModifier", "make_line(make_point($x, min($y, 89.998)), make_point($x, min($y, 89.998) + 0.001))"}},
      symbol("line", "@north", along));
}

// QGIS lays a marker's width along a line, not its height.
std::string bearing(std::string_view expression) { return concat(expression, " + 90"); }

std::string renderer(const std::vector<Rule>& rules) {
  std::string entries, symbols;
  for (std::size_t i = 0; i < rules.size(); ++i) {
    const Rule& rule = rules[i];
    const std::string name = std::to_string(i);
    entries +=
        concat("<rule key=", attribute("rule" + name), " symbol=", attribute(name), " label=", attribute(rule.label),
               " filter=", attribute(rule.filter), " scalemindenom=\"", rule.least_denominator, "\" scalemaxdenom=\"",
               rule.most_denominator, "\" checkstate=\"", rule.is_on ? 1 : 0, "\"/>\n");
    symbols += symbol("marker", name, rule.layers);
  }
  return concat("<renderer-v2 type=\"RuleRenderer\" enableorderby=\"1\">\n<rules key=\"rules\">\n", entries,
                "</rules>\n<symbols>\n", symbols,
                "</symbols>\n<orderby><orderByClause asc=\"1\" nullsFirst=\"1\">\"time\"</orderByClause></orderby>\n"
                "</renderer-v2>\n");
}

}  // namespace metcodes::sql::qml
