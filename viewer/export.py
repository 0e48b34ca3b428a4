"""Writes a still or a film of a case."""

from collections.abc import Callable, Iterator
from pathlib import Path

from PIL import Image

from lineside.viewer.playback.player import Player
from lineside.viewer.render.gpu import Pixels
from lineside.viewer.screen import Screen
from lineside.world.core.files import replacing

HOLD = 2.5
"""Seconds for which a film's last picture stays."""


def write_still(player: Player, path: Path, size: tuple[int, int]) -> None:
    with replacing(path) as scratch:
        Image.fromarray(Screen(interactive=False).draw(player, *size).pixels()).save(scratch, "PNG")


def frames(
    player: Player, size: tuple[int, int], rate: float, until: float, progress: Callable[[str], object]
) -> Iterator[Pixels]:
    screen = Screen(interactive=False)
    while True:
        if player.time > until:
            player.seek(until)
        pixels = screen.draw(player, *size).pixels()
        progress(f"drawn to {player.time:.3f} s of {until:.3f} s")
        yield pixels
        if player.time >= until:
            break
        player.tick(1 / rate)
    for _ in range(round(HOLD * rate)):
        yield pixels


def write_gif(pictures: Iterator[Pixels], path: Path, rate: float) -> None:
    """All frames share one undithered palette, so that what stands still costs nothing."""
    with replacing(path) as scratch:
        images = []
        durations = []
        previous = None
        for pixels in pictures:
            # The held picture comes again and again, and is kept once.
            if pixels is not previous:
                images.append(Image.fromarray(pixels))
                durations.append(0)
            durations[-1] += round(1000 / rate)
            previous = pixels
        samples = [*images[: -1 : max(len(images) // 12, 1)], images[-1]]
        width, height = images[0].size
        strip = Image.new("RGB", (width, height * len(samples)))
        for index, image in enumerate(samples):
            strip.paste(image, (0, height * index))
        palette = strip.quantize(127, Image.Quantize.FASTOCTREE)
        first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
        first.save(scratch, "GIF", save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)


def write_mp4(pictures: Iterator[Pixels], path: Path, rate: float, size: tuple[int, int]) -> None:
    import av

    with replacing(path) as scratch, av.open(str(scratch), "w", format="mp4") as film:
        stream = film.add_stream("libx264", rate=round(rate), options={"crf": "20", "preset": "veryfast"})
        # H.264 takes only even sizes.
        stream.width, stream.height, stream.pix_fmt = size[0] // 2 * 2, size[1] // 2 * 2, "yuv420p"
        for pixels in pictures:
            film.mux(stream.encode(av.VideoFrame.from_ndarray(pixels, format="rgb24")))
        film.mux(stream.encode())
