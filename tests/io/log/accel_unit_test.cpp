#include "io/log/accel_unit.h"

#include "core/rig/rig.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

/// A flight in which two thirds of the time are spent in turns of 1.4 g.
std::vector<ImuSample> turningFlight(double one_g) {
  std::vector<ImuSample> samples(900);
  for (std::size_t i = 0; i < samples.size(); ++i)
    samples[i].accel = (i < 300 ? 1.0 : 1.4) * one_g * Vector3d(0.6, 0.0, 0.8);
  return samples;
}

TEST(AccelUnit, HardManoeuvresAreNoFault) {
  EXPECT_FALSE(findAccelUnitFault(turningFlight(kGravity)));
  EXPECT_FALSE(findAccelUnitFault({}));
}

TEST(AccelUnit, EachUsualUnitIsNamedAndConverted) {
  for (const auto& [unit, one_g] :
       {std::pair("in g.", 1.0), {"milli-g", 1000.0}, {"mm/s²", 9810.0}, {"ft/s²", 32.17}}) {
    const AccelUnitFault fault = findAccelUnitFault(turningFlight(one_g)).value();
    EXPECT_THAT(fault.finding.message, HasSubstr(unit));
    EXPECT_NEAR(fault.to_m_s2_factor * one_g, 9.81, 0.01);
    Rig rig;
    rig.imu.emplace();
    fault.finding.fix.value().apply(rig);
    EXPECT_NEAR(rig.imu.value().correction.value().accel_matrix(2, 2) * one_g, 9.81, 0.01);
  }
}

TEST(AccelUnit, ReadingsOfNoKnownUnitGetNoFix) {
  for (const double one_g : {0.0, 0.2, 4096.0}) {
    const AccelUnitFault fault = findAccelUnitFault(turningFlight(one_g)).value();
    EXPECT_EQ(fault.finding.severity, Severity::kError);
    EXPECT_FALSE(fault.finding.fix);
  }
}

}  // namespace
}  // namespace boresight::test
