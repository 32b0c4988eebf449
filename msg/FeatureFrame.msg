# The features of one window.
std_msgs/Header header  # The stamp is the time of the newest sample used.
string[] channels
string[] features
float32[] values        # Channel-major: every feature of one channel, then the next channel.
