"""Stage 2: tokens to spans. First the call signs and names, and then the known phrases."""
