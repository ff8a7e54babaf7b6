#include "io/output/output_guard.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/onboard/manifest.h"
#include "core/text/files.h"
#include "io/output/atomic_file.h"
#include "io/output/result_folder.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

constexpr const char* kOtherNameRemedy = "Nothing was written. Choose another name or folder";

bool liesIn(const fs::path& path, const fs::path& folder) {
  std::error_code error;
  for (fs::path above = canonical(path, error); !error && above.has_relative_path();
       above = above.parent_path()) {
    if (equivalent(above, folder, error)) return true;
  }
  return false;
}

/// Whether the file is one of those that a project keeps in its folder.
bool isPartOfProject(const fs::path& file) {
  std::error_code error;
  for (fs::path inner = canonical(file, error); !error && inner.has_relative_path();
       inner = inner.parent_path()) {
    const std::string folder = inner.parent_path().string();
    if (folder.ends_with(kProjectFolderSuffix) &&
        isThere(folder.substr(0, folder.size() - kProjectFolderSuffix.size()) + kProjectExtension))
      return std::ranges::count(std::array{"results", "rigs", "pins", "models"}, inner.filename()) >
             0;
  }
  return false;
}

/// Whether a summary or a manifest beside the file may speak of it.
bool isPartOfResult(const fs::path& file, FileKind kind) {
  return isOwnFormat(kind) && isThere(file) &&
         (isThere(file.parent_path() / kSummaryFile) ||
          isThere(file.parent_path() / kManifestFile));
}

}  // namespace

fs::path numberedCopy(const fs::path& file, int number) {
  return fs::path(file).replace_extension(fmt::format("{}{}", number, file.extension().string()));
}

bool OutputGuard::isInput(const fs::path& file) const {
  return std::ranges::any_of(inputs_, [&](const fs::path& input) {
    std::error_code missing;
    return equivalent(input, file, missing);
  });
}

void OutputGuard::check(const fs::path& file, FileKind kind) const {
  std::error_code error;
  const fs::file_status found = status(file, error);
  if (!exists(found)) return;
  if (!is_regular_file(found))
    throw Error(inFile(file), "this is a folder or a device, and a file is to be written",
                "Name a file");
  if ((found.permissions() & (fs::perms::owner_write | fs::perms::group_write)) == fs::perms::none)
    throw Error(inFile(file), "it is write-protected", kOtherNameRemedy);
  if (file_size(file, error) == 0) return;
  if (isPartOfProject(file))
    throw Error(inFile(file), "this is a part of a project, and would be replaced",
                kOtherNameRemedy);
  const FileKind earlier = kindOfFile(file);
  if (isInput(file) && (earlier != kind || !isOwnFormat(kind)))
    throw Error(inFile(file), "this is an input, and would be replaced", kOtherNameRemedy);
  if (earlier != kind) {
    throw Error(inFile(file),
                fmt::format("it holds {}, and would be replaced by {}", kFileKindTitles[earlier],
                            kFileKindTitles[kind]),
                kOtherNameRemedy);
  }
}

std::string OutputGuard::write(const fs::path& file, std::string_view bytes) const {
  const FileKind kind = kindOfBytes(bytes);
  check(file, kind);
  // A log in a folder is made of images and tables.
  if ((kind == FileKind::kPng || kind == FileKind::kTable) &&
      std::ranges::any_of(inputs_, [&](const fs::path& input) { return liesIn(file, input); }))
    throw Error(inFile(file), "this may be a part of the log, and would be replaced",
                kOtherNameRemedy);
  AtomicFile output(file);
  output.write(bytes);
  std::string kept;
  if ((isInput(file) || isPartOfResult(file, kind)) && !output.sameAs(file)) {
    int number = 1;
    while (isThere(numberedCopy(file, number))) ++number;
    writeFile(numberedCopy(file, number), readBytes(file, file_size(file)));
    kept = fmt::format("The earlier {} is now {}.", file.filename().string(),
                       numberedCopy(file, number).filename().string());
  }
  output.commit();
  return kept;
}

void OutputGuard::checkFolder(const fs::path& folder) const {
  for (const fs::path& input : inputs_) {
    if (liesIn(input, folder) || liesIn(folder, input))
      throw Error(inFile(folder), "it holds an input, and would be replaced", kOtherNameRemedy);
  }
}

}  // namespace boresight
