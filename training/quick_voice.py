"""Step 1: train a small stand-in for Kokoro's last part, which takes nine tenths of its time.

From Kokoro's own features it predicts two filters, one for a buzz at the pitch and one for a hiss.
That is enough for 8 kHz, and it lets the pitch and the vocal tract be changed separately, to make
new voices.
"""

import argparse
import random
from pathlib import Path

import soxr
import torch
from hibari import Hibari
from torch import Tensor, nn
from torch.nn import functional as f

from training import sentences
from training.network import HAS_BFLOAT16
from training.voices import RATE, Array, Voices, trimmed

FRAME, HOP, SIZE, WIDTH = 100, 50, 192, 256  # Kokoro's frame is two hops.
BINS = SIZE // 2 + 1
ACCENTS = (*["en-us"] * 7, "en-gb", "en-gb", "en-us-nyc")
OWN_VOICE_SHARE = 0.06  # The assistant's echo must be written down well, to be known for an echo.


class QuickVoice(nn.Module):
    """This small source-filter vocoder turns Kokoro's features into speech at 8 kHz."""

    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Conv1d(512 + 2, WIDTH, 3, padding=1)
        self.style = nn.Linear(128, WIDTH)
        self.blocks = nn.ModuleList(
            nn.Sequential(nn.Conv1d(WIDTH, WIDTH, 3, padding=d, dilation=d), nn.GELU())
            for d in (1, 2, 1, 1)
        )
        self.last = nn.Conv1d(WIDTH, 4 * BINS, 1)

    def forward(
        self, features: Tensor, pitch: Tensor, style: Tensor, higher: float = 1, tract: float = 1
    ) -> Tensor:
        """Turn features into speech. `higher` scales the pitch, and `tract` scales the formants."""
        voiced = (pitch > 40).float()
        x = torch.cat([features, voiced, voiced * (pitch.clamp(min=40) / 150).log()], 1)
        with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16):
            x = self.first(x) + self.style(style[:, :128] * 4)[..., None]
            for block in self.blocks:
                x = x + block(f.layer_norm(x.mT, (WIDTH,)).mT)
            x = self.last(f.gelu(x))
        gains = x.float().unflatten(1, (2, BINS, 2)).mT.flatten(3)
        gains = gains[:, :, (torch.arange(BINS) / tract).round().long().clamp(max=BINS - 1)]
        window = torch.hann_window(SIZE)
        buzz = _buzz(pitch[:, 0] * higher)
        sources = torch.stack(
            [
                torch.stft(each, SIZE, HOP, window=window, return_complex=True)[..., :-1]
                for each in (buzz, torch.randn_like(buzz))
            ],
            1,
        )
        filtered = (sources * (gains - 4).clamp(max=2).exp()).sum(1)
        return torch.istft(filtered, SIZE, HOP, window=window, length=buzz.shape[1] - HOP)


class ManyVoices:
    """This synthesiser makes a new voice for each sentence, in about a tenth of Kokoro's time."""

    def __init__(self, styles: Path, weights: Path) -> None:
        self._voices, self._quick = Voices(styles, features=True, sound=False), QuickVoice()
        self._quick.load_state_dict(torch.load(weights))
        self._own = Hibari()

    def speak(self, text: str, group: str, rng: random.Random) -> Array:
        """Speak the text in a random voice from the group, at a random speed and pitch."""
        blend, speed = self._voices.pick(group, rng), rng.uniform(0.95, 1.35)
        if ":" in next(iter(blend)):
            return self._voices.speak(text, blend, speed)
        if group == "training" and rng.random() < OWN_VOICE_SHARE:
            return trimmed(soxr.resample(self._own(text, speed, seed=1), 24000, RATE))
        if rng.random() < 0.3:  # In a hurry, with no pause at a comma.
            text = text.replace(",", "")
        style, made = self._voices.run(text, blend, speed, rng.choice(ACCENTS))
        torch.manual_seed(rng.getrandbits(32))
        with torch.no_grad():
            sound = self._quick(
                *tensors(style, *made), rng.uniform(0.8, 1.35), rng.uniform(0.92, 1.06)
            )
        return trimmed(sound[0].numpy())


def _buzz(pitch: Tensor) -> Tensor:
    """Return a buzz at the pitch, with every harmonic below 4 kHz summed in closed form."""
    hertz = f.interpolate(pitch[:, None].clamp(min=50), scale_factor=FRAME, mode="linear")[:, 0]
    half = torch.pi * ((hertz.double() / RATE).cumsum(1) % 1).float().clamp(1e-4, 1 - 1e-4)
    count = (RATE / 2 // hertz).clamp(min=1)
    return (torch.sin((2 * count + 1) * half) / torch.sin(half) - 1) / (2 * count).sqrt()


def tensors(style: Array, features: Array, pitch: Array) -> tuple[Tensor, Tensor, Tensor]:
    """Convert Kokoro's outputs to QuickVoice's inputs: the features, pitch and style."""
    made = torch.from_numpy(features)
    return made / made.std(), torch.from_numpy(pitch), torch.from_numpy(style)[None]


def record(styles: Path, folder: Path, numbers: range) -> None:
    """Save the numbered clips of Kokoro's own speech, with the features that made each one."""
    voices, lines = Voices(styles, features=True), sentences.natural()
    for number in numbers:
        rng = random.Random(number)
        while ":" in next(iter(blend := voices.pick("training", rng))):
            pass
        text = sentences.spoken(lines[-1 - number], rng)
        style, (sound, features, pitch) = voices.run(text, blend, rng.uniform(1, 1.3))
        sound = torch.from_numpy(soxr.resample(sound.ravel(), 24000, RATE))
        torch.save((*tensors(style, features, pitch), sound[None]), folder / f"{number}.pt")


def _spectral_loss(made: Tensor, true: Tensor) -> Tensor:
    """Return how far two waveforms' spectrograms differ, at three window sizes."""
    total = made.new_zeros(())
    for size in (64, 160, 384):
        a, b = (
            torch.stft(x, size, size // 2, window=torch.hann_window(size), return_complex=True)
            for x in (made, true[:, : made.shape[1]])
        )
        a, b = ((x.real**2 + x.imag**2) / size + 1e-7 for x in (a, b))
        total = total + f.l1_loss(a.log(), b.log()) / 2 + f.l1_loss(a**0.25, b**0.25) * 10
    return total


def fit(folder: Path, steps: int, span: int = 80) -> QuickVoice:
    """Train a QuickVoice on random excerpts of the recorded clips, each `span` frames long."""
    clips = [torch.load(path) for path in sorted(folder.glob("*.pt"))]
    clips = [clip for clip in clips if clip[0].shape[2] > span]
    rng, voice = random.Random(1), QuickVoice()
    optimiser = torch.optim.AdamW(voice.parameters(), fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 2e-3, steps, pct_start=0.05)
    for step in range(steps):
        rows = []
        for features, pitch, style, sound in rng.choices(clips, k=12):
            start = rng.randrange(features.shape[2] - span)
            frames = slice(start, start + span)
            cut = sound[:, start * FRAME : (start + span) * FRAME]
            rows.append((features[..., frames], pitch[..., frames], style, cut))
        *given, sound = map(torch.cat, zip(*rows, strict=True))
        loss = _spectral_loss(voice(*given), sound)
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(voice.parameters(), 2.0)
        optimiser.step()
        schedule.step()
        if step % 250 == 0:
            print(f"{step} steps, loss {loss:.3f}", flush=True)
    return voice


def main() -> None:
    """Record Kokoro's clips, train on them, or both, from the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for Kokoro's own clips, which it learns from")
    parser.add_argument("--styles", type=Path, help="record them, with kokoro-js's voices folder")
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=260)
    parser.add_argument("--out", type=Path, help="learn from them, and write the weights here")
    parser.add_argument("--steps", type=int, default=2500)
    args = parser.parse_args()

    torch.manual_seed(1)
    args.folder.mkdir(parents=True, exist_ok=True)
    if args.styles:
        record(args.styles, args.folder, range(args.first, args.first + args.count))
    if args.out:
        torch.save(fit(args.folder, args.steps).state_dict(), args.out)


if __name__ == "__main__":
    main()
