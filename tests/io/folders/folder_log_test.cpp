#include <set>

#include <fmt/core.h>

#include "core/base/random.h"
#include "io/codecs/image_file.h"
#include "io/open/open_log.h"
#include "io/text/file_names.h"
#include "tests/support/devices.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

using ::testing::ElementsAre;

std::string flatPng(int grey, int width = 16) {
  Image image(width, 12, 8);
  std::ranges::fill(image.pixels, grey);
  return encodePng(image);
}

/// "name: instant=grey ..." for each camera.
std::vector<std::string> contentsOf(const Log& log) {
  std::vector<std::string> cameras;
  for (const CameraStream& stream : log.index().cameras) {
    std::string text = stream.name + ":";
    for (std::size_t i = 0; i < stream.times.size(); ++i)
      text += fmt::format(" {}={}", stream.times[i] / (40 * kMillisecond),
                          log.readImage(cameras.size(), i).pixels[0]);
    cameras.push_back(text);
  }
  return cameras;
}

std::vector<std::string> folderOf(const std::vector<std::string>& files) {
  Scratch scratch;
  for (std::size_t i = 0; i < files.size(); ++i)
    scratch.write(files[i], flatPng(static_cast<int>(i)));
  return contentsOf(*openLog(scratch.path()));
}

TEST(FolderLog, PairsImagesByName) {
  EXPECT_THAT(
      folderOf({"left1.png", "left2.png", "left10.png", "right01.png", "right10.png", "board.png"}),
      ElementsAre("left: 0=0 1=1 2=2", "right: 0=3 2=4"));
  EXPECT_THAT(folderOf({"1_cam0.png", "2_cam0.png", "3_cam0.png", "1_cam1.png", "2_cam1.png",
                        "3_cam1.png"}),
              ElementsAre("cam0: 0=0 1=1 2=2", "cam1: 0=3 1=4 2=5"));
  EXPECT_THAT(folderOf({"ir/t_7.png", "ir/t_8.png", "rgb/c_8.PNG", "rgb/c_9.png", "rgb/._c_9.png"}),
              ElementsAre("ir: 0=0 1=1", "rgb: 1=2 2=3"));
  EXPECT_THAT(folderOf({"1/l.png", "1/r.png", "2/l.png", "2/r.png", "10/r.png"}),
              ElementsAre("l: 0=0 1=2", "r: 0=1 1=3 2=4"));
}

TEST(FolderLog, DoesNotSplitOneCamerasImagesByTheirDate) {
  EXPECT_THAT(folderOf({"IMG_20240101_1200.png", "IMG_20240101_1201.png", "IMG_20240102_0900.png",
                        "IMG_20240102_0901.png"}),
              ElementsAre("cam0: 0=0 1=1 2=2 3=3"));
}

TEST(FolderLog, TakesOnlyUnixTimesForStamps) {
  const auto first = [](const std::string& name) {
    const auto stamps = stampsIn(std::vector{name});
    return stamps ? stamps->front() : -1;
  };
  for (const char* name :
       {"1606153907250000000", "1606153907250000", "frame_1606153907250", "1606153907.25"})
    EXPECT_EQ(first(name), 1606153907250000000) << name;
  for (const char* name : {"000123", "0000000123", "20240101120000", "left", "", "."})
    EXPECT_EQ(first(name), -1) << name;
}

TEST(FolderLog, PairsAnyNamesWithoutLosingOne) {
  Random random(5);
  const std::array<std::string, 8> words{"left", "_", "0", "01", "1", "7", ".", "é"};
  for (int trial = 0; trial < 500; ++trial) {
    std::vector<std::vector<std::string>> cameras(2);
    for (std::vector<std::string>& names : cameras) {
      std::set<std::string> unique;
      while (unique.size() < 1 + trial % 5U)
        unique.insert(words.at(random.bits() % 8) + words.at(random.bits() % 8) +
                      words.at(random.bits() % 8));
      names.assign(unique.begin(), unique.end());
      EXPECT_FALSE(splitByCamera(names).empty());
    }
    for (const std::vector<std::size_t>& instants : pairByName(cameras))
      EXPECT_EQ(std::set(instants.begin(), instants.end()).size(), cameras[0].size());
  }
}

TEST(FolderLog, NamesAnImageOfAnotherSize) {
  Scratch scratch;
  for (int i = 0; i < 4; ++i) scratch.write(fmt::format("{}.png", i), flatPng(i, i == 0 ? 20 : 16));
  const auto log = openLog(scratch.path());
  EXPECT_THAT(errorOf([&] { std::ignore = log->readImage(0, 0); }),
              AllOf(HasSubstr("0.png"), HasSubstr("20 x 12")));
  EXPECT_EQ(log->readImage(0, 1).width, 16);
}

TEST(FolderLog, ReadsARainbowPaletteInTheOrderOfItsTemperatures) {
  // The palette that MATLAB calls jet.
  const auto part = [](double t, double centre) {
    return static_cast<char>(
        std::lround(255.0 * std::clamp(1.5 - 4.0 * std::abs(t - centre), 0.0, 1.0)));
  };
  std::string jet = "P6 256 8 255\n";
  std::string grass = jet;
  for (int i = 0; i < 256 * 8; ++i) {
    for (const double centre : {0.75, 0.5, 0.25}) jet += part(i % 256 / 255.0, centre);
    for (const int gain : {2, 3, 1}) grass += static_cast<char>(i % 256 * gain / 4);
  }
  Scratch scratch;
  scratch.write("jet/0.ppm", jet);
  scratch.write("natural/0.ppm", grass);
  const auto log = openLog(scratch.path());
  EXPECT_EQ(log->index().rig.cameras[0].modality, Modality::kThermal);
  EXPECT_EQ(log->index().rig.cameras[1].modality, Modality::kVisual);
  const Image image = log->readImage(0, 0);
  EXPECT_TRUE(std::is_sorted(image.row(0), image.row(1)));
  EXPECT_GT(image.row(0)[255] - image.row(0)[0], 200);
}

class VideoLog : public ::testing::Test {
 protected:
  static constexpr int kFrames = 40;

  /// Frame n is all of grey 30 + 5 n, or a thousand and n at 16 bits.
  std::string encode(const std::string& name, const std::string& options, int bit_depth = 8) {
    for (int i = 0; i < kFrames; ++i) {
      Image image(64, 48, bit_depth);
      std::ranges::fill(image.pixels, bit_depth == 8 ? 30 + 5 * i : 1000 + i);
      frames_.write(fmt::format("{}.png", i), encodePng(image));
    }
    const std::string command = fmt::format("ffmpeg -v error -y -i '{}' {} '{}'",
                                            frames_ / "%d.png", options, scratch / name);
    EXPECT_EQ(std::system(command.c_str()), 0) << command;
    return scratch / name;
  }

  /// Reads every frame, out of order. The log's first is the video's frame `first`.
  static void checkFrames(const Log& log, int first = 0) {
    const int count = kFrames - first;
    ASSERT_EQ(log.index().cameras.at(0).times.size(), count);
    for (int i = 0; i < count; ++i) {
      const int number = 7 * i % count;
      EXPECT_NEAR(log.readImage(0, number).pixels.at(100), 30 + 5 * (first + number), 2) << number;
    }
  }

  Scratch scratch;

 private:
  Scratch frames_;
};

TEST_F(VideoLog, GivesEachFrameInAnyOrder) {
  encode("a.mp4", "-c:v libx264 -pix_fmt yuv420p -crf 10 -g 12 -bf 3 -sc_threshold 0");
  encode("b.avi", "-c:v mpeg4 -q:v 2 -g 12 -bf 2");
  encode("c.mkv", "-c:v libx264 -pix_fmt yuv420p -crf 10 -g 7 -bf 2");
  encode("d.avi", "-c:v mjpeg -q:v 2");
  const auto log = openLog(scratch.path());
  ASSERT_EQ(log->index().cameras.size(), 4);
  Random random(2);
  for (std::size_t camera = 0; camera < 4; ++camera) {
    ASSERT_EQ(log->index().cameras[camera].times, log->index().cameras[0].times);
    ASSERT_EQ(log->index().cameras[camera].times.size(), kFrames);
    for (int trial = 0; trial < 2 * kFrames; ++trial) {
      const int number = trial < kFrames ? trial : static_cast<int>(random.bits() % kFrames);
      EXPECT_NEAR(log->readImage(camera, number).pixels[100], 30 + 5 * number, 2)
          << log->imageName(camera, number);
    }
  }
}

TEST_F(VideoLog, FramesKeepTheirOwnTimesWhenSomeAreDropped) {
  const std::string drop = "-vf \"select='not(between(n,10,11))'\" -vsync passthrough ";
  encode("a.mp4", "-c:v libx264 -pix_fmt yuv420p -crf 10 -bf 3");
  encode("b.mp4", drop + "-c:v libx264 -pix_fmt yuv420p -crf 10 -bf 3");
  encode("c.mkv", drop + "-c:v libx264 -pix_fmt yuv420p -crf 10 -bf 2");
  encode("d.avi", drop + "-c:v mjpeg -q:v 2");
  const auto log = openLog(scratch.path());
  EXPECT_TRUE(log->index().stamped);
  for (std::size_t camera = 0; camera < 4; ++camera) {
    const std::vector<Nanoseconds>& times = log->index().cameras.at(camera).times;
    ASSERT_EQ(times.size(), camera == 0 ? kFrames : kFrames - 2);
    for (std::size_t i = 0; i < times.size(); ++i)
      EXPECT_NEAR(log->readImage(camera, i).pixels[100], 30.0 + 5.0 * 25.0 * toSeconds(times[i]),
                  2.0)
          << log->imageName(camera, i);
  }
}

TEST_F(VideoLog, ARotationTagIsToldOfAndNotApplied) {
  std::string bytes = readText(encode("plain.mp4", "-c:v mjpeg"));
  EXPECT_TRUE(openLog(scratch / "plain.mp4")->index().notices.empty());
  // The track's header holds the matrix in big-endian 16.16 numbers. This makes a quarter turn.
  bytes.replace(bytes.find("tkhd") + 44, 20,
                std::string("\0\0\0\0\0\1\0\0\0\0\0\0\xFF\xFF\0\0\0\0\0\0", 20));
  const auto log = openLog(scratch.write("turned.mp4", bytes));
  EXPECT_EQ(log->index().cameras.at(0).width, 64);
  EXPECT_EQ(log->index().notices.at(0).kind, "rotation_tag");
}

TEST_F(VideoLog, BareAndTransportStreamsGiveEachFrame) {
  for (const auto& [name, options] :
       {std::pair("a.h264", "-c:v libx264"),
        {"a.h265", "-c:v libx265 -x265-params log-level=none -f hevc"},
        {"a.ts", "-c:v libx264"}}) {
    SCOPED_TRACE(name);
    const auto log =
        openLog(encode(name, std::string(options) +
                                 " -pix_fmt yuv420p -crf 5 -g 10 -bf 2 -vf setpts=N/20/TB -r 20"));
    checkFrames(*log);
    EXPECT_NEAR(toSeconds(log->index().cameras.at(0).times.back()), 39.0 / 20.0, 1e-3);
  }
}

TEST_F(VideoLog, ATopicOfVideoIsReadFromItsFirstKeyFrame) {
  // Each frame begins with a delimiter, at which the stream is cut into messages.
  const auto bag = [&](const std::string& type, const std::string& file,
                       const std::string& delimiter) {
    const std::string stream = readText(file);
    Messages messages;
    for (std::size_t at = stream.find(delimiter); at != std::string::npos;) {
      const std::size_t next = stream.find(delimiter, at + 1);
      messages.push_back(videoMessage(type, kRecordingStart + std::ssize(messages) * kSecond / 20,
                                      stream.substr(at, next - at)));
      at = next;
    }
    return scratch.write("a.mcap", mcapOf({messages.begin() + 3, messages.end()}));
  };
  const std::string h264("\0\0\1\x09", 4);
  const std::string plain =
      encode("a.h264", "-pix_fmt yuv420p -crf 5 -x264-params aud=1:keyint=10:scenecut=0:bframes=0");
  for (const char* type : kVideoMessageTypes) {
    const auto log = openLog(bag(type, plain, h264));
    checkFrames(*log, 10);
    EXPECT_EQ(log->index().cameras[0].times.front(), kRecordingStart + kSecond / 2);
    EXPECT_EQ(log->index().rig.cameras.at(0).name, "cam");
  }
  checkFrames(
      *openLog(bag(kVideoMessageTypes[0],
                   encode("a.hevc",
                          "-pix_fmt yuv420p -crf 5 -x265-params "
                          "log-level=none:aud=1:keyint=10:scenecut=0:bframes=0:repeat-headers=1"),
                   std::string("\0\0\1\x46\1", 5))),
      10);
  const std::string reordered = encode(
      "b.h264", "-pix_fmt yuv420p -x264-params aud=1:keyint=10:scenecut=0:bframes=2:b-adapt=0");
  EXPECT_THAT(errorOf([&] { std::ignore = openLog(bag(kVideoMessageTypes[0], reordered, h264)); }),
              HasSubstr("without B-frames"));
}

TEST_F(VideoLog, KeepsSixteenBits) {
  const auto log = openLog(encode("heat.mkv", "-c:v ffv1 -pix_fmt gray16le", 16));
  EXPECT_EQ(log->index().rig.cameras[0].modality, Modality::kThermal);
  EXPECT_EQ(log->readImage(0, 17).pixels[5], 1017);
}

TEST_F(VideoLog, RefusesADamagedFileAndReadsACutOneAsFarAsItGoes) {
  const std::string whole = readText(encode("whole.mp4", "-c:v mjpeg -movflags faststart"));
  EXPECT_THAT(
      errorOf([&] { std::ignore = openLog(scratch.write("bad.mp4", whole.substr(0, 100))); }),
      AllOf(HasSubstr("bad.mp4"), HasSubstr("cannot be decoded")));
  const auto log = openLog(scratch.write("cut.mp4", whole.substr(0, whole.size() / 2)));
  EXPECT_THAT(log->index().notices.at(0).text(), HasSubstr("of its 40 frames"));
  EXPECT_NEAR(log->readImage(0, 3).pixels[0], 45, 2);
}

TEST_F(VideoLog, ALostPacketCostsOnlyTheFramesUpToTheNextKeyFrame) {
  constexpr std::size_t kPacket = 188;
  const std::string whole = readText(encode(
      "whole.ts", "-vf noise=alls=40:allf=t -c:v libx264 -crf 5 -g 10 -bf 0 -sc_threshold 0"));
  // These bytes begin a packet from the middle of a frame.
  std::size_t lost = whole.size() / kPacket / 3 * kPacket;
  while (whole.compare(lost, 3, std::string("\x47\x01\x00", 3)) != 0) lost += kPacket;
  const auto log = openLog(scratch.write("lost.ts", std::string(whole).erase(lost, kPacket)));
  EXPECT_GE(log->index().cameras.at(0).times.size(), kFrames - 12);
  EXPECT_EQ(log->index().cameras[0].times.back(), 39 * 40 * kMillisecond);
  EXPECT_THAT(linesOfFindings(log->index().notices), HasSubstr("a frame is damaged"));
  const auto twice = openLog(scratch.write("twice.ts", whole + whole));
  EXPECT_THAT(linesOfFindings(twice->index().notices), HasSubstr("its clock steps back"));
}

TEST_F(VideoLog, SaysWhatIsNotRead) {
  EXPECT_THAT(
      linesOfFindings(openLog(encode("two.mkv", "-map 0 -map 0 -c:v ffv1"))->index().notices),
      HasSubstr("only one of its 2 video tracks"));
  const std::string whole =
      readText(encode("whole.mkv", "-vf noise=alls=40:allf=t,setpts=10*PTS -r 2.5 -c:v ffv1"));
  EXPECT_THAT(
      linesOfFindings(
          openLog(scratch.write("cut.mkv", whole.substr(0, whole.size() / 2)))->index().notices),
      HasSubstr("of its 16.0 s"));
}

}  // namespace
}  // namespace boresight::test
