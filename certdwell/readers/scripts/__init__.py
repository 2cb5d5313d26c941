"""What the readers of MATLAB and Python scripts share: exact values, their arithmetic, and the limits on work."""
