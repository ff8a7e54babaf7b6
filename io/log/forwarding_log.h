#pragma once

#include <memory>

#include "io/log/log.h"

namespace boresight {

/// Forwards to another log, but with an index of its own. Subclasses override parts of it.
class ForwardingLog : public Log {
 public:
  ForwardingLog(std::shared_ptr<const Log> log, LogIndex index)
      : log_(std::move(log)), index_(std::move(index)) {}

  [[nodiscard]] const LogIndex& index() const override { return index_; }
  [[nodiscard]] Image readImage(std::size_t camera, std::size_t number) const override {
    return log_->readImage(camera, number);
  }
  [[nodiscard]] std::string imageName(std::size_t camera, std::size_t number) const override {
    return log_->imageName(camera, number);
  }
  [[nodiscard]] std::vector<Corner> readCorners(std::size_t camera,
                                                std::size_t number) const override {
    return log_->readCorners(camera, number);
  }
  [[nodiscard]] Samples readStream(const Stream& stream, Nanoseconds from,
                                   Nanoseconds to) const override {
    return log_->readStream(stream, from, to);
  }

 private:
  std::shared_ptr<const Log> log_;
  LogIndex index_;
};

}  // namespace boresight
