#include "tests/support/flawed_logs.h"

#include "core/base/random.h"
#include "io/folders/euroc_writer.h"
#include "tests/support/flights.h"

namespace boresight::test {

void recordWithAirframe(const std::filesystem::path& folder) {
  const auto paint = [](Image& image, std::size_t /*camera*/, double /*time_s*/) {
    const Box box = kAirframeBox.intersected({0, 0, image.width, image.height});
    for (int y = box.y; y < box.bottom(); ++y) {
      for (int x = box.x; x < box.right(); ++x)
        image.row(y)[x] = static_cast<std::uint16_t>(30 + Random(x / 9, y / 9).bits() % 200);
    }
  };
  writeEurocLog(withFaults(smallScenario("mono", 10.0), {.image = paint})->log(), folder,
                Executor(0));
}

Rig recordWithWrongClock(const std::filesystem::path& folder) {
  Scenario scenario = smallScenario("mono", 8.0);
  scenario.rig = smallScenario("blackout", 8.0).rig;
  scenario.cameras.resize(2, scenario.cameras.front());
  writeEurocLog(*simulate(scenario), folder, Executor(0));
  for (Camera& camera : scenario.rig.cameras) camera.time_offset += 20 * kMillisecond;
  return scenario.rig;
}

}  // namespace boresight::test
