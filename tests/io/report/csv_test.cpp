#include "io/report/csv.h"

#include "tests/support/files.h"

namespace boresight::test {
namespace {

TEST(Csv, TextStaysTextAndNumbersStayNumbers) {
  EXPECT_EQ(formatCsv({{"=cmd()", "a,\"b\"", "two\nlines"},
                       {{csvNumber(-1.5e-7), csvNumber(NAN), "-x"}}}),
            "'=cmd(),\"a,\"\"b\"\"\",\"two\nlines\"\n-1.5e-07,,'-x\n");
}

}  // namespace
}  // namespace boresight::test
