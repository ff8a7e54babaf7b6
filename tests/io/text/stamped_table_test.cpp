#include "io/text/stamped_table.h"

#include <fmt/format.h>

#include "core/base/random.h"
#include "io/log/trajectory_file.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

struct ReadTable {
  std::string rows;
  Findings notices;
};

ReadTable readTable(const std::string& bytes) {
  Scratch scratch;
  ReadTable result;
  const StampedTable table(scratch.write("data.csv", bytes), {{{"a"}, {"b"}}}, result.notices);
  table.read(-kMaxTime, kMaxTime, [&](const StampedRow& row) {
    result.rows += fmt::format("{}:{};", row.time, fmt::join(row.values, ","));
  });
  return result;
}

std::string wide(const std::string& text) {
  std::string bytes = "\xFF\xFE";
  for (const char c : text) bytes += {c, '\0'};
  return bytes;
}

TEST(StampedTable, FilesAsPeopleSaveThemReadAlike) {
  const std::string clean = "#timestamp [ns],a,b\n1000,1.5,-2\n2000,3,4.25\n";
  for (const std::string& text : std::vector<std::string>{
           clean, "\xEF\xBB\xBF" + clean, wide(clean), "1000,1.5,-2\r\n2000,3,4.25",
           "1000,1.5,-2\r2000,3,4.25\r",
           "Flight 7\n\ntimestamp;a;b\n1000;1,5;-2\n;;\n2000;3;4,25\n",
           "B,Timestamp [us],A\n-2,1,1.5\n4.25,2,3\n",
           "time [s]\ta\tb\n1e-6\t1.5\t-2\n2e-6\t3\t4.25\n",
           "# t a b\n 1000  1.5 -2\n2000 3 4.25 \n",
           "\"timestamp\",\"a\",\"b\"\n\"1000\",\"1,5\",\"-2\"\n\"2000\",\"3\",\"4,25\"\n",
           "1000, 1.5, -2,\n2000, 3, 4.25,\n"}) {
    const ReadTable table = readTable(text);
    EXPECT_EQ(table.rows, "1000:1.5,-2;2000:3,4.25;") << text;
    EXPECT_TRUE(table.notices.empty()) << text;
  }
}

TEST(StampedTable, BadRowsAreSkippedCountedAndPlaced) {
  const ReadTable table = readTable(
      "#t "
      "[ms],a,b\n1,0,0\n2,nan,0\n3,0,0\n3,1,1\n4,0,0\n2,0,0\n5,0,0\n900,0,0\n6,0,0\n7,0,inf\n8,0,"
      "0\n9,0,0\n10,0,0\n11,0");
  EXPECT_EQ(table.rows, fmt::format("{}000000:0,0;",
                                    fmt::join(std::array{1, 3, 4, 5, 6, 8, 9, 10}, "000000:0,0;")));
  std::vector<std::string> found;
  for (const Finding& notice : table.notices)
    found.push_back(fmt::format("{}@{}x{}", notice.kind, notice.place.line, notice.count));
  EXPECT_THAT(found, ::testing::UnorderedElementsAre("bad_number@3x2", "duplicate_time@5x1",
                                                     "backward_time@7x1", "forward_time@9x1",
                                                     "short_row@15x1"));
}

TEST(StampedTable, StampsThatLeapAheadDoNotTakeTheRestWithThem) {
  std::string text;
  for (Nanoseconds i = 0; i < 200; ++i)
    text += fmt::format("{},0,0\n",
                        i * kMillisecond + ((i >= 50 && i < 55) || i == 199 ? 100 * kSecond : 0));
  const ReadTable table = readTable(text);
  EXPECT_EQ(std::ranges::count(table.rows, ';'), 194);
  EXPECT_THAT(table.notices.at(0).text(), AllOf(HasSubstr("data.csv:51:"), HasSubstr("5 more")));
}

TEST(StampedTable, ADamagedFirstRowIsNotTakenForATitle) {
  const ReadTable table = readTable("#timestamp,a,b\n#N/A,x,y\n2,0,0\n3,0,0\n");
  EXPECT_EQ(table.rows, "2:0,0;3:0,0;");
  EXPECT_EQ(table.notices.at(0).place.line, 2);
}

TEST(StampedTable, WhatCannotBeReadSafelyIsRefused) {
  EXPECT_THAT(errorOf([] { readTable("1.4E+18,0,0\n1.4E+18,1,0\n1.4E+18,2,0\n"); }),
              HasSubstr("rounded the timestamps"));
  EXPECT_THAT(errorOf([] { readTable("t,b,c\n1,2,3\n"); }),
              AllOf(HasSubstr("data.csv:1:"), HasSubstr("none is headed 'a'")));
}

TEST(StampedTable, AnyIntervalReadsAsAPartOfTheWhole) {
  Scratch scratch;
  Random random(9);
  std::string text;
  for (int i = 0; i < 3000; ++i)
    text += fmt::format("{},{}\n", random.uniform() < 0.02 ? 7 : i * kMillisecond, i);
  Findings notices;
  std::vector<Nanoseconds> all;
  const StampedTable table(scratch.write("data.csv", text), {{{"a"}}}, notices,
                           [&](const StampedRow& row) { all.push_back(row.time); });
  ASSERT_GT(all.size(), 2900);
  for (int trial = 0; trial < 30; ++trial) {
    const auto from = static_cast<Nanoseconds>(random.uniform(-1e7, 3e9));
    std::vector<Nanoseconds> part;
    table.read(from, from + 400 * kMillisecond,
               [&](const StampedRow& row) { part.push_back(row.time); });
    EXPECT_EQ(part, std::vector(std::ranges::lower_bound(all, from),
                                std::ranges::lower_bound(all, from + 400 * kMillisecond)));
  }
}

TEST(TrajectoryFile, EachFormatReadsBackAndIsRecognised) {
  Scratch scratch;
  Random random(10);
  Trajectory poses;
  for (Nanoseconds i = 0; i < 20; ++i)
    poses.push_back({1403636584763555584 + 50'000'001 * i, randomPose(random)});
  for (const TrajectoryFormat format :
       {TrajectoryFormat::kTum, TrajectoryFormat::kKitti, TrajectoryFormat::kEuroc}) {
    writeTrajectory(scratch / "with", poses, format);
    scratch.write("without", readText(scratch / "with").substr(trajectoryHeader(format).size()));
    for (const char* name : {"with", "without"}) {
      const TrajectoryFile file = readTrajectory(scratch / name);
      EXPECT_EQ(file.format, format);
      ASSERT_EQ(file.poses.size(), poses.size());
      EXPECT_LT(distance(file.poses[7].world_from_body, poses[7].world_from_body), 1e-7);
      EXPECT_EQ(file.poses[7].time,
                format == TrajectoryFormat::kKitti ? 7 * kSecond : poses[7].time);
    }
  }
  EXPECT_THAT(errorOf([&] { std::ignore = readTrajectory(scratch.write("none", "hello\n")); }),
              HasSubstr("no pose"));
}

}  // namespace
}  // namespace boresight::test
