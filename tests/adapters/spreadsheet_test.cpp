#include <gmock/gmock.h>

#include "files/input_error.hpp"
#include "files/readers.hpp"

namespace terrace::testing {
namespace {

using Triplets = std::vector<std::tuple<Vertex, Vertex, double>>;

Triplets read_sheet(const std::string& text, const files::Choices& choices = {}) {
  Triplets triplets;
  for (const files::Entry& entry : files::parse_matrix(text, {}, choices).entries)
    triplets.emplace_back(entry.row, entry.column, entry.value.real());
  return triplets;
}

auto says(const char* cause) {
  return ::testing::ThrowsMessage<files::InputError>(::testing::HasSubstr(cause));
}

files::Choices with_decimal(const char* mark) {
  files::Choices choices;
  choices.decimal = mark;
  return choices;
}

/// `table` has | between its cells, and ~ for the decimal mark.
std::string saved(std::string table, char separator, char decimal_mark) {
  std::string text;
  while (!table.empty()) {
    const std::size_t end = table.find_first_of("|\n");
    std::string cell = table.substr(0, end);
    std::replace(cell.begin(), cell.end(), '~', decimal_mark);
    text += (cell.find(separator) == std::string::npos ? cell : '"' + cell + '"') +
            (table[end] == '|' ? separator : '\n');
    table.erase(0, end + 1);
  }
  return text;
}

void expect_same_in_every_country(const std::string& table, const Triplets& expected) {
  for (const char separator : {',', ';', '\t'}) {
    for (const char decimal_mark : {'.', ','}) {
      for (const std::string& start : {std::string(), std::string("sep=") + separator + "\n"}) {
        const std::string text = start + saved(table, separator, decimal_mark);
        SCOPED_TRACE(text);
        EXPECT_EQ(read_sheet(text), expected);
      }
    }
  }
}

TEST(Spreadsheet, TitlesUnitsAndDecimalCommasChangeNoTriplet) {
  const std::string entries = "1|1|4~5\n2|1|-1~25\n1|2|-1~25\n2|2|1~5E+03\n3|3|1250~125\n";
  for (const char* title :
       {"", "Stiffness of the frame\n\n", "Frame 3, load case 2||\nExported|2024|\n||\n"}) {
    for (const char* header :
         {"row|col|value\n", "row|col|value\n-|-|N/m\n", "Zeile|Spalte|Wert, real\n||[kN/m]\n"})
      expect_same_in_every_country(title + (header + entries), read_sheet(saved(entries, ' ', '.')));
  }
  expect_same_in_every_country("Stiffness\n" + entries, read_sheet(saved(entries, ' ', '.')));
}

TEST(Spreadsheet, BlankCellsOfADenseMatrixAreZeros) {
  const Triplets expected{{1, 0, -1.25}, {0, 1, -1.25}, {1, 1, 4.5}, {2, 2, 2},
                          {4, 2, 7},     {3, 3, 1},     {2, 4, 7}};
  for (const char* table :
       {"|-1~25|||\n-1~25|4~5|||\n||2||7\n|||1|\n||7||\n", "|-1~25\n-1~25|4~5\n||2||7\n|||1\n||7\n",
        "|-1~25|0|0|0\n-1~25|4~5|0|0|0\n0|0|2|0|7\n0|0|0|1|0\n0|0|7|0|0\n",
        "|a|b|c|d|e\na||-1~25|||\nb|-1~25|4~5|||\nc|||2||7\nd||||1|\ne|||7||\n",
        "Frame|||||\n|1|2|3|4|5\n1||-1~25|||\n2|-1~25|4~5|||\n3|||2||7\n4||||1|\n5|||7||\n"})
    expect_same_in_every_country(table, expected);
}

TEST(Spreadsheet, WhatCanBeReadTwoWaysNamesTheFlagThatSettlesIt) {
  const std::string thousands = "row,col,value\n1,1,\"1,250\"\n2,2,3\n";
  EXPECT_THAT([&] { read_sheet(thousands); }, says("--decimal comma or --decimal point"));
  EXPECT_EQ(read_sheet(thousands, with_decimal("comma")), Triplets({{0, 0, 1.25}, {1, 1, 3}}));
  EXPECT_EQ(read_sheet(thousands, with_decimal("point")), Triplets({{0, 0, 1250}, {1, 1, 3}}));
  EXPECT_EQ(read_sheet("row;col;value\n1;1;1.250.000,5\n2;2;1 250\n"),
            Triplets({{0, 0, 1250000.5}, {1, 1, 1250}}));
  EXPECT_THAT([&] { read_sheet("row;col;value\n1;1;1,5\n2;2;2.5\n"); }, says("has a decimal point"));

  const std::string corner = ",0.5,1.5\n0.5,4.5,1\n1.5,1,4.5\n";
  EXPECT_THAT([&] { read_sheet(corner); }, says("--header yes or --header no"));
  files::Choices choices;
  for (const bool has_header : {true, false}) {
    choices.has_header = has_header;
    EXPECT_EQ(read_sheet(corner, choices).size(), has_header ? 4 : 8);
  }
}

TEST(Spreadsheet, ADamagedEntryIsNoRowOfUnitsAndNoZero) {
  EXPECT_THAT([] { read_sheet("row,col,value\n1,1,\n2,1,1\n2,2,4\n"); },
              says("line 2: the value is missing"));
  EXPECT_THAT([] { read_sheet("n/a,0,0,0,0\n0,1,0,0,0\n0,0,1,0,0\n0,0,0,1,0\n0,0,0,0,1\n"); },
              says("line 1: the value 'n/a'"));
  for (const char* text : {"row,col,value\n1,1,n/a\n2,1,1\n2,2,4\n3,3,4\n",
                           "row,col,value\n#REF!,#REF!,#REF!\n2,1,1\n2,2,4\n", "1,1,4\n2,1,\n2,2,4\n"})
    EXPECT_THROW(read_sheet(text), files::InputError) << text;
}

}  // namespace
}  // namespace terrace::testing
