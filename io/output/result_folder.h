#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "io/output/atomic_file.h"
#include "io/output/output_guard.h"

namespace boresight {

inline constexpr const char* kSummaryFile = "summary.json";
inline constexpr const char* kReportFile = "report.pdf";
/// The subfolder for a failure that must not take the place of an earlier result.
inline constexpr const char* kFailedFolder = "failed";
/// With a number, a subfolder that keeps a replaced result.
inline constexpr std::string_view kEarlierFolderPrefix = "earlier-";

/// What becomes of a result that a different one replaces.
enum class EarlierResult : std::uint8_t {
  kDropped,
  kNumbered,   ///< rig.yaml becomes rig.1.yaml, and its report becomes report.1.pdf.
  kSubfolder,  ///< It moves into earlier-1, where no reader takes it for a part of the new one.
};

/// A result of several files, which replaces the one before as a whole or not at all. Other files
/// in the folder are left alone.
///
/// One file, the seal, marks the result as whole. It leaves first and comes last, so even after a
/// power cut it never stands beside the files of another result.
class ResultFolder {
 public:
  /// Without a seal, any file that is replaced counts as a part of the earlier result.
  ResultFolder(std::filesystem::path folder, OutputGuard guard, std::string seal = kSummaryFile);

  /// Begins a file, which gets its name in `commit`. Throws an Error if it cannot be written.
  AtomicFile& begin(const std::string& name);
  void add(const std::string& name, std::string_view bytes) { begin(name).write(bytes); }
  /// Names a file that an earlier result may have. It goes, unless this result has it too. One that
  /// is an input or of another kind stays.
  void retire(const std::string& name, FileKind kind);

  /// Returns a sentence if an earlier result was kept, and otherwise nothing.
  std::string commit(EarlierResult earlier);
  /// Commits into the subfolder for failures, and leaves the earlier result as it is. Returns that
  /// subfolder.
  std::filesystem::path commitAsFailure();

 private:
  /// The files there that this result replaces or retires, the seal first.
  [[nodiscard]] std::vector<std::string> outgoing(const std::filesystem::path& folder) const;
  [[nodiscard]] bool mustKeep(const std::vector<std::string>& outgoing, EarlierResult earlier);
  void checkAndSync(const std::filesystem::path& folder);
  /// Moves each outgoing file to its new name, and the new files in. Undoes it all if a step fails.
  void exchange(const std::filesystem::path& folder, const std::vector<std::string>& outgoing,
                const std::vector<std::filesystem::path>& new_names);
  void replace(const std::filesystem::path& folder);
  void clearFailure() const;

  std::filesystem::path folder_;
  OutputGuard guard_;
  std::string seal_;
  std::map<std::string, AtomicFile> files_;
  std::map<std::string, FileKind> retired_;
};

}  // namespace boresight
