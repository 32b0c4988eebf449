# From the repository's root: docker compose -f docker/compose.yaml run --rm --build SERVICE
x-myoexo: &myoexo
  build: {context: .., dockerfile: docker/Dockerfile}
  image: myoexo
  init: true
  # ros2 launch stops its nodes in order on SIGINT only.
  stop_signal: SIGINT

services:
  sim:
    <<: *myoexo

  gazebo:
    <<: *myoexo
    command: ros2 launch myoexo gazebo.launch.py arm:=true headless:=${HEADLESS:-false}
    environment: [DISPLAY]
    volumes: ["/tmp/.X11-unix:/tmp/.X11-unix"]

  rig:
    <<: *myoexo
    working_dir: /data
    command: ros2 launch myoexo rig.launch.py config:=rig.yaml model:=wearer.model
    volumes: ["${RIG_FOLDER:-.}:/data"]
    # Add a line for a motor that has a port of its own.
    devices: ["${SERIAL_PORT:-/dev/ttyACM0}"]

  test:
    <<: *myoexo
    command: colcon test --return-code-on-test-failure --event-handlers console_direct+
