#include "tables/user_tables.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "tables/readers/bufrdc.h"
#include "tables/readers/canadian.h"
#include "tables/readers/eccodes.h"
#include "tables/readers/opera.h"
#include "tables/readers/scope.h"
#include "tables/readers/wmo_csv.h"
#include "tables/table_set.h"
#include "tables/text.h"

namespace metcodes::tables {
namespace {

using Reader = void (*)(const std::string& path, std::string_view text, Definitions& into);

/// A path as its folder, and in lower case its name's stem and extension.
struct FileName {
  explicit FileName(const std::string& path) {
    const auto slash = path.rfind('/');
    if (slash != std::string::npos) folder = path.substr(0, slash);
    const std::string name = lower_case(path.substr(slash + 1));
    const auto dot = name.rfind('.');
    stem = name.substr(0, dot);
    if (dot != std::string::npos) extension = name.substr(dot + 1);
  }

  /// Such as the "._" files that macOS leaves beside others, and an open spreadsheet's lock file.
  bool is_hidden() const { return stem.empty() || stem[0] == '.' || stem[0] == '~'; }

  std::string folder, stem, extension;
};

Reader eccodes_reader(const FileName& name) {
  if (name.stem == "element" && name.extension == "table") return read_eccodes_elements;
  if (name.stem == "sequence" && name.extension == "def") return read_eccodes_sequences;
  const bool in_code_tables = FileName(name.folder).stem == "codetables";
  return in_code_tables && name.extension == "table" && all_digits(name.stem) ? read_eccodes_code_table : nullptr;
}

/// Whether a folder in ecCodes' tree is one that no message names: the link wmo/latest, or a copy below a version.
bool is_stray(const std::string& home, const std::string& root) {
  if (home.size() <= root.size()) return false;
  return home.ends_with("/wmo/latest") || Scope::of_eccodes_folder(FileName(home).folder) != Scope();
}

Reader bufrdc_reader(const FileName& name) {
  if (name.extension != "txt") return nullptr;
  const char table = name.stem[0];
  return table == 'b'   ? read_bufrdc_elements
         : table == 'c' ? read_bufrdc_code_tables
         : table == 'd' ? read_bufrdc_sequences
                        : nullptr;
}

struct OperaTable {
  Reader read = nullptr;
  std::vector<Scope> scopes;  ///< empty if the name is not one of OPERA's
};

OperaTable opera_table(const FileName& name) {
  const auto after = [&](std::string_view start) {
    return std::string_view(name.stem).substr(name.stem.starts_with(start) ? start.size() : name.stem.size());
  };
  for (const OperaTable& table :
       {OperaTable{read_opera_elements, Scope::of_opera_local_name(after("localtabb_"))},
        OperaTable{read_opera_sequences, Scope::of_opera_local_name(after("localtabd_"))},
        OperaTable{read_opera_master_elements, Scope::of_opera_master_name(after("bufrtabb_"))},
        OperaTable{read_opera_master_sequences, Scope::of_opera_master_name(after("bufrtabd_"))}}) {
    if (name.extension == "csv" && !table.scopes.empty()) return table;
  }
  return {};
}

/// A name that ends in _f is the French copy of a table, and is read only if no other is.
Reader canadian_reader(const FileName& name, const std::vector<std::string>& paths) {
  if (!name.extension.empty() && name.extension != "txt") return nullptr;
  const bool is_table_b = name.stem.starts_with("table_b_bufr") || name.stem.starts_with("tabloc_bufr");
  if (!is_table_b && !name.stem.starts_with("table_d_bufr")) return nullptr;
  const auto is_its_english = [&](const std::string& path) {
    const std::string stem = FileName(path).stem, plain = name.stem.substr(0, name.stem.size() - 2);
    return stem == plain || stem == plain + "_e";
  };
  if (name.stem.ends_with("_f") && std::ranges::any_of(paths, is_its_english)) return nullptr;
  return is_table_b ? read_canadian_elements : read_canadian_sequences;
}

bool may_be_csv(const FileName& name) {
  return name.extension == "csv" || name.extension == "tsv" || name.extension == "txt" || name.extension.empty();
}

}  // namespace

struct UserTables::Source {
  std::size_t folder_rank = 0;
  Scope scope;
  std::vector<std::pair<std::string, Reader>> files;
  std::shared_ptr<const Definitions> definitions;  ///< null until the files are read
  std::string error;                               ///< why they could not be
};

std::vector<std::string> split_folder_list(std::string_view list) {
  std::vector<std::string> folders;
  for (const auto part : split(list, ';')) {
    std::string folder;
    for (const auto piece : split(part, ':')) {
      // A URL keeps the colons after its scheme and before its port.
      const auto scheme = folder.find("://");
      const bool in_host = scheme != std::string::npos && folder.find('/', scheme + 3) == std::string::npos;
      if (!folder.empty() && (piece.starts_with("//") || (in_host && all_digits(piece.substr(0, piece.find('/')))))) {
        folder.append(":").append(piece);
        continue;
      }
      if (!folder.empty()) folders.push_back(folder);
      folder = piece;
    }
    if (!folder.empty()) folders.push_back(folder);
  }
  return folders;
}

UserTables::UserTables(const std::vector<std::string>& folders, FileAccess access) : access_(std::move(access)) {
  for (const auto& folder : folders) add_folder(folder);
}

UserTables::~UserTables() = default;

void UserTables::add_folder(const std::string& folder) {
  auto paths = access_.list(folder);
  std::sort(paths.begin(), paths.end());
  std::map<Scope, std::vector<std::pair<std::string, Reader>>> scoped;
  auto general = std::make_shared<Definitions>();
  bool has_general = false;
  const auto add = [&](const Scope& scope, const std::string& path, Reader read) {
    if (scope != Scope()) {
      scoped[scope].emplace_back(path, read);
      return;
    }
    read(path, plain_text(access_.read(path)), *general);
    has_general = true;
  };

  for (const auto& path : paths) {
    const FileName name(path);
    if (name.is_hidden()) continue;
    const Reader bufrdc = bufrdc_reader(name);
    if (const Reader eccodes = eccodes_reader(name)) {
      const std::string home = eccodes == read_eccodes_code_table ? FileName(name.folder).folder : name.folder;
      if (!is_stray(home, folder)) add(Scope::of_eccodes_folder(home), path, eccodes);
    } else if (const auto scope = Scope::of_bufrdc_digits(name.stem.substr(1)); scope && bufrdc) {
      add(*scope, path, bufrdc);
    } else if (const OperaTable opera = opera_table(name); opera.read) {
      for (const Scope& each : opera.scopes) add(each, path, opera.read);
    } else if (const Reader canadian = canadian_reader(name, paths)) {
      add(Scope::of_canadian_name(name.stem), path, canadian);
    } else if (may_be_csv(name)) {
      const std::string text = plain_text(access_.read(path));
      if (read_wmo_csv(path, text, *general)) {
        has_general = true;
      } else if (bufrdc && looks_like_bufrdc(text)) {
        add(Scope(), path, bufrdc);
      }
    }
  }

  if (!has_general && scoped.empty()) {
    throw TableError(folder + ": the folder has no BUFR or CREX tables in a layout that can be read: WMO's CSV files " +
                     "with their header rows, ecCodes' element.table and sequence.def, BUFRDC's B*.txt and D*.txt, " +
                     "OPERA's and Meteo-France's localtabb_CENTRE_VERSION.csv and localtabd_CENTRE_VERSION.csv, " +
                     "or the Canadian table_b_bufr and table_d_bufr");
  }
  const std::size_t rank = sources_.size();
  if (has_general) sources_.push_back(std::make_unique<Source>(Source{rank, Scope(), {}, general}));
  for (auto& [scope, files] : scoped) sources_.push_back(std::make_unique<Source>(Source{rank, scope, files}));
}

std::shared_ptr<const Definitions> UserTables::load(Source& source) const {
  const std::lock_guard lock(mutex_);
  if (!source.error.empty()) throw TableError(source.error);
  if (source.definitions) return source.definitions;
  auto definitions = std::make_shared<Definitions>();
  try {
    for (const auto& [path, read] : source.files) read(path, plain_text(access_.read(path)), *definitions);
  } catch (const TableError& error) {
    source.error = error.what();
    throw;
  }
  return source.definitions = definitions;
}

std::vector<UserTables::Layer> UserTables::layers_for(const TableId& id) const {
  using Fit = Scope::Fit;
  std::vector<Source*> found;
  for (const auto& source : sources_) {
    const Fit fit = source->scope.fit(id);
    // Past the compiled-in versions, the user's release is the best there is, also if it is not the one declared.
    const bool beyond_built_in = std::min(id.master_version, source->scope.master_version) > newest_master_version();
    if (fit < Fit::other_version || (fit == Fit::other_version && beyond_built_in)) found.push_back(source.get());
  }
  const auto strength = [&](const Source* source) {
    const Scope& scope = source->scope;
    const Fit fit = scope.fit(id);
    const bool general = fit >= Fit::local_part || scope.centre == Scope::kAny;
    return std::tuple(source->folder_rank, scope.fills_gaps, general, fit, -scope.crex_edition,
                      scope.master_version == Scope::kAny, std::abs(scope.master_version - id.master_version));
  };
  std::stable_sort(found.begin(), found.end(), [&](auto* a, auto* b) { return strength(a) < strength(b); });

  std::vector<Layer> layers;
  for (Source* source : found) {
    const Fit fit = source->scope.fit(id);
    layers.push_back({load(*source), fit <= Fit::other_subcentre, fit == Fit::local_part, source->scope.fills_gaps});
  }
  return layers;
}

}  // namespace metcodes::tables
