#include "tables/user_tables.h"

#include <gmock/gmock.h>

#include <filesystem>
#include <thread>

#include "tests/tables/memory_folder.h"

namespace metcodes::tables {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;
using Files = std::map<std::string, std::string>;

constexpr Descriptor kLocal(0, 12, 200), kSequence(3, 1, 200);
const std::string kHeader = "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits\n";

Definitions read(const Files& files) {
  return *UserTables({"t"}, memory_files(files)).layers_for({}).at(0).definitions;
}

std::string error_of(const Files& files) {
  try {
    read(files);
  } catch (const TableError& error) {
    return error.what();
  }
  return "no error";
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string utf16(const std::string& latin1, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : latin1) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

std::string eccodes_element(int width) { return "012200|soilHeat|double|SOIL HEAT|K|1|0|" + std::to_string(width); }

std::string bufrdc_element(int width) {
  return " 012200 SOIL HEAT" + std::string(56, ' ') + "M/S" + std::string(24, ' ') + "1       - 4000  " +
         std::to_string(width) + " KT" + std::string(24, ' ') + "2         5\n";
}

/// Each layer's width of kLocal, with "v" if it names its version and "l" if only its local part applies.
std::vector<std::string> widths(const UserTables& tables, const TableId& id) {
  std::vector<std::string> result;
  for (const auto& layer : tables.layers_for(id)) {
    result.push_back(std::to_string(layer.definitions->element(kLocal).value().width) +
                     (layer.names_its_version ? "v" : "") + (layer.local_only ? "l" : ""));
  }
  return result;
}

TEST(WmoCsv, ATableFromASpreadsheetReadsLikeACleanOne) {
  const std::string clean = kHeader + "012200,\"Temp\u00E9rature du sol\",K,2,-1024,16\n";
  const std::string latin1 = replaced(clean, "\u00E9", "\xE9");
  for (const std::string& text :
       {clean, "\xEF\xBB\xBF" + clean, latin1, utf16(latin1, false), utf16(replaced(latin1, ",", "\t"), true),
        "sep=;\n" + replaced(clean, ",", ";"), "Our \"table\n,,\n" + clean + ",,,,,\n\n", replaced(clean, "\n", "\r\n"),
        replaced(clean, "\n", "\r"), replaced(clean, "012200", "12200"), replaced(clean, "012200", "=\"012200\""),
        replaced(clean, ",", " , "), replaced(clean, "-1024", "\u22121024.0"), clean + clean,
        clean + "# Check this!\n#012201,\u041F\u043E\n"}) {
    const Definitions definitions = read({{"t/any name.CSV", text}});
    const Element element = definitions.element(kLocal).value();
    EXPECT_EQ(element.name, "Temp\u00E9rature du sol") << text;
    EXPECT_EQ(std::tuple(element.unit, element.scale, element.reference, element.width), std::tuple("K", 2, -1024, 16));
  }
}

TEST(WmoCsv, AnyScriptIsReadFromUtf8) {
  const std::string soil = "\u041F\u043E\u0447\u0432\u0430";
  EXPECT_EQ(read({{"t/b.csv", kHeader + "012200," + soil + ",K,0,0,8"}}).element(kLocal).value().name, soil);
}

TEST(WmoCsv, KeepsBufrAndCrexSequencesApartAndCountsDeprecatedRows) {
  const std::string bufr = "FXY1,FXY2,Status\n301200,1001,Deprecated\n,12200,Operational\n";
  const auto tables = read({{"t/a.csv", bufr}, {"t/copy/a.txt", bufr}, {"t/b.csv", "FXY1,FXY2\nD01200,R01000\n"}});
  EXPECT_THAT(tables.sequences.at(kSequence), ElementsAre(Descriptor(1001), kLocal));
  EXPECT_THAT(tables.crex_sequences.at(kSequence), ElementsAre(Descriptor(101000)));
}

TEST(WmoCsv, ReadsMeaningsButNotHeadingsOrReservedFigures) {
  const auto tables = read({{"t/a.csv",
                             "FXY,CodeFigure,EntryName_en\n12200,,Heading\n12200,01,\"Dry,\n\"\"hot\"\"\"\n"
                             "12200,2,Reserved\n12200,3-6,Reserved\n12200,All 4,Missing value\n"}});
  EXPECT_THAT(tables.meanings.at(kLocal), ElementsAre(Pair(1, "Dry, \"hot\"")));
}

TEST(UserTables, AnErrorNamesTheFileTheLineAndTheCause) {
  const std::tuple<const char*, std::string, const char*> cases[] = {
      {"t/b.csv", kHeader + "\n012200,A,K,0,-1.07E+09,31", "line 3: the reference value is \"-1.07E+09\""},
      {"t/b.csv", kHeader + "012200,A,K,0,1.000,31", "line 2: the reference value is \"1.000\""},
      {"t/b.csv", kHeader + "012200,A,K,0,0,0", "line 2: element 0 12 200 has the width 0"},
      {"t/b.csv", kHeader + "012200,A,K,0,-1,024,8", "line 2: the row has more cells"},
      {"t/b.csv", kHeader + "012200,\"A,K,0,0,8\n", "line 2: a quotation mark is never closed"},
      {"t/b.csv", kHeader + "012200,A,K,0,0,8\n012200,A,K,0,0,9", "line 3: element 0 12 200 is also in this folder"},
      {"t/b.csv", "FXY,ElementName_en,BUFR_Scale\n", "line 1: the header has no column BUFR_Unit"},
      {"t/b.csv", kHeader + "012200,A,,0,0,8", "line 2: the unit is empty"},
      {"t/b.csv", kHeader + "012200,\xCF\xEE\xF7\xE2\xE0,K,0,0,8", "line 2: the text is neither UTF-8 nor Western"},
      {"t/d.csv", "FXY1,FXY2\n301200,001001\n#REF!,001002\n", "line 3: \"#REF!\" is not a descriptor"},
      {"t/d.csv", "FXY1,FXY2\n301200,001001\n#N/A,001002\n", "line 3: \"#N/A\" is not a descriptor"},
      {"t/d.csv", "FXY1,FXY2\n001001,001002\n", "line 2: \"001001\" is not a sequence"},
      {"t/element.table", "#code\n012200|a|long\n", "line 2: expected code|key"},
      {"t/sequence.def", "\"301200\" = [ 001001,\n 001002", "line 2: the file ends before the ]"},
      {"t/D.txt", " 301200  2 001001\n 301201  1 001001\n", "line 2: sequence 3 01 200 has fewer members"},
      {"t/D.txt", " 301200  1 001001\n           001002\n", "line 2: a member stands beyond the count"},
      {"t/B.txt", " 012200 SOIL HEAT K 1 0 12\n", "line 1: the scale in columns"}};
  for (const auto& [path, text, cause] : cases) {
    EXPECT_THAT(error_of({{path, text}}), HasSubstr(path + std::string(": ") + cause));
  }
  EXPECT_THAT(error_of({{"t/CHANGES.txt", "Nothing new"}}), HasSubstr("t: the folder has no BUFR or CREX tables"));
  EXPECT_THROW(UserTables({METCODES_TESTS_DIR "/no such folder"}), TableError);
}

TEST(Eccodes, ReadsElementsSequencesAndCodeTables) {
  const auto tables = read({{"t/element.table", eccodes_element(12) + "|C|1|3"},
                            {"t/sequence.def", "# ours\n\"301200\" = [ 001001,\n  012200 ]\n"},
                            {"t/codetables/12200.table", "1 1 VERY  DRY\n7 7 MISSING VALUE\n"}});
  const Element element = tables.element(kLocal).value();
  EXPECT_EQ(std::tuple(element.key, element.name, element.crex_width), std::tuple("soil_heat", "Soil heat", 3));
  EXPECT_THAT(tables.sequences.at(kSequence), ElementsAre(Descriptor(1001), kLocal));
  EXPECT_THAT(tables.meanings.at(kLocal), ElementsAre(Pair(1, "VERY DRY")));
}

TEST(Eccodes, ThePathSaysWhichMessagesATableIsFor) {
  const UserTables tables({"t"}, memory_files({{"t/wmo/13/element.table", eccodes_element(13)},
                                               {"t/wmo/14/element.table", "broken"},
                                               {"t/wmo/90/element.table", eccodes_element(90)},
                                               {"t/wmo/latest/element.table", eccodes_element(90)},
                                               {"t/local/2/98/0/element.table", eccodes_element(20)},
                                               {"t/local/2/98/7/element.table", eccodes_element(27)}}));
  EXPECT_THAT(widths(tables, {false, 13, 98, 7, 2}), ElementsAre("27v", "20v", "13v"));
  EXPECT_THAT(widths(tables, {false, 13, 78, 0, 2}), ElementsAre("13v"));
  EXPECT_THAT(widths(tables, {false, 12, 98, 0, 1}), ElementsAre());
  EXPECT_THAT(widths(tables, {false, 91}), ElementsAre("90"));
  EXPECT_THROW(tables.layers_for({false, 14}), TableError);
}

TEST(Bufrdc, ReadsElementsSequencesAndCodeTables) {
  const auto tables = read({{"t/b_ours.TXT", bufrdc_element(17)},
                            {"t/d_ours.txt", " 301200  2 001001\n           012200\n D01200  1 B12200\n"},
                            {"t/C_ours.txt",
                             "012200 0002 00000000 02 VERY\n                        DRY\n"
                             "            00000001 01 WET\n"}});
  const Element element = tables.element(kLocal).value();
  EXPECT_EQ(std::tuple(element.key, element.unit, element.scale, element.reference, element.width),
            std::tuple("soil_heat", "m/s", 1, -4000, 17));
  EXPECT_EQ(std::tuple(element.crex_unit, element.crex_scale, element.crex_width), std::tuple("kt", 2, 5));
  EXPECT_THAT(tables.sequences.at(kSequence), ElementsAre(Descriptor(1001), kLocal));
  EXPECT_THAT(tables.crex_sequences.at(kSequence), ElementsAre(kLocal));
  EXPECT_THAT(tables.meanings.at(kLocal), ElementsAre(Pair(0, "VERY DRY"), Pair(1, "WET")));
}

TEST(Bufrdc, TheNameSaysWhichMessagesATableIsFor) {
  const UserTables tables({"t"}, memory_files({{"t/B0000000000000013000.TXT", bufrdc_element(13)},
                                               {"t/B0000000000098013001.txt", bufrdc_element(21)},
                                               {"t/B000000000780602.txt", bufrdc_element(22)},
                                               {"t/B0100000000000013000.txt", bufrdc_element(23)},
                                               {"t/B000103.txt", bufrdc_element(24)}}));
  EXPECT_THAT(widths(tables, {false, 13, 98, 0, 1}), ElementsAre("21v", "13v"));
  EXPECT_THAT(widths(tables, {false, 20, 98, 0, 1}), ElementsAre("21l"));
  EXPECT_THAT(widths(tables, {false, 6, 78, 0, 2}), ElementsAre("22v"));
  EXPECT_THAT(widths(tables, {false, 3}), ElementsAre());
  EXPECT_THAT(widths(tables, {true, 3}), ElementsAre("24v"));
}

TEST(UserTables, EarlierFoldersWin) {
  const Files files = {{"a/wmo/13/element.table", eccodes_element(13)}, {"b/element.table", eccodes_element(14)}};
  EXPECT_THAT(widths(UserTables({"b", "a"}, memory_files(files)), {false, 13}), ElementsAre("14", "13v"));
}

TEST(UserTables, AListIsSplitAtColonsAndSemicolonsButNotInsideAUrl) {
  EXPECT_THAT(split_folder_list("a b:/c;;/vsicurl/http://localhost:80/t:d:"),
              ElementsAre("a b", "/c", "/vsicurl/http://localhost:80/t", "d"));
}

TEST(UserTables, TwoThreadsShareOneReadingOfATable) {
  const UserTables tables({"t"}, memory_files({{"t/wmo/13/element.table", eccodes_element(13)}}));
  std::vector<UserTables::Layer> theirs;
  std::thread other([&] { theirs = tables.layers_for({false, 13}); });
  const auto ours = tables.layers_for({false, 13});
  other.join();
  EXPECT_EQ(ours.at(0).definitions, theirs.at(0).definitions);
}

TEST(UserTables, ReadsWholeReleases) {
  int releases = 0;
  for (const std::string folder :
       {METCODES_TESTS_DIR "/../../shared/wmo-tables", "/usr/share/wreport", "/usr/share/eccodes/definitions/bufr"}) {
    if (!std::filesystem::exists(folder)) continue;
    const auto layers = UserTables({folder}).layers_for({false, 24});
    const Definitions& tables = *layers.at(0).definitions;
    const Element latitude = tables.element(Descriptor(5001)).value();
    EXPECT_EQ(std::tuple(latitude.unit, latitude.scale, latitude.reference, latitude.width),
              std::tuple("deg", 5, -9'000'000, 25));
    EXPECT_THAT(tables.sequences.at(Descriptor(301021)), ElementsAre(Descriptor(5001), Descriptor(6001)));
    ++releases;
  }
  if (releases == 0) GTEST_SKIP() << "no release is installed";
}

}  // namespace
}  // namespace metcodes::tables
