# docker compose -f docker/compose.yaml up --build SERVICE
# A service with a profile starts only when it is named, so a bare `up` starts the simulation alone.
x-myoexo: &myoexo
  build: {context: .., dockerfile: docker/Dockerfile}
  image: myoexo
  init: true

services:
  sim:
    <<: *myoexo

  gazebo:
    <<: *myoexo
    profiles: [gazebo]
    command: ros2 launch myoexo gazebo.launch.py arm:=true headless:=${HEADLESS:-false}
    environment: [DISPLAY]
    volumes: ["/tmp/.X11-unix:/tmp/.X11-unix"]

  rig:
    <<: *myoexo
    profiles: [rig]
    working_dir: /data
    command: ros2 launch myoexo rig.launch.py config:=rig.yaml model:=wearer.model
    # Compose would take a relative path from docker/, not from where you are.
    volumes: ["${RIG_FOLDER:-${PWD}}:/data"]
    # Real-time priority for the nodes, and locked memory for the motor's process.
    ulimits: {rtprio: 40, memlock: -1}
    # Add a line for a motor that has a port of its own.
    devices: ["${SERIAL_PORT:-/dev/ttyACM0}"]

  test:
    <<: *myoexo
    profiles: [test]
    environment: {GZ_IP: 127.0.0.1}
    command: colcon test --return-code-on-test-failure --event-handlers console_direct+
