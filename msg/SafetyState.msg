# The guard's state, and why it is in it.
uint8 DISARMED=0
uint8 ARMED=1
uint8 FAULT=2

std_msgs/Header header
uint8 state
string reason
