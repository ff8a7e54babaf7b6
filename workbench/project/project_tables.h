#pragma once

#include "io/report/json.h"
#include "workbench/project/project.h"

// A project as people and scripts read it, in the window and in a terminal alike.
namespace boresight {

/// "Measured in the IMU step from waved.bag, 2024-05-01 14:30".
[[nodiscard]] std::string describeSource(const RigVersion& version, const std::string& key);

/// Each of the rig's values with its source.
[[nodiscard]] Table sourcesTable(const RigVersion& version);
/// The present version, and then the earlier ones from the newest.
[[nodiscard]] std::vector<const RigVersion*> versionsOf(const Project& project);
[[nodiscard]] Table versionsTable(const Project& project);
/// A row for each recording, in the project's order. Flights have their figures and their settings.
[[nodiscard]] Table recordingsTable(const Project& project);
[[nodiscard]] Table resultsTable(const Project& project);
[[nodiscard]] Table pinsTable(const Project& project);

[[nodiscard]] Json toJson(const Project& project);

}  // namespace boresight
