#include "calib/solver/solve.h"

#include <sstream>

#include <ceres/sized_cost_function.h>

#include "io/diagnostics/diagnostics.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

struct NeverFinite final : ceres::SizedCostFunction<1, 1> {
  bool Evaluate(const double* const* /*parameters*/, double* residuals,
                double** /*jacobians*/) const override {
    residuals[0] = NAN;
    return true;
  }
};

TEST(CeresSolve, ItsComplaintsAreDiagnosticsAndNeverReachTheTerminal) {
  std::ostringstream stream;
  const DiagnosticOutput output(stream);
  double unknown = 0.0;
  ceres::Problem problem;
  problem.AddResidualBlock(new NeverFinite, nullptr, &unknown);
  ::testing::internal::CaptureStderr();
  EXPECT_FALSE(solveWithCeres("Hopeless fit", {}, problem).IsSolutionUsable());
  EXPECT_EQ(::testing::internal::GetCapturedStderr(), "");
  EXPECT_THAT(stream.str(), AllOf(HasSubstr("[warning] Ceres, "), HasSubstr("Hopeless fit")));
}

}  // namespace
}  // namespace boresight::test
