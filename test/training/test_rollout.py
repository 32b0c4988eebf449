import torch

from myoexo.training.rollout import Rollout


def in_plain_torch(drive, feedback, readout, state, dynamics):
    angle_leak, velocity_leak, tie = dynamics
    states = []
    for step in drive:
        x = step + feedback @ state
        wanted = readout[:, :, :-1] @ (x / torch.sqrt(1 + x * x)) + readout[:, :, -1:]
        velocity = state[:, 1] + velocity_leak * (wanted[:, 1] - state[:, 1])
        angle = state[:, 0] + angle_leak * (wanted[:, 0] - state[:, 0]) + tie * velocity
        states.append(state := torch.stack([angle, velocity], 1))
    return torch.stack(states)


def test_the_compiled_rollout_and_its_gradients_are_those_of_autograd():
    torch.manual_seed(0)
    weights = [
        torch.randn(shape, requires_grad=True) for shape in ((9, 2, 5, 4), (2, 5, 2), (2, 2, 6))
    ]
    fixed, importance = (
        (torch.randn(2, 2, 4), torch.tensor([0.1, 0.3, 0.05])),
        torch.randn(9, 2, 2, 4),
    )
    results = []
    for run in (Rollout.apply, in_plain_torch):
        states = run(*weights, *fixed)
        results.append([states, *torch.autograd.grad((states * importance).sum(), weights)])
    torch.testing.assert_close(*results, atol=1e-4, rtol=1e-4)
