# The movement that the wearer intends, estimated from muscle signals.
std_msgs/Header header  # The stamp is the time of the newest sample used.
string joint
float64 position        # rad; 0 is straight, flexion is positive.
float64 velocity        # rad/s
bool valid              # False while a channel is bad; the position is then the last good one.
