#include <cstring>
#include <fstream>
#include <sstream>

#include "files/readers.hpp"
#include "files/text.hpp"
#include "files/writers.hpp"
#include "test_support/graphs.hpp"
#include "test_support/matchers.hpp"

namespace terrace::testing {
namespace {

using files::parse_matrix;

/// The matrix as the writer spells it, without the start of the banner.
std::string canonical(const std::string& bytes, const files::Choices& choices = {}) {
  const files::StoredMatrix matrix = parse_matrix(bytes, {}, choices);
  return permuted_matrix_text(matrix, Permutation::identity(matrix.size))
      .substr(std::strlen("%%MatrixMarket matrix coordinate "));
}

std::string notes_of(const std::string& bytes) {
  std::string all;
  for (const std::string& note : parse_matrix(bytes).notes) all += note + "\n";
  return all;
}

MATCHER_P(is_refused_with, cause, "") {  // NOLINT(modernize-avoid-c-arrays): the cause may be a literal
  return ExplainMatchResult(
      fails_with<files::InputError>(cause), [&] { parse_matrix(arg); }, result_listener);
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t place = text.find(from); place != std::string::npos;
       place = text.find(from, place + to.size()))
    text.replace(place, from.size(), to);
  return text;
}

std::string market(const std::string& rest) {
  return "%%MatrixMarket matrix " + rest;
}

std::string utf16(const std::string& text, bool big_endian) {
  std::string wide;
  for (const char byte : text) wide += big_endian ? std::string{'\0', byte} : std::string{byte, '\0'};
  return wide;
}

constexpr const char* kExpected = "real symmetric\n3 3 4\n1 1 4\n3 1 -1.5\n2 2 250\n3 3 1e-100\n";
constexpr const char* kMarket =
    "%%MatrixMarket matrix coordinate real symmetric\n% a comment\n3 3 4\n1 1 4.0\n3 1 -1.5\n2 2 2.5e2\n3 3 "
    "1e-100\n";
constexpr const char* kHarwell =
    "A title                                                                 KEY\n"
    "             5             1             1             2             1\n"
    "RSA                        3             3             4             0\n"
    "(4I2)           (4I1)           (1P3D10.3)          (3E10.3)\n"
    "F                          1             0\n"
    " 1 3 4 5\n1323\n      40.0-1.500D+00  250000D0\n 1.000-100\n 1.0 1.0 1.0\n";
constexpr const char* kMetis = "% a comment\n4 2 011\n7 3 9\n7\n7 1 9 4 9\n7 3 9\n";

constexpr const char* kGeneral = "real general\n3 3 3\n1 1 4\n3 1 -1.5\n2 3 250\n";
constexpr const char* kTriplets = "1 1 4\n3 1 -1.5\n2 3 250\n";
constexpr const char* kOctave =
    "# Created by Octave\n# name: b\n# type: scalar\n7\n\n# name: A\n# type: sparse matrix\n# nnz: 3\n# "
    "rows: 3\n# columns: 3\n1 1 4\n3 1 -1.5\n2 3 250\n";
constexpr const char* kPetscRows =
    "A line of the program\nMat Object: 1 MPI process\n  type: seqaij\nrow 0: (0, 4.) \nrow 1: (2, 250.) "
    "\nrow 2: (0, -1.5) \n";
constexpr const char* kPetscScript =
    "%Mat Object: 1 MPI process\n%  type: seqaij\n% Size = 3 3 \n% Nonzeros = 3 \nzzz = zeros(4,3);\nzzz = "
    "[\n1 1 4\n2 3 250\n3 1 -1.5\n3 3 0\n];\n A = spconvert(zzz);\n";

TEST(TextFiles, ReadTheSameHoweverTheyWereSaved) {
  for (const std::string clean : {kMarket, kHarwell, kMetis, kTriplets, kOctave, kPetscRows, kPetscScript}) {
    const std::string expected = canonical(clean);
    for (const std::string& saved :
         {replaced(clean, "\n", "\r\n"), replaced(clean, "\n", "\r"), replaced(clean, "\n", "\n\n"),
          replaced(clean, "\n", " \t\n"), "\xEF\xBB\xBF" + clean, "\xFF\xFE" + utf16(clean, false),
          "\xFE\xFF" + utf16(clean, true), utf16(clean, false), files::lowercase(clean),
          "\n" + clean + "\n\n", clean.substr(0, clean.size() - 1)}) {
      EXPECT_EQ(canonical(saved), expected) << saved;
    }
  }
}

TEST(MatrixMarket, ReadsEverySpellingOfOneMatrix) {
  for (const char* rest :
       {"COORDINATE Real SYMMETRIC\n3\t3\t4\n 3 3 1D-100\n+1 3 -1.5\n% a\n2.0 2 +250.\n1e0 1 4 % b\n",
        "coordinate real symmetric\n3 3 5\n1 1 1\n3 1 -1.5\n2 2 250\n3 3 1e-100\n1 1 3\n",
        "coordinate real symmetric\n3 3 5\n1 1 4\n3 1 -1.5\n1 3 -1.5\n2 2 250\n3 3 1e-100\n",
        "coordinate double symmetric\n3 3 4\n0 0 4\n2 0 -1.5\n1 1 250\n2 2 1e-100\n",
        "array real symmetric\n3 3\n4\n0\n-1.5\n250\n0\n1e-100\n"}) {
    EXPECT_EQ(canonical(market(rest)), kExpected) << rest;
  }
  EXPECT_EQ(canonical(kMarket), kExpected);
}

TEST(MatrixMarket, ReadsEveryFieldAndSymmetry) {
  EXPECT_EQ(canonical(market("coordinate complex hermitian\n2 2 1\n1 2 3 4\n")),
            "complex hermitian\n2 2 1\n2 1 3 -4\n");
  EXPECT_EQ(canonical(market("coordinate integer skew-symmetric\n2 2 1\n1 2 3\n")),
            "integer skew-symmetric\n2 2 1\n2 1 -3\n");
  EXPECT_EQ(canonical(market("array real skew-symmetric\n3 3\n1\n2\n3\n")),
            "real skew-symmetric\n3 3 3\n2 1 1\n3 1 2\n3 2 3\n");
  EXPECT_EQ(canonical(market("array complex general\n2 2\n1 2\n0 0\n0 5\n0 0\n")),
            "complex general\n2 2 2\n1 1 1 2\n1 2 0 5\n");
  EXPECT_EQ(canonical(market("coordinate pattern general\n2 2 2\n1 2\n1 2\n")),
            "pattern general\n2 2 1\n1 2\n");
  EXPECT_EQ(canonical(market("coordinate real general\n0 0 0\n")), "real general\n0 0 0\n");
}

TEST(MatrixMarket, SaysWhatItDecided) {
  EXPECT_EQ(notes_of(kMarket), "");
  EXPECT_THAT(notes_of(market("coordinate pattern general\n2 2 1\n0 1\n")), HasSubstr("0-based"));
  EXPECT_THAT(notes_of(market("coordinate real general\n2 2 2\n1 1 1\n1 1 1\n")), HasSubstr("duplicate"));
  EXPECT_THAT(notes_of(market("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n")),
              HasSubstr("both triangles"));
}

TEST(MatrixMarket, NamesTheLineAndCauseOfAFault) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"coordinate real general\n2 3 0\n", "line 2: the matrix is not square"},
      {"coordinate real general\n2 2 2\n1 1 1.000\n", "line 3: the file is truncated"},
      {"coordinate real general\n2 2 1\n1 1 1\n2 2 1\n", "line 4: there are more entries"},
      {"coordinate real general\n2 2 1\n1 3 1\n", "line 3: index 3 is out of range"},
      {"coordinate real general\n2 2 2\n0 1 1\n2 2 1\n", "line 3: index 0 is out of range"},
      {"coordinate real general\n2 2 1\n1 1 1,5\n", "line 3: the value '1,5' has a comma"},
      {"coordinate real general\n2 2 1\n1 1\n", "line 3: the value is missing"},
      {"coordinate real general\n2 2 1\n1 1 1e999\n", "range of a double"},
      {"coordinate real general\n2 2 1\n1.5 1 1\n", "line 3: the row '1.5'"},
      {"coordinate real general\n2000 2000 1\n1.000 1 1\n", "line 3: the row '1.000'"},
      {"coordinate real general\n2 2 1\n1 1 1 2\n", "more fields"},
      {"coordinate integer general\n2 2 1\n1 1 1.5\n", "not whole"},
      {"coordinate real symmetric\n2 2 2\n1 2 1\n2 1 5\n", "(2, 1) and its mirror image disagree"},
      {"coordinate real skew-symmetric\n2 2 1\n1 1 1\n", "is not zero"},
      {"coordinate real banded\n2 2 0\n", "line 1: the banner's symmetry is 'banded'"},
      {"coordinate real general\n2 2 9000000000000000000\n", "line 2: the header claims"},
      {"array real general\n40000000 40000000\n", "line 2: the header claims"},
      {"coordinate real general\n3000000000 3000000000 0\n", "above the limit"}};
  for (const auto& [rest, cause] : faults) EXPECT_THAT(market(rest), is_refused_with(cause));
}

TEST(HarwellBoeing, FollowsFortransRulesForFields) {
  // A scale factor acts only without an exponent, a missing point is implied, and the D may be missing.
  EXPECT_EQ(canonical(kHarwell), kExpected);
  EXPECT_THAT(notes_of(kHarwell), HasSubstr("right-hand sides"));
  EXPECT_EQ(canonical("\n3 1 1 1\ncha 2 2 1 0\n(3I8) (3I8) (2(1X,E9.2))\n1 2 2\n2\n1.5 -2.5\n"),
            "complex hermitian\n2 2 1\n2 1 1.5 -2.5\n");
}

TEST(HarwellBoeing, NamesTheLineAndCauseOfAFault) {
  const std::string text = kHarwell;
  EXPECT_THAT(replaced(text, "RSA", "RSE"), is_refused_with("line 3: type 'rse' holds separate elements"));
  EXPECT_THAT(replaced(text, "(4I1)", "(4A1)"), is_refused_with("line 4: cannot read the Fortran format"));
  EXPECT_THAT(replaced(text, " 1 3 4 5", " 1 4 3 5"),
              is_refused_with("line 6: the column pointers decrease"));
  EXPECT_THAT(replaced(text, "1323", "1423"), is_refused_with("line 7: row index 4 is out of range"));
  EXPECT_THAT(replaced(text, "   4             0", "4000000000000 0"),
              is_refused_with("line 3: the header claims"));
  EXPECT_THAT(text.substr(0, text.find(" 1.000-100")), is_refused_with("line 8: the file is truncated"));
  EXPECT_THAT("t\n3 1 1 1\nrua 2 2 2 0\n(3I8) (3I8) (2E9.2)\n1 2 3\n1 2\n 1.50E+03 2.50",
              is_refused_with("middle of its last number"));
}

TEST(MetisGraph, ReadsWeightsAndIsolatedVertices) {
  const std::string expected = "pattern symmetric\n4 4 2\n3 1\n4 3\n";
  for (const char* text : {kMetis, "4 2\n3\n\n1 4\n% here too\n3\n",
                           "4 2 110 2\n1 5 5 3\n1 5 5\n1 5 5 1 4\n1 5 5 3", "4 2\n2\n\n0 3\n2\n"}) {
    EXPECT_EQ(canonical(text), expected) << text;
  }
  EXPECT_EQ(canonical("3 1\n2\n1\n"), "pattern symmetric\n3 3 1\n2 1\n");
}

TEST(MetisGraph, NamesTheLineAndCauseOfAFault) {
  EXPECT_THAT("3 1\n2\n\n1\n", is_refused_with("line 2: vertex 1 lists 2, which does not list it back"));
  EXPECT_THAT("3 2\n2    \n1\n\n",
              is_refused_with("line 1: the header claims 2 edges, but the file lists 1"));
  EXPECT_THAT("2 1 1\n2 5\n1\n", is_refused_with("line 3: an edge weight is missing"));
  EXPECT_THAT("40000000 1\n2\n1\n", is_refused_with("the file is truncated"));
  EXPECT_THAT("3 3 4\n1 1 4.0\n", is_refused_with("no %%MatrixMarket banner"));
}

TEST(MatrixMarket, ForgivesRoundingAndSaysSo) {
  const std::string mirrored =
      market("coordinate real symmetric\n3 3 6\n1 1 9\n2 2 9\n1 2 1.0000001\n2 1 1\n3 1 1e-17\n1 3 -2e-17\n");
  EXPECT_THAT(mirrored, is_refused_with("(3, 1) and its mirror image disagree"))
      << "row 3 has nothing that could have cancelled";
  const std::string rounded = replaced(mirrored, "2 2 9", "3 3 9");
  EXPECT_EQ(canonical(rounded), "real symmetric\n3 3 4\n1 1 9\n2 1 1\n3 1 1e-17\n3 3 9\n");
  EXPECT_THAT(notes_of(rounded), HasSubstr("rounding"));
  EXPECT_EQ(canonical(market("coordinate complex hermitian\n1 1 1\n1 1 5 1e-16\n")),
            "complex hermitian\n1 1 1\n1 1 5 0\n");
}

TEST(HarwellBoeing, ReadsSkipsAndGroups) {
  const auto file = [](const std::string& formats, const std::string& numbers) {
    return "t\n3 1 1 1\nrua 3 3 3 0\n" + formats + "\n" + numbers;
  };
  EXPECT_EQ(canonical(file("(1X,4I1) (1X,3I1) (2(E6.1,1X))", " 1334\n 132\n   4.0   -1.5\n 250.0\n")),
            kGeneral);
  EXPECT_EQ(
      canonical(file("(2X,2(I1)) (I1,I2,I1) (1P,2(1X,0P,E5.1),F3.0)", "  13\n34\n1 32\n   4.0  -1.5250\n")),
      kGeneral);
  EXPECT_THAT(file("(9999(9999I1)) (3I1) (3E6.1)", "1334\n"),
              is_refused_with("cannot read the Fortran format"));
}

TEST(Triplets, ComeInManySpellings) {
  for (const char* text : {kTriplets, kOctave, kPetscRows, kPetscScript, "3 3 3\n1 1 4\n3 1 -1.5\n2 3 250\n",
                           "% CHOLMOD\n3 3 3 0\n0 0 4\n2 0 -1.5\n1 2 250\n",
                           "row,column,value\n1,1,4\n3, 1, -1.5\n2,3,250\n,,\n", "1;1;4\n3;1;-1.5\n2;3;250\n",
                           "  1.0000000e+00 1.0000000e+00 4.0e+00\n3.0e0 1.0e0 -1.5\n2. 3. 250\n",
                           "3 3\n1 1 4\n3 1 -1.5\n2 3 250\n"}) {
    EXPECT_EQ(canonical(text), kGeneral) << text;
  }
  EXPECT_EQ(canonical("2 2 2 -1\n1 1 4\n2 1 5\n"), "real symmetric\n2 2 2\n1 1 4\n2 1 5\n");
  EXPECT_EQ(canonical("# an edge list\n0\t1\n2\t1\n1\t0\n"), "pattern symmetric\n3 3 2\n2 1\n3 2\n");
  for (const char* text :
       {"1 1 2.5 -3\n",
        "# name: A\n# type: sparse complex matrix\n# nnz: 1\n# rows: 1\n# columns: 1\n1 1 (2.5,-3)\n",
        "Mat Object:\nrow 0: (0, 2.5 - 3. i)\n"}) {
    EXPECT_EQ(canonical(text), "complex general\n1 1 1\n1 1 2.5 -3\n") << text;
  }
}

TEST(Triplets, SayWhatWasAssumedAndTakeAChoice) {
  const std::string triangle = "3 3\n2 3\n1 3\n1 2\n";
  EXPECT_THAT(notes_of(triangle), HasSubstr("read as a METIS graph, but could be"));
  EXPECT_EQ(canonical(triangle, {"triplets", {}, false, ""}),
            "pattern symmetric\n3 3 4\n2 1\n3 1\n3 2\n3 3\n");
  EXPECT_THAT(notes_of(kTriplets), HasSubstr("1-based, because none is 0; --index-base"));
  EXPECT_EQ(canonical("1 2\n", {"", 0, {}, ""}), "pattern symmetric\n3 3 1\n3 2\n");
  EXPECT_THAT("2 2 9\n1 1 4\n", is_refused_with("truncated after 1 entries; if not, say --size-line no"));
  EXPECT_EQ(canonical("2 2 9\n1 1 4\n", {"", {}, false, ""}), "real general\n2 2 2\n1 1 4\n2 2 9\n");
  EXPECT_THAT("1 1 4,5\n2 2 1,5\n", is_refused_with("has a comma"));
  EXPECT_THAT("n/a 1\n2 3\n3 4\n", is_refused_with("line 1: the row 'n/a'"));
  EXPECT_THAT("1 1 4,5\n2 2 1,5\n", is_refused_with("has a comma"));
  EXPECT_THAT("2 3 1\n1 1 4.5\n", is_refused_with("not square"));
  EXPECT_THAT(replaced(kOctave, "2 3 250\n", ""), is_refused_with("truncated"));
  EXPECT_THAT(replaced(kPetscRows, "row 2: (0, -1.5) \n", ""), is_refused_with("truncated or not square"));
}

TEST(Tables, AreReadByTheNamesOfTheirColumns) {
  for (const char* text :
       {",row,col,val\n0,0,0,4\n5,2,0,-1.5\n9,1,2,250\n",
        "\trow\tcol\tval\n0\t0\t0\t4\n1\t2\t0\t-1.5\n2\t1\t2\t250\n",
        "\"\",\"i\",\"j\",\"x\"\n\"1\",1,1,4\n\"2\",3,1,-1.5\n\"3\",2,3,250\n",
        "\"i\" \"j\" \"x\"\n\"1\" 1 1 4\n\"2\" 3 1 -1.5\n\"3\" 2 3 250\n",
        "col,row,val\n1,1,4\n1,3,-1.5\n3,2,250\n", "data;Row index;Column index\n4;1;1\n-1.5;3;1\n250;2;3\n",
        "# col_ind row_ind data\n1 1 4\n1 3 -1.5\n3 2 250\n",
        "Source,Target,Type,Weight,Year\n1,1,a b,4,1999\n3,1,c,-1.5,2001\n2,3,d,250,2002\n",
        "Unnamed: 0,u,v,w\n0,1,1,4\n1,3,1,-1.5\n2,2,3,250\n", "0,1,2\n0,0,4.0\n2,0,-1.5\n1,2,250.0\n",
        ",0,1,2\n0,0,0,4\n1,2,0,-1.5\n2,1,2,249\n3,1,2,1\n",
        "0,0,0,4\n1,2,0,-1.5\n2,1,2,249\n3,1,2,0.5\n4,1,2,0.5\n"}) {
    EXPECT_EQ(canonical(text), kGeneral) << text;
  }
  EXPECT_EQ(canonical("i,j,x\n1,1,(2.5-3e-1j)\n2,2,2i\n"), "complex general\n2 2 2\n1 1 2.5 -0.3\n2 2 0 2\n");
  EXPECT_EQ(canonical("0,1,2,3,4\n7,0,0,0,0\n" + replaced("zzzz", "z", "0,0,0,0,0\n")),
            "real general\n5 5 1\n1 1 7\n");
  EXPECT_EQ(canonical("imag,real,j,i\n-3,2.5,1,1\n"), "complex general\n1 1 1\n1 1 2.5 -3\n");
  EXPECT_EQ(canonical("4 1 1\n-1.5 1 3\n250 3 2\n", {"", {}, {}, "", {}, "value,col,row"}), kGeneral);
  EXPECT_EQ(canonical("val,col,row,\n4,1,1,0\n-1.5,1,3,1\n250,3,2,2\n"), kGeneral);
  EXPECT_THAT("col,row,val\n1,1\n1,2\n", is_refused_with("has 2 fields, but others have 3"));
  EXPECT_THAT("row,i,col\n1,1,1\n", is_refused_with("both 'row' and 'i' could be the row; --columns"));
}

TEST(Tables, TakeNoProseOrNumberedNamesForRoles) {
  for (const std::string names : {"Column1,Column2,Column3\n", "j,k,v\n", "id1,id2,weight\n"})
    EXPECT_EQ(canonical(names + replaced(kTriplets, " ", ",")), kGeneral) << names;
  EXPECT_EQ(canonical(replaced(kPetscRows, "A line of the program", "Copying from source to target")),
            kGeneral);
  EXPECT_THROW(parse_matrix("From Ann to Bob\nSee you at 5\n"), files::UnknownFormat);
}

TEST(Tables, DropOnlyPlainComments) {
  for (const std::string error : {"#REF!", "#N/A", "#DIV/0!", "#NAME?", "####"}) {
    EXPECT_THAT("source,target\n0,1\n" + error + ",2\n2,3\n", is_refused_with("line 3: the row '" + error));
    EXPECT_THAT("1,1,4\n2,2," + error + ",\n", is_refused_with("line 2: the value '" + error));
  }
  EXPECT_EQ(canonical("#NOTE!\n#### 3 by 3\n#2,2,7\n1,1,4 # Why?\n3,1,-1.5\n2,3,250\n"), kGeneral);
}

TEST(Tables, NameBothReadingsAndTheFlag) {
  const std::string numbered = "0,1,2\n0,0,4\n2,0,-1.5\n1,2,250\n";
  EXPECT_THAT(notes_of(numbered), HasSubstr("may be a header that numbers the columns; --header"));
  EXPECT_EQ(canonical(numbered, {"", {}, {}, "", true}), kGeneral);
  const std::string square = "4,0,0\n0,0,250\n1,0,0\n";
  EXPECT_THAT(notes_of(square), HasSubstr("may be a dense matrix; --input-format dense"));
  EXPECT_EQ(canonical(square, {"dense", {}, {}, ""}), replaced(kGeneral, "-1.5", "1"));
  EXPECT_THAT(notes_of("0,0,1\n1,0,2\n2,1,2\n3,2,3\n"), HasSubstr("--columns index,row,col"));
  for (const char* text : {"4 0 0\n0 0 250\n-1.5 0 0\n", ",0,1,2\n0,4.0,0,0\n1,0,0,250\n2,-1.5,0,0\n",
                           "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",4,0,0\n\"2\",0,0,250\n\"3\",-1.5,0,0\n"})
    EXPECT_EQ(canonical(text), kGeneral) << text;
}

TEST(Tables, ComeFromNetworkxOrWithoutACount) {
  EXPECT_EQ(canonical("0 1 {}\n1 2 {'colour': 'a # b'}\n"), "pattern symmetric\n3 3 2\n2 1\n3 2\n");
  EXPECT_EQ(canonical("0 1 {'age': 3, 'weight': np.float64(2.5)}\n1 2 {}\n"),
            "real symmetric\n3 3 2\n2 1 2.5\n3 2 1\n");
  EXPECT_EQ(canonical("0,1,{'weight': 2}\n1,0,{'weight': 3}\n"), "real general\n2 2 2\n2 1 3\n1 2 2\n");
  EXPECT_THAT("0 1 {}\n1 2 {'weight': 2.", is_refused_with("line 2: the dictionary is truncated"));
  for (const std::string size : {"4 4\n", "4\n"})
    EXPECT_EQ(canonical(size + kTriplets), replaced(kGeneral, "3 3 3", "4 4 3"));
}

std::string petsc_file(int index_size, const std::vector<std::int64_t>& indices,
                       const std::vector<double>& values) {
  std::string bytes;
  const auto put = [&](std::uint64_t bits, int size) {
    while (size-- > 0) bytes += static_cast<char>(bits >> (8 * size));
  };
  for (const std::int64_t index : indices) put(index, index_size);
  for (const double value : values) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    put(bits, sizeof bits);
  }
  return bytes;
}

TEST(PetscFiles, OfSbaijAreSymmetric) {
  const std::string expected = "real symmetric\n4 4 6\n1 1 4\n2 1 -1\n3 1 2\n2 2 4\n3 3 4\n4 4 4\n";
  const std::vector<std::int64_t> blocks{1211216, 4, 4, 7, 3, 2, 1, 1, 0, 1, 2, 0, 1, 2, 3};
  for (const double lower : {0.0, -1.0})
    EXPECT_EQ(canonical(petsc_file(4, blocks, {4, -1, 2, lower, 4, 4, 4})), expected);
  EXPECT_EQ(canonical("Mat Object:\n type: mpisbaij\nrow 0: (0, 4.) (1, -1.) (2, 2.)\nrow 1: (0, 0.) (1, "
                      "4.)\nrow 2: (2, 4.)\nrow 3: (3, 4.)\n"),
            expected);
  EXPECT_EQ(canonical(petsc_file(4, blocks, {4, -1, 2, 7, 4, 4, 4})).substr(0, 12), "real general");
  EXPECT_EQ(
      canonical(petsc_file(4, blocks, {4, -1, 2, 0, 4, 4, 4}), {"", {}, {}, "", {}, "", false}).substr(0, 12),
      "real general");
}

TEST(PetscBinary, ReadsBothWidthsAndTellsRealFromComplex) {
  for (const int width : {4, 8}) {
    const std::vector<std::int64_t> pattern{1211216, 2, 2, 2, 1, 1, 1, 0};
    const std::string vector = petsc_file(width, {1211214, 2}, {7, 7});
    for (const std::string& after : {std::string(), vector}) {
      EXPECT_EQ(canonical(petsc_file(width, pattern, {3, 4}) + after), "real general\n2 2 2\n2 1 4\n1 2 3\n");
      EXPECT_EQ(canonical(petsc_file(width, pattern, {3, 4, 5, 6}) + after),
                "complex general\n2 2 2\n2 1 5 6\n1 2 3 4\n");
    }
    EXPECT_THAT(notes_of(petsc_file(width, pattern, {3, 4})), HasSubstr("real doubles"));
    EXPECT_EQ(canonical(petsc_file(width, {1211216, 2, 2, -1}, {0, 3, 4, 0})),
              "real general\n2 2 2\n2 1 4\n1 2 3\n");
    EXPECT_THAT(petsc_file(width, pattern, {3, 4, 5}), is_refused_with("truncated"));
    EXPECT_THAT(petsc_file(width, pattern, {3}), is_refused_with("truncated"))
        << "half of the doubles are not floats";
    EXPECT_THAT(petsc_file(width, {1211216, 2, 2, 2000000000}, {}), is_refused_with("the header claims"));
    EXPECT_THAT(petsc_file(width, {1211216, 2, 2, 2, 1, 1, 1, 2}, {3, 4}),
                is_refused_with("column 2 is out of range"));
    EXPECT_THAT(vector, is_refused_with("not a matrix"));
    const std::string before =
        vector + petsc_file(width, {1211218, 1, 0}, {}) + petsc_file(width, {1211214, 1}, {7, 7});
    EXPECT_EQ(canonical(before + petsc_file(width, pattern, {3, 4})), "real general\n2 2 2\n2 1 4\n1 2 3\n");
  }
}

TEST(AnyFile, SaysWhatElseItIs) {
  EXPECT_THAT("", is_refused_with("empty"));
  EXPECT_THAT("<html>", is_refused_with("line 1: unknown format"));
  EXPECT_THAT("PK\x03\x04", is_refused_with("zip archive"));
  EXPECT_THAT(std::string("abc\n\0\0\0def", 10), is_refused_with("line 2: found a zero byte"));
  EXPECT_THAT("\x1f\x8b\x08", is_refused_with("gzip data are truncated"));
}

TEST(Writers, PermuteAndKeepEveryBit) {
  const Permutation order = Permutation::from_old_of_new({2, 0, 1});
  const std::string text =
      market("coordinate complex hermitian\n3 3 2\n3 1 0.1 4.9e-324\n2 2 1.7976931348623157e308 0\n");
  EXPECT_EQ(permuted_matrix_text(parse_matrix(text), order),
            market("coordinate complex hermitian\n3 3 2\n2 1 0.1 -5e-324\n3 3 1.7976931348623157e+308 0\n"));
  EXPECT_EQ(files::permutation_text(order), "3\n1\n2\n");
  EXPECT_THAT([] { canonical(market("coordinate integer general\n1 1 1\n1 1 9007199254740993\n")); },
              fails_with<std::runtime_error>("exactly"));
}

TEST(Collection, EveryFormatFileHasItsListedSize) {
  if (collection_files("formats").empty()) GTEST_SKIP() << "the matrix collection is absent";
  const std::string folder = TERRACE_MATRICES "/formats/";
  std::ifstream table(folder + "expected.tsv");
  int checked = 0;
  for (std::string line; std::getline(table, line);) {
    std::string name;
    std::size_t rows = 0;
    std::size_t columns = 0;
    std::size_t entries = 0;
    if (!(std::istringstream(line) >> name >> rows >> columns >> entries)) continue;
    ++checked;
    if (rows != columns) {
      EXPECT_THAT([&] { files::read_matrix(folder + name); }, fails_with<files::InputError>("not square"));
      continue;
    }
    const files::StoredMatrix matrix = files::read_matrix(folder + name);
    EXPECT_EQ(matrix.size, rows) << name;
    EXPECT_EQ(matrix.entries.size() * (matrix.format == "METIS graph" ? 2 : 1), entries) << name;
  }
  EXPECT_GT(checked, 20);
}

}  // namespace
}  // namespace terrace::testing
