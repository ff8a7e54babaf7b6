#include <chrono>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/bag_writer.h"
#include "bench/program.h"
#include "bench/topics.h"
#include "core/rig/rig_file.h"
#include "io/open/open_log.h"
#include "io/output/atomic_file.h"
#include "io/sim/simulated_log.h"

namespace boresight::bench {
namespace {

/// In a process of its own: a child's peak memory counts from what its parent holds.
void writeLargeBags(const std::filesystem::path& folder) {
  const pid_t child = fork();
  if (child == 0) {
    Scenario scenario = makeScenario("demo");
    double bytes_per_s = 0.0;
    for (std::size_t i = 0; i < scenario.cameras.size(); ++i)
      bytes_per_s += scenario.cameras[i].rate_hz * scenario.rig.cameras[i].width *
                     scenario.rig.cameras[i].height;
    scenario.duration_s = std::ceil(5e9 / bytes_per_s);
    const std::shared_ptr<const Log> log = simulate(scenario);
    writeFile(folder / "rig.yaml", formatRig(log->index().rig));
    constexpr std::size_t kRecordersChunk = 768 << 10;
    Ros1BagWriter plain(folder / "plain.bag", Compression::kNone, kRecordersChunk);
    Ros1BagWriter packed(folder / "lz4.bag", Compression::kLz4, kRecordersChunk);
    forEachMessage(*log, Serialisation::kRos1, [&](const RecordedMessage& message) {
      plain.write(message);
      packed.write(message);
    });
    plain.close();
    packed.close();
    _exit(0);
  }
  int status = 1;
  if (waitpid(child, &status, 0) != child || status != 0)
    throw std::runtime_error("the bags could not be written; they need 10 GB in " +
                             folder.string());
}

void dropFromCache(const std::filesystem::path& file) {
  const int descriptor = open(file.c_str(), O_RDONLY);
  fdatasync(descriptor);
  posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);
  close(descriptor);
}

/// What this process has asked the system for so far.
double bytesRead() {
  std::string label;
  double bytes = 0.0;
  std::ifstream("/proc/self/io") >> label >> bytes;
  return bytes;
}

}  // namespace

void largeBag(const Settings& /*settings*/) {
  const std::filesystem::path folder = scratchFolder();
  writeLargeBags(folder);
  printTable(
      "A large ROS 1 bag of the simulated four-camera flight",
      "chunks | GB | images | open, s | read to open, MB | peak of `run`, MB | frames | ATE, m");
  const std::array names{"plain", "lz4"};
  std::vector<double> peaks;
  peaks.reserve(names.size());
  for (const char* name : names) {
    peaks.push_back(peakMegabytes({"run", (folder / name).concat(".bag"), "--rig",
                                   folder / "rig.yaml", "--out", folder / name}));
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::filesystem::path bag = (folder / names.at(i)).concat(".bag");
    dropFromCache(bag);
    const double bytes_before = bytesRead();
    const auto start = std::chrono::steady_clock::now();
    const std::shared_ptr<const Log> log = openLog(bag);
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    const double bytes = bytesRead() - bytes_before;
    std::size_t images = 0;
    for (const CameraStream& camera : log->index().cameras) images += camera.times.size();
    const YamlValue summary = YamlValue::load(folder / names.at(i) / "summary.json");
    fmt::print("| {} | {:.2f} | {} | {:.1f} | {:.0f} | {:.0f} | {} | {:.3f} |\n", names.at(i),
               1e-9 * static_cast<double>(file_size(bag)), images, took.count(), 1e-6 * bytes,
               peaks[i], summary.at("frames").text(),
               summary.at("metrics").at("ate_rmse_m").number());
  }
  std::filesystem::remove_all(folder);
}

}  // namespace boresight::bench
