"""Render the robot description: `MUJOCO_GL=osmesa python docs/make_picture.py`."""

from pathlib import Path

import mujoco
import numpy as np
from PIL import Image

from myoexo.sim.description import Body, mujoco_spec

SIZE = 900
# Elbow angle, and the camera's azimuth.
VIEWS = ((0.25, 75), (1.35, 118), (1.9, 48))

spec = mujoco_spec(Body(), visible=True)
spec.visual.global_.offwidth = spec.visual.global_.offheight = SIZE
spec.visual.headlight.ambient, spec.visual.headlight.diffuse = [0.4] * 3, [0.45] * 3
spec.worldbody.add_light(
    pos=[0.6, -1.0, 2.4], dir=[-0.4, 0.7, -1], castshadow=False, diffuse=[0.4] * 3
)
spec.add_texture(
    type=mujoco.mjtTexture.mjTEXTURE_SKYBOX,
    builtin=mujoco.mjtBuiltin.mjBUILTIN_FLAT,
    **{"name": "white", "rgb1": [1, 1, 1], "rgb2": [1, 1, 1], "width": 8, "height": 48},
)
model = spec.compile()
data, camera, panels = mujoco.MjData(model), mujoco.MjvCamera(), []
with mujoco.Renderer(model, SIZE, 700) as renderer:
    for data.qpos[0], camera.azimuth in VIEWS:
        mujoco.mj_forward(model, data)
        camera.lookat, camera.distance, camera.elevation = [0.14, 0, 1.11], 1.05, -8
        renderer.update_scene(data, camera)
        panels.append(renderer.render())
picture = Image.fromarray(np.hstack(panels))
picture.reduce(2).save(Path(__file__).with_name("images") / "exoskeleton.png", optimize=True)
