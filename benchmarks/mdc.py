"""How many MDC-1200 bursts are read in noise, and how many are invented in sound that has none."""

import argparse
from pathlib import Path

import numpy as np

from parassist.radio import mdc
from parassist.radio.files import read_audio
from parassist.radio.transmission import RATE
from tests.support import senders

BURSTS = 200


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="WAV and FLAC files with no burst in them.")
    paths = [p for p in parser.parse_args().folder.rglob("*") if p.suffix in (".wav", ".flac")]
    invented = sum(len(mdc.bursts(read_audio(path))) for path in paths)
    print(f"Invented: {invented} in {len(paths)} recordings")

    rng = np.random.default_rng(0)
    hertz = np.fft.rfftfreq(RATE // 2, 1 / RATE)
    for above_noise in (6, 3, 0, -3):
        right = wrong = 0
        for _ in range(BURSTS):
            radio_id = f"{rng.integers(1, 0xFFFF):04X}"
            burst = senders.mdc(radio_id, clock=rng.uniform(0.998, 1.002)) * rng.choice([1, -1])
            spectrum = np.fft.rfft(rng.standard_normal(RATE // 2))
            sound = np.fft.irfft(spectrum * ((hertz > 300) & (hertz < 3400)))
            sound *= burst.std() / sound.std() * 10 ** (-above_noise / 20)
            sound[2000 : 2000 + len(burst)] += burst
            read = {each.radio_id for each in mdc.bursts(sound.astype(np.float32))} - {None}
            right, wrong = right + (radio_id in read), wrong + len(read - {radio_id})
        print(f"{above_noise} dB above the noise: {right} of {BURSTS} read, and {wrong} misread")


if __name__ == "__main__":
    main()
