#!/bin/bash
set -e
source /ws/install/setup.bash
export ROS_AUTOMATIC_DISCOVERY_RANGE="${MYOEXO_DISCOVERY_RANGE:-LOCALHOST}"
exec "$@"
