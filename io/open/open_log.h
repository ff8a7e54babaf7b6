#pragma once

#include <memory>
#include <string>

#include "core/base/progress.h"
#include "io/board/target.h"
#include "io/log/log.h"

namespace boresight {

/// The built-in flight.
inline constexpr const char* kDemoLog = "sim:demo";

/// The usual names of the files that openLog reads, for a file dialog.
inline constexpr const char* kLogFilePatterns =
    "*.bag *.active *.mcap *.db3 *.zstd *.ulg *.bin *.BIN *.csv *.tsv *.gz *.mp4 *.m4v *.mov *.mkv "
    "*.webm "
    "*.avi *.ts *.mts *.m2ts *.h264 *.264 *.h265 *.265 *.hevc";

/// Opens a log by its path, recognised by content, or a simulated one as "sim:SCENARIO".
[[nodiscard]] std::shared_ptr<const Log> openLog(const std::string& location,
                                                 const Progress& progress = {});

/// Opens several logs of one flight. A gyroscope's table and an accelerometer's become one log.
[[nodiscard]] std::vector<std::shared_ptr<const Log>> openLogs(std::vector<std::string> locations,
                                                               const Progress& progress);

/// Whether that file, or a ROS 2 bag's metadata.yaml, stands for a log rather than for settings.
[[nodiscard]] bool isLogFile(const std::filesystem::path& file);

/// The target that the log at that location shows, if it says so: in a target.yaml, or as a
/// scenario.
[[nodiscard]] std::optional<Target> targetOfLog(const std::string& location);

}  // namespace boresight
