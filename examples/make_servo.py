"""Design the worked example, and save it as servo.mat in the current folder.

A mass on a spring, x'' + 0.6 x' + 4 x = u, is sampled every 50 ms and controlled over a network with one sample of
delay. A supervisor picks a soft or a stiff controller. While packets are lost the actuator gives no force, and
afterwards the loop always restarts with the soft controller.
"""

import numpy as np
import scipy.io
import scipy.linalg

SAMPLE_TIME = 0.05
GAINS = {"soft": [2.0, 0.8], "stiff": [40.0, 4.0], "lost": [0.0, 0.0]}
SWITCHES = "soft<->stiff, soft->lost, stiff->lost, lost->soft"

# The state is position, speed and the force being applied, which is held for one sample.
held = scipy.linalg.expm(np.array([[0, 1, 0], [-4, -0.6, 1], [0, 0, 0]]) * SAMPLE_TIME)
loops = np.stack([np.vstack([held[:2], [-kp, -kd, 0]]) for kp, kd in GAINS.values()], axis=2)
scipy.io.savemat("servo.mat", {"A": loops, "names": np.array(list(GAINS), dtype=object), "edges": SWITCHES})
