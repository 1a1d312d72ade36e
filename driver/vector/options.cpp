#include "driver/vector/options.h"

#include <cpl_conv.h>
#include <cpl_string.h>

#include "codec/error.h"
#include "driver/settings.h"
#include "driver/vector/remembered.h"

namespace metcodes::driver {
namespace {

// The choice that the option names, in capitals; the first if it is not given.
std::string_view choose(CSLConstList options, const char* name, std::initializer_list<const char*> choices) {
  const char* const value = CSLFetchNameValueDef(options, name, *choices.begin());
  std::string list;
  for (const char* choice : choices) {
    if (EQUAL(value, choice)) return choice;
    list.append(list.empty() ? "" : ", ").append(choice);
  }
  fail(name, "=", value, " is not one of ", list);
}

std::string_view layout_name(CSLConstList options) {
  const auto layouts = {"RELATIONAL", "STANDARD", "FLAT", "VALUES", "MESSAGES"};
  const char* const configured = CPLGetConfigOption("METCODES_LAYOUT", "");
  if (*configured == '\0' || CSLFetchNameValue(options, "LAYOUT") != nullptr ||
      CSLFetchNameValue(options, "COLUMNS") != nullptr)
    return choose(options, "LAYOUT", layouts);
  return choose(CPLStringList().SetNameValue("METCODES_LAYOUT", configured).List(), "METCODES_LAYOUT", layouts);
}

tables::FileAccess virtual_files() {
  const auto list = [](const std::string& folder) {
    VSIStatBufL status;
    if (VSIStatL(folder.c_str(), &status) != 0 || !VSI_ISDIR(status.st_mode))
      throw tables::TableError("the table folder " + folder + " does not exist");
    const CPLStringList names(VSIReadDirRecursive(folder.c_str()));
    std::vector<std::string> paths;
    for (int index = 0; index < names.size(); ++index)
      if (!std::string_view(names[index]).ends_with('/'))
        paths.push_back(folder + (folder.ends_with('/') ? "" : "/") + names[index]);
    return paths;
  };
  const auto read = [](const std::string& path) {
    constexpr GIntBig kLargestTable = 256 << 20;
    GByte* bytes = nullptr;
    vsi_l_offset size = 0;
    if (VSIIngestFile(nullptr, path.c_str(), &bytes, &size, kLargestTable) == 0)
      throw tables::TableError(path + " can't be read");
    const std::unique_ptr<GByte, decltype(&VSIFree)> owner(bytes, VSIFree);
    return std::string(as_text({bytes, size}));
  };
  return {list, read};
}

void sign_file(const std::string& path, std::optional<std::string>& signature) {
  if (const auto stamp = signature ? FileStamp::of(path) : std::nullopt; signature && stamp && !stamp->is_recent)
    signature->append(path).append(stamp->text);
  else
    signature.reset();
}

// Any option may name a file, whose content then counts too.
void sign_options(CSLConstList options, std::optional<std::string>& signature) {
  for (CSLConstList option = options; signature && option != nullptr && *option != nullptr; ++option) {
    signature->append(*option) += '\n';
    const char* const value = CPLParseNameValue(*option, nullptr);
    if (value != nullptr && (STARTS_WITH(value, "/vsi") || FileStamp::of(value))) sign_file(value, signature);
  }
}

std::shared_ptr<const tables::UserTables> user_tables(CSLConstList options, std::optional<std::string>& signature) {
  std::vector<std::string> folders = tables::split_folder_list(CSLFetchNameValueDef(options, "TABLES", ""));
  for (std::string& folder : tables::split_folder_list(CPLGetConfigOption("METCODES_TABLES", "")))
    folders.push_back(std::move(folder));
  if (folders.empty()) return nullptr;
  // ecCodes' folders are full of symbolic links, which only the local file system follows safely.
  const tables::FileAccess local = tables::FileAccess::local(), virtual_access = virtual_files();
  const auto is_virtual = [](const std::string& path) { return path.starts_with("/vsi"); };
  std::map<std::string, std::vector<std::string>> files;
  for (const std::string& folder : folders) {
    files[folder] = (is_virtual(folder) ? virtual_access : local).list(folder);
    for (const std::string& path : files[folder]) sign_file(path, signature);
  }
  return std::make_shared<const tables::UserTables>(
      folders, tables::FileAccess{
                   [files = std::move(files)](const std::string& folder) { return files.at(folder); },
                   [=](const std::string& path) { return (is_virtual(path) ? virtual_access : local).read(path); }});
}

std::shared_ptr<const tables::StationList> station_list(CSLConstList options) {
  const std::string path = CSLFetchNameValueDef(options, "STATIONS", "");
  if (path.empty()) return nullptr;
  const tables::FileAccess files = path.starts_with("/vsi") ? virtual_files() : tables::FileAccess::local();
  return std::make_shared<const tables::StationList>(path, files.read(path));
}

// A stream, and some virtual files, have no time of their own.
Time modification_time(const std::string& path) {
  VSIStatBufL status{};
  const bool is_known = !path.starts_with("/vsistdin") && VSIStatL(path.c_str(), &status) == 0 && status.st_mtime > 0;
  return is_known ? status.st_mtime * kSecond : kNoTime;
}

std::vector<std::string> column_names(const char* list) {
  const CPLStringList words(CSLTokenizeString2(list, ", ", 0));
  std::vector<std::string> names;
  names.reserve(words.size());
  for (int index = 0; index < words.size(); ++index) names.emplace_back(words[index]);
  if (names.empty()) fail("COLUMNS names no column");
  return names;
}

}  // namespace

std::shared_ptr<const tables::UserTables> user_tables(CSLConstList options) {
  std::optional<std::string> no_signature;
  return user_tables(options, no_signature);
}

const char* const kOpenOptionList = R"(<OpenOptionList>
<Option name="LAYOUT" type="string-select" default="RELATIONAL" description="How subsets become layers; the configuration option METCODES_LAYOUT sets the default">
<Value>RELATIONAL</Value><Value>STANDARD</Value><Value>FLAT</Value><Value>VALUES</Value><Value>MESSAGES</Value></Option>
<Option name="COLUMNS" type="string" description="Column names, separated by commas: one layer with these from every template"/>
<Option name="CODES" type="string-select" default="FIGURES" description="Code figures and flag bits, or their meanings">
<Value>FIGURES</Value><Value>TEXT</Value></Option>
<Option name="MISSING" type="boolean" default="NO" description="With LAYOUT=VALUES, also give a row to each missing value"/>
<Option name="TABLES" type="string" description="Folders with more tables, separated by colons"/>
<Option name="STATIONS" type="string" description="A CSV file of station_id, latitude and longitude, for reports that have no position"/>
<Option name="MONTH" type="string" description="The year and month, such as 2024-03, for the layers metar_text and taf_text"/>
<Option name="STRICT" type="boolean" default="NO" description="A bad message is an error instead of a warning"/>
</OpenOptionList>)";

const char* const kReportOptionList = R"(<OpenOptionList>
<Option name="MONTH" type="string" description="The year and month of the reports, such as 2024-03"/>
<Option name="STATIONS" type="string" description="A CSV file of station_id, latitude and longitude, which comes before the built-in aerodromes"/>
<Option name="LAYOUT" type="string-select" default="RELATIONAL" description="Whether to list the reports' own layers, or surface; the configuration option METCODES_LAYOUT sets the default">
<Value>RELATIONAL</Value><Value>STANDARD</Value></Option>
<Option name="CODES" type="string-select" default="FIGURES" description="Code figures, or their meanings">
<Value>FIGURES</Value><Value>TEXT</Value></Option>
<Option name="STRICT" type="boolean" default="NO" description="A bad report is an error instead of a warning"/>
</OpenOptionList>)";

OpenOptions read_report_options(const std::string& path, CSLConstList options) {
  OpenOptions result{{.code = Code::metar,
                      .limits = configured_limits(),
                      .strict = CPLFetchBool(options, "STRICT", false),
                      .codes_as_text = choose(options, "CODES", {"FIGURES", "TEXT"}) == "TEXT",
                      .stations = station_list(options)}};
  if (const char* const month = CSLFetchNameValueDef(options, "MONTH", ""); *month != '\0')
    result.settings.dating.month = aviation::parse_month(month, "MONTH");
  else
    result.settings.dating.file_time = modification_time(path);
  choose(options, "LAYOUT", {"RELATIONAL", "STANDARD"});  // the others may only be the configured default
  result.lists_every_template = layout_name(options) != "STANDARD";
  if (CPLTestBool(CPLGetConfigOption("METCODES_REMEMBER", "YES"))) result.signature = "METAR ";
  sign_options(options, result.signature);
  return result;
}

OpenOptions read_options(Code code, CSLConstList options) {
  std::optional<std::string> signature;
  if (CPLTestBool(CPLGetConfigOption("METCODES_REMEMBER", "YES"))) signature.emplace();
  sign_options(options, signature);
  OpenOptions result{{code, user_tables(options, signature), configured_limits(), configured_threads(),
                      CPLFetchBool(options, "STRICT", false), choose(options, "CODES", {"FIGURES", "TEXT"}) == "TEXT"}};
  result.settings.stations = station_list(options);
  for (const char* name : {"MONTH", "STATIONS", "CODES", "STRICT"})
    if (const char* const value = CSLFetchNameValue(options, name))
      result.for_reports.push_back(concat(name, '=', value));
  const std::string_view layout = layout_name(options);
  const Limits& limits = result.settings.limits;
  if (signature)
    result.signature =
        concat(*signature, code_name(code), ' ', layout, ' ', result.settings.threads, ' ', limits.values_per_message,
               ' ', limits.nesting, ' ', limits.cache_bytes, ' ', limits.unpacked_bytes);
  if (const char* const columns = CSLFetchNameValue(options, "COLUMNS")) {
    if (layout != "RELATIONAL") fail("COLUMNS makes a layout of its own, and can't go with LAYOUT=", layout);
    result.layout = columns_layout(column_names(columns));
  } else if (layout == "VALUES") {
    result.layout = values_layout(CPLFetchBool(options, "MISSING", false), result.settings.codes_as_text);
  } else if (layout != "STANDARD") {
    result.lists_every_template = layout == "RELATIONAL";
    result.layout = layout == "FLAT" ? flat_layout() : layout == "MESSAGES" ? messages_layout() : relational_layout();
  }
  return result;
}

}  // namespace metcodes::driver
