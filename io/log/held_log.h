#pragma once

#include <memory>

#include "io/log/held_streams.h"
#include "io/log/image_series.h"

namespace boresight {

/// A log whose reader, while it opens, gives each camera a series and holds all other samples.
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
  /// The series must have been probed. The rig's camera is the reader's to add.
  void addSeries(CameraStream stream, std::unique_ptr<ImageSeries> series) {
    index_.streams.push_back(stream.summary());
    index_.cameras.push_back(std::move(stream));
    series_.push_back(std::move(series));
  }
  void hold(const std::string& name, GatheredStream stream) {
    held_.add(name, std::move(stream), index_);
  }

  LogIndex index_;

 private:
  std::vector<std::unique_ptr<ImageSeries>> series_;
  HeldStreams held_;
};

}  // namespace boresight
