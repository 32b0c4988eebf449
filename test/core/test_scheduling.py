import subprocess
import sys

import pytest

REFUSED = """
for limit in (resource.RLIMIT_RTPRIO, resource.RLIMIT_MEMLOCK):
    resource.setrlimit(limit, (0, 0))
if os.geteuid() == 0:
    os.setuid(65534)
with ahead_of_other_programs():
    print(priority())
print(go_real_time())
"""
EVERY_THREAD = """
other = threading.Thread(target=threading.Event().wait, daemon=True)
other.start()
levels = lambda: print(*(os.sched_getparam(each).sched_priority for each in (0, other.native_id)))
with ahead_of_other_programs():
    levels()
levels()
"""
IMPORTS = "import os, resource, threading\nfrom myoexo.core.scheduling import *"


def printed_by(code):
    return subprocess.check_output([sys.executable, "-c", IMPORTS + code], text=True).splitlines()


def test_a_system_that_refuses_is_told_how_to_allow_it():
    graph, motor = printed_by(REFUSED)
    assert graph == "ordinary priority (allow rtprio 40 in /etc/security/limits.conf)"
    assert motor.startswith(f"{graph}, memory not locked (raise memlock")


def test_every_thread_of_a_graph_is_raised_and_lowered_again():
    if printed_by("\nprint(go_real_time())")[0].startswith("ordinary"):
        pytest.skip("this system allows no real-time priority")
    assert printed_by(EVERY_THREAD) == ["20 20", "0 0"]


def test_a_policy_that_the_user_chose_is_kept():
    chosen = "\nos.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))"
    policy = "print(os.sched_getscheduler(0) == os.SCHED_BATCH)"
    assert printed_by(chosen + EVERY_THREAD + policy) == ["0 0", "0 0", "True"]
