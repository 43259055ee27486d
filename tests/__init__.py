import os

# Idle threads of NumPy and OpenMP would spin, and take time from the other tests.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_WAIT_POLICY="PASSIVE", KMP_BLOCKTIME="0")
