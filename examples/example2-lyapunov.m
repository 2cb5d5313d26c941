% Geromel-Colaneri matrices for example2.json at dwell time 1, from cvxpy, rounded to four places.
Q1 = [  1.2085  -0.2915   0.0228
       -0.2915   1.4074  -0.0319
        0.0228  -0.0319   1.0025];
Q2 = [  1.3611  -0.3713   0.0697
       -0.3713   1.3862  -0.0874
        0.0697  -0.0874   1.0689];
