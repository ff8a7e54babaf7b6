#include "tests/support/recordings.h"

#include <sqlite3.h>
#include <zlib.h>

namespace boresight::test {
namespace {

using bench::sizedBytes;

std::string mcapRecord(char op, const std::string& content) {
  return op + bytesOf<std::uint64_t>(content.size()) + content;
}

std::string ros2Type(std::string type) { return type.insert(type.find('/'), "/msg"); }

}  // namespace

Messages messagesOf(const Log& log, Serialisation serialisation) {
  Messages messages;
  bench::forEachMessage(log, serialisation,
                        [&](const RecordedMessage& message) { messages.push_back(message); });
  return messages;
}

RecordedMessage rawImage(Serialisation serialisation, const std::string& topic, Nanoseconds stamp,
                         const std::string& encoding,
                         const std::array<std::uint32_t, 3>& width_height_step,
                         const std::string& data, bool big_endian) {
  const auto [width, height, step] = width_height_step;
  return {topic, "sensor_msgs/Image", stamp + kSecond / 50,
          MessageWriter(serialisation, stamp)
              .put(height)
              .put(width)
              .text(encoding)
              .put(big_endian)
              .put(step)
              .data(data)
              .bytes()};
}

RecordedMessage cameraInfo(Serialisation serialisation, const std::string& topic,
                           double baseline_m) {
  MessageWriter message(serialisation, kRecordingStart);
  message.put(16U).put(16U).text("plumb_bob").put(5U).reals({-0.1, 0.01, 0.001, 0.002, 0.0});
  message.reals({20, 0, 7.5, 0, 21, 8, 0, 0, 1})
      .reals({1, 0, 0, 0, 1, 0, 0, 0, 1})
      .reals({19, 0, 7, -19 * baseline_m, 0, 19, 7, 0, 0, 0, 1, 0});
  for (int field = 0; field < 6; ++field) message.put(0U);
  return {topic, "sensor_msgs/CameraInfo", kRecordingStart, message.put(false).bytes()};
}

Messages everySensor(Serialisation serialisation, int steps) {
  Messages messages{cameraInfo(serialisation, "/cam/camera_info")};
  const std::vector<double> covariance(9, 0.5);
  for (int step = 0; step < steps; ++step) {
    const Nanoseconds time = kRecordingStart + step * kSecond / 10;
    const double n = step;
    const auto start = [&] { return MessageWriter(serialisation, time); };
    const auto add = [&](const char* topic, const char* type, const MessageWriter& message) {
      messages.push_back({topic, type, time + kSecond / 50, message.bytes()});
    };
    messages.push_back(rawImage(serialisation, "/cam/image_raw", time, "mono8", {16, 16, 16},
                                std::string(256, static_cast<char>(step + 1))));
    add("/imu", "sensor_msgs/Imu",
        start()
            .reals({0, 0, 0.6, 0.8})
            .reals(covariance)
            .reals({n, 2, 3})
            .reals(covariance)
            .reals({4, 5, 6})
            .reals(covariance));
    add("/range", "sensor_msgs/Range",
        start().put(true).put(0.1F).put(0.2F).put(40.0F).put(step == 1 ? INFINITY : 2.5F));
    add("/baro", "sensor_msgs/FluidPressure", start().reals({101325.0 - n, 1.0}));
    add("/fix", "sensor_msgs/NavSatFix",
        start()
            .put<std::int8_t>(step == 1 ? -1 : 0)
            .put<std::uint16_t>(1)
            .reals({47.5, 8.5, 400 + n})
            .reals(covariance)
            .put(true));
    add("/odom", "nav_msgs/Odometry",
        start().text("base_link").reals({n, -2, 3, 0.6, 0, 0, 0.8}).reals(covariance));
    add("/battery", "sensor_msgs/BatteryState", start().put(12.5F));
  }
  return messages;
}

void writeRos1Bag(const std::filesystem::path& file, const Messages& messages,
                  Compression compression, std::size_t chunk_size) {
  bench::Ros1BagWriter writer(file, compression, chunk_size);
  for (const RecordedMessage& message : messages) writer.write(message);
  writer.close();
}

std::string mcapOf(const Messages& messages, Compression compression, std::size_t chunk_size) {
  constexpr std::array kNames{"", "bz2", "lz4", "zstd"};
  const std::string magic = "\x89MCAP0\r\n";
  const std::string no_times(16, '\0');
  std::string file = magic + mcapRecord(1, sizedBytes("ros2") + sizedBytes("tests"));
  std::string summary;
  std::string records;
  const auto flush = [&] {
    if (chunk_size > 0) {
      const std::string packed = bench::pack(compression, records);
      const auto crc = static_cast<std::uint32_t>(
          crc32_z(0, reinterpret_cast<const Bytef*>(records.data()), records.size()));
      const std::string name = sizedBytes(kNames.at(static_cast<std::size_t>(compression)));
      const std::string sizes =
          bytesOf<std::uint64_t>(packed.size()) + bytesOf<std::uint64_t>(records.size());
      records = mcapRecord(
          6, no_times + sizes.substr(8) + bytesOf(crc) + name + sizes.substr(0, 8) + packed);
      summary += mcapRecord(8, no_times + bytesOf<std::uint64_t>(file.size()) +
                                   bytesOf<std::uint64_t>(records.size()) + std::string(12, '\0') +
                                   name + sizes);
    }
    file += records;
    records.clear();
  };
  std::map<std::string, std::uint16_t> channels;
  for (const RecordedMessage& message : messages) {
    const auto [channel, is_new] = channels.emplace(message.topic, channels.size() + 1);
    const std::string id = bytesOf(channel->second);
    if (is_new) {
      const std::string both =
          mcapRecord(3, id + sizedBytes(ros2Type(message.type)) + sizedBytes("ros2msg") +
                            sizedBytes(message.definition)) +
          mcapRecord(4, id + id + sizedBytes(message.topic) + sizedBytes("cdr") + sizedBytes(""));
      records += both;
      summary.insert(0, both);
    }
    records += mcapRecord(
        5, id + bytesOf(0U) + bytesOf(message.arrival) + bytesOf(message.arrival) + message.bytes);
    if (records.size() >= chunk_size) flush();
  }
  flush();
  file += mcapRecord(15, bytesOf(0U));
  return file + summary +
         mcapRecord(2, bytesOf<std::uint64_t>(file.size()) + std::string(12, '\0')) + magic;
}

void writeSqliteBag(const std::filesystem::path& file, const Messages& messages, bool abandoned) {
  sqlite3* database = nullptr;
  sqlite3_open(file.c_str(), &database);
  const auto run = [&](const std::string& sql) {
    if (sqlite3_exec(database, sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK)
      throw std::runtime_error(sqlite3_errmsg(database));
  };
  sqlite3_db_config(database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  run(std::string("PRAGMA page_size=512; PRAGMA synchronous=OFF;") +
      (abandoned ? "PRAGMA journal_mode=WAL; PRAGMA wal_autocheckpoint=0;" : ""));
  run("BEGIN; CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, "
      "serialization_format TEXT);"
      "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data "
      "BLOB); CREATE INDEX by_time ON messages (timestamp)");
  std::map<std::string, int> topics;
  for (const RecordedMessage& message : messages) {
    if (topics.emplace(message.topic, topics.size() + 1).second)
      run("INSERT INTO topics VALUES (NULL, '" + message.topic + "', '" + ros2Type(message.type) +
          "', 'cdr')");
  }
  sqlite3_stmt* insert = nullptr;
  sqlite3_prepare_v2(database, "INSERT INTO messages VALUES (NULL, ?, ?, ?)", -1, &insert, nullptr);
  for (const RecordedMessage& message : messages) {
    sqlite3_bind_int(insert, 1, topics[message.topic]);
    sqlite3_bind_int64(insert, 2, message.arrival);
    sqlite3_bind_blob64(insert, 3, message.bytes.data(), message.bytes.size(), nullptr);
    sqlite3_step(insert);
    sqlite3_reset(insert);
  }
  sqlite3_finalize(insert);
  run("COMMIT");
  sqlite3_close(database);
  std::filesystem::remove(file.string() + "-shm");
}

std::string ulogMessage(char type, const std::string& content) {
  return bytesOf(static_cast<std::uint16_t>(content.size())) + type + content;
}

std::string exifSegment(std::uint16_t orientation) {
  const std::string content =
      std::string("Exif\0\0II*\0", 10) + bytesOf<std::uint32_t>(8) +
      bytesOf(std::array<std::uint16_t, 9>{1, 0x0112, 3, 1, 0, orientation, 0, 0, 0});
  return std::string("\xFF\xE1\0", 3) + static_cast<char>(content.size() + 2) + content;
}

std::string ulogOf(std::span<const ImuSample> samples) {
  std::string file = std::string("ULog\x01\x12\x35\x01") + std::string(8, '\0') +
                     ulogMessage('B', std::string(40, '\0'));
  file += ulogMessage('F', "pair:int16_t[2] values;uint8_t[2] _padding0;");
  std::uint16_t id = 0;
  for (const std::string format : {"sensor_combined:uint64_t timestamp;float[3] gyro_rad;pair[2] "
                                   "nested;float[3] accelerometer_m_s2;uint8_t[4] _padding0;",
                                   "sensor_baro:uint64_t timestamp;float pressure;",
                                   "vehicle_attitude:uint64_t timestamp;float[4] q;"}) {
    file += ulogMessage('F', format) +
            ulogMessage('A', '\0' + bytesOf(id++) + format.substr(0, format.find(':')));
  }
  const auto floats = [](const Vector3d& values) {
    return bytesOf(std::array{static_cast<float>(values.x()), static_cast<float>(values.y()),
                              static_cast<float>(values.z())});
  };
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const auto data = [&](std::uint16_t topic, const std::string& fields) {
      return ulogMessage('D', bytesOf(topic) + bytesOf(samples[i].time / 1000) + fields);
    };
    file += data(0, floats(samples[i].gyro) + std::string(12, 'x') + floats(samples[i].accel));
    if (i % 10 == 0)
      file += data(1, bytesOf(1013.25F)) + data(2, bytesOf(std::array{1.0F, 0.0F, 0.0F, 0.0F}));
  }
  return file;
}

}  // namespace boresight::test
