# Evenly spaced samples of one or more channels. NaN marks a sample that cannot be trusted.
std_msgs/Header header  # The stamp is the time of the first sample.
uint64 first_sample     # Counts from the start of the stream; a jump means that samples were lost.
float64 rate_hz
string unit
string[] channels
float32[] samples       # Sample-major: every channel of one sample, then the next sample.
