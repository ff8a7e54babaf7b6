#include "app/commands/calibrate.h"
#include "calib/inertial/imu_presentation.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace boresight {
namespace {

/// Stops glibc from returning freed memory to the system. Each round of a long solve frees and
/// reallocates hundreds of megabytes, and clearing new pages would cost a third of the time.
void keepFreedMemory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
#endif
}

}  // namespace

void addCalibrateImu(CLI::App& calibrate, Console& console) {
  const auto options = std::make_shared<CalibrateOptions>();
  const auto extras = std::make_shared<ImuOptions>();
  CLI::App& command = addCalibrateCommand(calibrate, "imu",
                                          "The cameras' poses and time offsets against the IMU, "
                                          "from a rig that is waved before a target",
                                          *options, console);
  addTargetOptions(command, *options);
  command.add_flag("--imu-intrinsics", extras->imu_intrinsics,
                   "Also find the IMU's scale and misalignment");
  command.add_flag("--refine-lenses", extras->lenses, "Also refine the cameras' lenses");
  command.callback([options, extras, &console] {
    keepFreedMemory();
    CalibrationInput input(*options, console);
    const Target target = input.target(*options);
    const Presentation result =
        presentImu(calibrateImu(input.log, target, input.choice, *extras,
                                Executor(options->flight.threads), input.progress),
                   input.previous);
    finishCalibration({CalibrationStep::kImu, result, result.apply ? 2U : 1U, target},
                      input.previous, input.opened, *options, console);
  });
}

}  // namespace boresight
