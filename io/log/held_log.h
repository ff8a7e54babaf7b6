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
    index_.streams.push_back(stream.summary());
    index_.cameras.push_back(std::move(stream));
    series_.push_back(std::move(series));
  }
  void hold(const std::string& name, GatheredStream stream) {
    held_.add(name, std::move(stream), index_);
  }
  /// Drops those streams for one that is made of them. It takes the first one's name and place.
  void replaceHeld(const std::vector<std::string>& names, GatheredStream stream) {
    held_.replace(names, std::move(stream), index_);
  }

  LogIndex index_;

 private:
  std::vector<std::unique_ptr<ImageSeries>> series_;
  HeldStreams held_;
};

}  // namespace boresight
