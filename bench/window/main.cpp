// Works the real window as a user who tunes would, and prints one row of the table of `live`.
#include <QApplication>
#include <QComboBox>
#include <QElapsedTimer>
#include <QPushButton>
#include <QSettings>
#include <QSlider>
#include <QTabBar>
#include <QTemporaryDir>
#include <QTest>

#include <fmt/format.h>
#include <sys/resource.h>

#include "core/base/random.h"
#include "core/base/statistics.h"
#include "ui/replay/views/camera_view.h"
#include "ui/widgets/theme.h"
#include "ui/window/main_window.h"

namespace boresight::bench {
namespace {

constexpr int kActions = 400;
constexpr std::array kSliders{"threshold.budget", "threshold.gain", "frontend.fast_threshold",
                              "imu.accel_noise_scale", "ekf.accel_noise"};

double elapsedMs(const QElapsedTimer& clock) {
  return 1e-6 * static_cast<double>(clock.nsecsElapsed());
}

class TimedWindow : public QObject {
 public:
  explicit TimedWindow(const std::string& log) {
    window_.show();
    ui::LaunchOptions options;
    options.flight.source.location = log;
    options.at_s = 0.0;
    window_.start(options);
    beat_.setTimerType(Qt::PreciseTimer);
    connect(&beat_, &QTimer::timeout, this, [this] {
      if (since_beat_.isValid())
        longest_stall_ms_ = std::max(longest_stall_ms_, elapsedMs(since_beat_));
      since_beat_.start();
    });
    beat_.start(2);
    waitUntil([this] { return window_.settled(); });
    if (window_.session().replay() == nullptr)
      throw std::runtime_error(log + " cannot be replayed");
    opening_stall_ms_ = std::exchange(longest_stall_ms_, 0.0);
    view_ = dynamic_cast<ui::CameraView*>(window_.findChild<QWidget*>("camera_view_0"));
    view_->installEventFilter(this);
    window_.findChild<QPushButton*>("pin")->click();
  }

  /// Moves a slider to near where it began.
  double edit(Random& random) {
    auto* slider = window_.findChild<QSlider*>(
        QString(kSliders.at(random.bits() % kSliders.size())) + ".slider");
    const int home = homes_.try_emplace(slider, slider->value()).first->second;
    const int side = slider->value() > home ? -1 : 1;
    return msToPicture(
        [&] { slider->setValue(home + side * static_cast<int>(random.uniform(5.0, 15.0))); });
  }
  double seek(Random& random) {
    const Playback& playback = *window_.session().playback();
    const std::size_t others = playback.frameCount() - 1;
    const std::size_t frame =
        (window_.player().frame() + 1 + random.bits() % others) % (others + 1);
    return msToPicture([&] { window_.player().seek(playback.frameSeconds(frame) + 1e-6); });
  }
  /// Plays, while every view and every colouring follows a new run.
  void tour(Random& random) {
    auto* views = window_.findChild<QTabBar*>("replay_views");
    for (int step = 0; step < views->count() + 5; ++step) {
      views->setCurrentIndex(0);
      edit(random);
      window_.player().setPlaying(true);
      if (step >= views->count())
        QTest::keyClick(window_.findChild<QComboBox*>("colouring"), Qt::Key_Down);
      if (step < views->count() && views->isTabEnabled(step)) views->setCurrentIndex(step);
      pause(1500.0);
      window_.player().setPlaying(false);
    }
  }
  static void pause(double ms) {
    QElapsedTimer clock;
    clock.start();
    waitUntil([&] { return elapsedMs(clock) >= ms; });
  }
  /// Until the first run was final, and since then.
  [[nodiscard]] double openingStallMs() const { return opening_stall_ms_; }
  [[nodiscard]] double longestStallMs() const { return longest_stall_ms_; }

 protected:
  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() != QEvent::Paint) return false;
    const std::size_t frame = window_.player().frame();
    const LiveReplay::Entry entry = window_.session().replay()->frame(frame);
    painted_ = painted_ || (window_.player().shownFrame() == frame && entry.current &&
                            view_->report() == entry.report.get());
    return false;
  }

 private:
  static void waitUntil(const std::function<bool()>& done) {
    while (!done()) QApplication::processEvents(QEventLoop::WaitForMoreEvents);
  }
  /// Until the playhead's picture is painted, with the tracks of the newest settings.
  double msToPicture(const std::function<void()>& action) {
    QElapsedTimer clock;
    clock.start();
    action();
    painted_ = false;
    waitUntil([this] { return painted_; });
    return elapsedMs(clock);
  }

  ui::MainWindow window_;
  ui::CameraView* view_ = nullptr;
  std::map<QSlider*, int> homes_;
  QTimer beat_;
  QElapsedTimer since_beat_;
  double opening_stall_ms_ = 0.0;
  double longest_stall_ms_ = 0.0;
  bool painted_ = false;
};

void measureWindow(const std::string& name, const std::string& log) {
  TimedWindow window(log);
  Random random(1);
  std::vector<double> edits;
  std::vector<double> seeks;
  for (int i = 0; i < kActions; ++i) {
    if (random.uniform() < 0.5) {
      edits.push_back(window.edit(random));
    } else {
      seeks.push_back(window.seek(random));
    }
    TimedWindow::pause(random.uniform(0.0, 400.0));
  }
  window.tour(random);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print("| {} | {:.0f} | {:.0f} | {:.0f} | {:.0f} | {:.0f} | {:.0f} | {:.0f} |\n", name,
             median(edits), quantile(edits, 0.95), median(seeks), quantile(seeks, 0.95),
             window.longestStallMs(), window.openingStallMs(),
             1.024e-3 * static_cast<double>(usage.ru_maxrss));
}

}  // namespace
}  // namespace boresight::bench

int main(int argc, char** argv) {
  try {
    if (argc != 3) throw std::runtime_error("give the row's name and a log");
    // The user's own settings and unsaved work must stay out of it.
    const QTemporaryDir home;
    for (const char* name :
         {"XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_RUNTIME_DIR"})
      qputenv(name, home.path().toLocal8Bit());
    if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) qputenv("QT_QPA_PLATFORM", "offscreen");
    int count = 1;
    const QApplication application(count, argv);
    QApplication::setStyle("Fusion");
    boresight::ui::applyTheme(true);
    boresight::bench::measureWindow(argv[1], argv[2]);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 1;
  }
}
