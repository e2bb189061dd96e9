"""Questions that take more than one solve. `inquiry.py` is the place to start."""
