"""Writes a EuRoC folder as a ROS 1 bag with ROS's own library: write_bag.py MAV0 BAG none|bz2|lz4.

PGM files become raw images, and others compressed ones. Each message is recorded up to 40 ms late.
"""

import csv
import random
import sys
from pathlib import Path

import rosbag
from genpy import Time
from geometry_msgs.msg import PoseStamped, Vector3
from sensor_msgs.msg import CompressedImage, Image, Imu


def rows(folder):
    with open(folder / "data.csv") as table:
        return [row for row in csv.reader(table) if row and not row[0].startswith("#")]


def picture(file):
    data = file.read_bytes()
    if file.suffix != ".pgm":
        return "image_raw/compressed", CompressedImage(format=file.suffix[1:], data=data)
    width, height = map(int, data.split(maxsplit=3)[1:3])
    return "image_raw", Image(width=width, height=height, step=width, encoding="mono8", data=data[-width * height:])


def messages(root):
    for camera in sorted(root.glob("cam*")):
        for stamp, name in rows(camera):
            topic, message = picture(camera / "data" / name.strip())
            yield int(stamp), f"/{camera.name}/{topic}", message
    for stamp, *values in rows(root / "imu0"):
        values = [float(value) for value in values]
        yield int(stamp), "/imu0", Imu(angular_velocity=Vector3(*values[:3]), linear_acceleration=Vector3(*values[3:]))
    for stamp, *values in rows(root / "state_groundtruth_estimate0"):
        message = PoseStamped()
        p, q = message.pose.position, message.pose.orientation
        p.x, p.y, p.z, q.w, q.x, q.y, q.z = (float(value) for value in values[:7])
        yield int(stamp), "/vicon/pose", message


random.seed(1)
recorded = []
for stamp, topic, message in messages(Path(sys.argv[1])):
    message.header.stamp = Time(*divmod(stamp, 10**9))
    recorded.append((stamp + random.randrange(40_000_000), topic, message))
with rosbag.Bag(sys.argv[2], "w", compression=sys.argv[3]) as bag:
    for arrival, topic, message in sorted(recorded, key=lambda entry: entry[0]):
        bag.write(topic, message, Time(*divmod(arrival, 10**9)))
