"""Off-screen pictures: the one that the scene is drawn into, with its edges smoothed, and copies of panels."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pyglet import gl

from lineside.viewer.render.gpu import Program, Target, Triangles

_SAMPLES = 4
_VERTEX = """
layout(location=0) in vec2 corner; out vec2 uv;
void main() { uv = (corner + 1) / 2; gl_Position = vec4(corner, 0, 1); }"""
# Blends each pixel with its neighbours along the edge that runs through it, and not across.
_FRAGMENT = """
in vec2 uv; uniform sampler2D picture; out vec4 result;
#define AT(x, y) textureOffset(picture, uv, ivec2(x, y)).rgb
void main() {
    vec3 middle = AT(0, 0), left = AT(-1, 0), right = AT(1, 0), up = AT(0, 1), down = AT(0, -1);
    float across = abs(right.g - left.g), rise = abs(up.g - down.g);
    float edge = min((across + rise) * 6, 1), upright = 0.2 * edge * (across + 1e-4) / (across + rise + 2e-4);
    vec3 beside = (left + right) * (0.275 * edge - upright) + (up + down) * (0.075 * edge + upright);
    result = vec4(middle * (1 - 0.7 * edge) + beside, 1);
}"""


def is_software() -> bool:
    return any(
        name in gl.gl_info.get_renderer().lower() for name in ("llvmpipe", "softpipe", "swiftshader", "software")
    )


class Snapshot:
    """A rectangle of whatever is being drawn on, kept to be put back. A software driver copies faster than it draws."""

    def __init__(self, depth: bool = False) -> None:
        self._depth = depth
        self._layers = gl.GL_COLOR_BUFFER_BIT | (gl.GL_DEPTH_BUFFER_BIT | gl.GL_STENCIL_BUFFER_BIT if depth else 0)
        self._copy: Target | None = None
        self._area = 0, 0, 1, 1

    def take(self, area: tuple[int, int, int, int]) -> None:
        """x, y, width and height, from the bottom left."""
        self._area = x, y, width, height = area
        with _binding_kept() as source:
            if self._copy is None or self._copy.size != (width, height):
                if self._copy:
                    self._copy.delete()
                self._copy = Target(width, height, depth=self._depth)
            self._copy.bind()
            gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, source)
            gl.glBlitFramebuffer(x, y, x + width, y + height, 0, 0, width, height, self._layers, gl.GL_NEAREST)

    def restore(self) -> None:
        assert self._copy, "only what has been taken can be put back"
        x, y, width, height = self._area
        with _binding_kept() as destination:
            self._copy.bind()
            gl.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, destination)
            gl.glBlitFramebuffer(0, 0, width, height, x, y, x + width, y + height, self._layers, gl.GL_NEAREST)


class Backdrop:
    """What stands still in a picture, with its depths, kept for as long as the camera stands still too."""

    def __init__(self) -> None:
        self._snapshot = Snapshot(depth=True)
        self._view: object = None
        self._is_taken = False

    def holds_for(self, view: object) -> bool:
        """Whether this view is the same as the last that it was asked about."""
        is_same = view == self._view
        self._view = view
        self._is_taken &= is_same
        return is_same

    def show(self, draw: Callable[[], object]) -> None:
        """Fills the viewport, and calls `draw` for that only the first time."""
        if self._is_taken:
            self._snapshot.restore()
        else:
            draw()
            self._snapshot.take(_viewport())
            self._is_taken = True


def _viewport() -> tuple[int, int, int, int]:
    viewport = (gl.GLint * 4)()
    gl.glGetIntegerv(gl.GL_VIEWPORT, viewport)
    x, y, width, height = viewport
    return x, y, width, height


@contextmanager
def _binding_kept() -> Iterator[int]:
    """Gives the framebuffer that is being drawn on, and binds it again afterwards with its viewport."""
    frame, viewport = gl.GLint(), _viewport()
    gl.glGetIntegerv(gl.GL_DRAW_FRAMEBUFFER_BINDING, frame)
    yield frame.value
    gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, frame.value)
    gl.glViewport(*viewport)


class Picture:
    """Multisampled, unless that is refused or there is no time for it: then a filter softens the edges."""

    def __init__(self) -> None:
        self._filter = Program(_VERTEX, _FRAGMENT)
        self._cover = Triangles((2,), [(-1, -1), (3, -1), (-1, 3)])
        self._targets: list[Target] = []
        self._backdrop = Backdrop()

    def begin(self, width: int, height: int, fast: bool) -> Backdrop | None:
        """Returns a place to keep what stands still, if it is to be `fast`."""
        if not self._targets or self._targets[0].size != (width, height):
            for target in self._targets:
                target.delete()
            self._backdrop.holds_for(None)
            self._targets = [Target(width, height, depth=True), Target(width, height, _SAMPLES, depth=True)]
        plain, sampled = self._targets
        self._sampled = sampled.complete and not fast
        if self._sampled:
            sampled.bind()
        else:
            plain.bind()
        return self._backdrop if fast else None

    def finish(self, target: Target, x: int, y: int) -> None:
        plain, sampled = self._targets
        if self._sampled:
            # Samples may be resolved only onto the same pixels, so the plain picture stands in between.
            sampled.copy_to(plain)
            plain.copy_to(target, x, y)
        else:
            target.bind()
            gl.glViewport(x, y, *plain.size)
            gl.glDisable(gl.GL_BLEND)
            gl.glDisable(gl.GL_DEPTH_TEST)
            plain.bind_texture()
            self._filter.use()
            self._cover.draw()
        target.bind()
