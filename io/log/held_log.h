#pragma once

#include <memory>

#include "io/log/held_streams.h"
#include "io/log/image_series.h"

namespace boresight {

/// A base for readers that load all samples into memory on opening, and read images on demand.
class HeldLog : public Log {
 public:
  [[nodiscard]] const LogIndex& index() const final { return index_; }
  [[nodiscard]] Image readImage(std::size_t camera, std::size_t number) const final {
    return series_.at(camera)->read(number, index_.cameras[camera]);
  }
  [[nodiscard]] std::string imageName(std::size_t camera, std::size_t number) const final {
    return series_.at(camera)->name(number);
  }
  [[nodiscard]] Samples readStream(const Stream& stream, Nanoseconds from,
                                   Nanoseconds to) const final {
    return held_.read(stream, from, to);
  }

 protected:
  /// The series must have been probed. The caller adds the camera to the rig.
  void addSeries(CameraStream stream, std::unique_ptr<ImageSeries> series) {
    noteModality(stream, index_);
    index_.streams.push_back(stream.summary());
    index_.cameras.push_back(std::move(stream));
    series_.push_back(std::move(series));
  }
  /// Returns the stream's entry in the index, which is null if it has no usable sample.
  Stream* hold(const std::string& name, GatheredStream stream) {
    const std::size_t before = index_.streams.size();
    held_.add(name, std::move(stream), index_);
    return index_.streams.size() > before ? &index_.streams.back() : nullptr;
  }
  /// Makes one IMU, under the gyroscope's name, of two streams that are held. Returns false, and
  /// leaves them as they are, if they share no time.
  bool joinHeldImu(const std::string& gyro, const std::string& accel);
  /// Of several receivers, prefers one that has a fix, and of several IMUs, one that runs
  /// throughout.
  void preferWorkingStreams();

  LogIndex index_;

 private:
  std::vector<std::unique_ptr<ImageSeries>> series_;
  HeldStreams held_;
};

}  // namespace boresight
