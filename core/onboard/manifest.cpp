#include "core/onboard/manifest.h"

#include <fmt/format.h>
#include <nettle/sha2.h>

#include "core/baro/model_file.h"
#include "core/params/params_file.h"
#include "core/rig/rig_file.h"
#include "core/text/files.h"

namespace boresight {

std::string sha256Of(std::string_view bytes) {
  sha256_ctx context{};
  sha256_init(&context);
  sha256_update(&context, bytes.size(), reinterpret_cast<const std::uint8_t*>(bytes.data()));
  std::array<std::uint8_t, SHA256_DIGEST_SIZE> digest{};
  sha256_digest(&context, digest.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

std::string formatManifest(const Checksums& checksums) {
  std::string text = fmt::format("format: {}\nversion: {}\nwritten_by: {}\nsha256:\n",
                                 kManifestFormat, kManifestVersion, yamlString(BORESIGHT_VERSION));
  for (const auto& [name, checksum] : checksums)
    text += fmt::format("  {}: {}\n", yamlString(name), yamlString(checksum));
  return text;
}

namespace {

void checkFile(const std::filesystem::path& folder, const YamlValue& entry) {
  constexpr std::uintmax_t kLargestFile = 1U << 30U;
  if (std::filesystem::path(entry.key()).has_parent_path())
    entry.fail(excerpt(entry.key()) + " is not a file of this folder", "Export again");
  if (sha256Of(readBytes(folder / entry.key(), kLargestFile)) != lowercase(entry.text())) {
    throw Error(inFile(folder / entry.key()),
                "it has changed since it was exported: its checksum is not the manifest's",
                "Copy the folder again, or export it anew to keep an edit");
  }
}

}  // namespace

void checkManifest(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / kManifestFile;
  if (!isThere(file))
    throw Error(inFile(file), "no such file",
                "Name a folder written by 'boresight export --format onboard'");
  const YamlValue root = YamlValue::load(file);
  root.checkFormat(kManifestFormat, kManifestVersion);
  const YamlValue checksums = root.at("sha256");
  for (const char* needed : {"rig.yaml", "params.yaml"}) std::ignore = checksums.at(needed);
  for (const YamlValue& entry : checksums.entries()) checkFile(folder, entry);
}

std::shared_ptr<const BaroModel> listedBaroModel(const std::filesystem::path& folder) {
  // One that is not listed is left over from an earlier export.
  const bool listed = isThere(folder / kManifestFile) &&
                      YamlValue::load(folder / kManifestFile).at("sha256").find(kBaroModelFile);
  if (!listed) return nullptr;
  checkFile(folder, YamlValue::load(folder / kManifestFile).at("sha256").at(kBaroModelFile));
  return loadBaroModel(folder / kBaroModelFile);
}

Onboard loadOnboard(const std::filesystem::path& folder) {
  checkManifest(folder);
  Onboard onboard{readRig(YamlValue::load(folder / "rig.yaml")),
                  loadParams(folder / "params.yaml")};
  onboard.params.baro_model = listedBaroModel(folder);
  return onboard;
}

}  // namespace boresight
