#pragma once

#include <optional>
#include <string>

#include "workbench/project/flight_options.h"

// The window's entry point. This header is free of Qt, so that the command line can include it.
namespace boresight::ui {

enum class Page : std::uint8_t { kRig, kCalibrate, kOverlap, kReplay, kExport, kStart };
inline constexpr EnumNames<Page, 6> kPageNames{
    {"rig", "calibrate", "overlap", "replay", "export", "start"}};

struct LaunchOptions {
  /// Its log may also be a project or a file of settings. If it names nothing, the last project is
  /// opened.
  FlightOptions flight;
  std::optional<Page> page;    ///< Instead of the one that suits what is opened.
  std::optional<double> at_s;  ///< Pause there instead of playing.
  std::optional<bool> dark;    ///< Instead of the theme last chosen.
  /// If given, save the window there once all work is done, and close it.
  std::string screenshot;
  bool verbose = false;  ///< The log file takes the debug lines too.
};

/// Returns when the window is closed. Throws if there is no display, or a screenshot fails.
void runWindow(const LaunchOptions& options);

}  // namespace boresight::ui
