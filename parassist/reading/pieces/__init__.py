"""Stage 2: tokens to pieces. First the call signs and names, and then the known phrases."""
