#include "tests/support/projects.h"

#include "io/exchange/rig_templates.h"
#include "io/folders/euroc_writer.h"
#include "io/sim/simulated_log.h"

namespace boresight::test {
namespace {

Scenario beforeBoard(const Rig& rig, Waving waving, double duration_s) {
  Scenario scenario = makeScenario("chessboard");
  scenario.setRig(rig);
  scenario.show({}, waving);
  scenario.corner_noise_px = 0.1;
  scenario.duration_s = duration_s;
  return scenario;
}

}  // namespace

AirframeLogs::AirframeLogs(std::filesystem::path folder, double focal_px)
    : folder_(std::move(folder)), truth_(rigFromTemplate("stereo")) {
  for (Camera& camera : truth_.cameras) {
    std::vector<double> parameters = camera.lens.value().parameters();
    parameters[0] = parameters[1] = focal_px;
    camera.lens = Lens(camera.lens.value().model(), parameters);
    camera.time_offset = 4 * kMillisecond;
  }
}

std::string AirframeLogs::write(const Scenario& scenario, const char* name) const {
  const std::filesystem::path log = folder_ / name;
  writeEurocLog(*simulate(scenario), log, Executor(0), {},
                scenario.poster ? std::optional(scenario.poster->target) : std::nullopt);
  for (const char* sensor : {"cam0", "cam1", "imu0"}) remove(log / "mav0" / sensor / "sensor.yaml");
  return log;
}

std::string AirframeLogs::cameras() const {
  Scenario scenario = beforeBoard(truth_, Waving::kSlow, 100.0);
  for (CameraBehaviour& camera : scenario.cameras) camera.rate_hz = 0.4;
  const std::string log = write(scenario, "slow board");
  std::filesystem::remove_all(log + "/mav0/imu0");
  return log;
}

std::string AirframeLogs::imu() const {
  Scenario scenario = beforeBoard(truth_, makeScenario("imu-thermal").poster.value().waving, 30.0);
  for (CameraBehaviour& camera : scenario.cameras) camera.rate_hz = 10.0;
  return write(scenario, "brisk board");
}

std::string AirframeLogs::rest() const {
  Scenario scenario = makeScenario("imu-rest");
  scenario.duration_s = 60.0;
  scenario.rig.imu.value().rate_hz = 100.0;
  return write(scenario, "at rest") + "/mav0/imu0/data.csv";
}

std::string AirframeLogs::flight() const {
  Scenario scenario = makeScenario("stereo");
  scenario.setRig(truth_);
  scenario.duration_s = 2.0;
  for (CameraBehaviour& camera : scenario.cameras) camera.rate_hz = 10.0;
  return write(scenario, "flight");
}

}  // namespace boresight::test
