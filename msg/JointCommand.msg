# A request to the actuator, whose guard may limit or refuse it.
uint8 RELAX=0
uint8 HOLD=1
uint8 POSITION=2
uint8 EFFORT=3

std_msgs/Header header  # The stamp is the time of the newest sample used. An old one is a fault.
string joint
uint8 mode
float64 position        # rad, for POSITION
float64 velocity        # rad/s, for POSITION: a speed not to exceed, or 0 for the limit
float64 effort          # N m, for EFFORT
