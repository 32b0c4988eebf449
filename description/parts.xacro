<?xml version="1.0"?>
<!-- Shapes and inertias. A rod lies along z, and a disc's axis along y. There are no collision
     shapes: the arm touches nothing, and the joint's limits are its stops. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:macro name="fixed" params="parent child xyz">
    <joint name="${child}_mount" type="fixed">
      <parent link="${parent}"/>
      <child link="${child}"/>
      <origin xyz="${xyz}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="rod_inertia" params="mass length radius xyz rpy:='0 0 0'">
    <xacro:property name="across" value="${mass * (3 * radius ** 2 + length ** 2) / 12}"/>
    <inertial>
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <mass value="${mass}"/>
      <inertia ixx="${across}" iyy="${across}" izz="${mass * radius ** 2 / 2}" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <xacro:macro name="disc_inertia" params="mass radius width">
    <xacro:rod_inertia mass="${mass}" length="${width}" radius="${radius}" xyz="0 0 0" rpy="${pi / 2} 0 0"/>
  </xacro:macro>

  <xacro:macro name="shape" params="xyz material rpy:='0 0 0' *geometry">
    <visual>
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <geometry><xacro:insert_block name="geometry"/></geometry>
      <material name="${material}"/>
    </visual>
  </xacro:macro>

  <xacro:macro name="ball" params="radius xyz material">
    <xacro:shape xyz="${xyz}" material="${material}"><sphere radius="${radius}"/></xacro:shape>
  </xacro:macro>

  <xacro:macro name="block" params="size xyz material">
    <xacro:shape xyz="${xyz}" material="${material}"><box size="${size}"/></xacro:shape>
  </xacro:macro>

  <xacro:macro name="rod" params="radius length xyz material rpy:='0 0 0'">
    <xacro:shape xyz="${xyz}" rpy="${rpy}" material="${material}">
      <cylinder radius="${radius}" length="${length}"/>
    </xacro:shape>
  </xacro:macro>

  <xacro:macro name="disc" params="radius width xyz material">
    <xacro:rod radius="${radius}" length="${width}" xyz="${xyz}" rpy="${pi / 2} 0 0" material="${material}"/>
  </xacro:macro>

  <xacro:macro name="cuff" params="radius z">
    <xacro:rod radius="${radius + 0.007}" length="0.045" xyz="0 0 ${z}" material="cuff"/>
    <xacro:rod radius="${radius + 0.009}" length="0.014" xyz="0 0 ${z}" material="motor"/>
    <xacro:block size="0.026 ${-side - radius} 0.032" xyz="0 ${(side - radius) / 2} ${z}" material="cuff"/>
  </xacro:macro>
</robot>
