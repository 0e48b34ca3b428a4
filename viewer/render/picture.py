"""Off-screen pictures: the one that the scene is drawn into, with its edges smoothed, and copies of panels."""

from collections.abc import Iterator
from contextlib import contextmanager

from pyglet import gl

from lineside.viewer.render.gpu import Program, Target, Triangles

_SAMPLES = 4
_VERTEX = """
layout(location=0) in vec2 corner; out vec2 uv;
void main() { uv = (corner + 1) / 2; gl_Position = vec4(corner, 0, 1); }"""
# Blends each pixel with its neighbours along the edge that runs through it, and not across.
_FRAGMENT = """
in vec2 uv; uniform sampler2D picture; uniform vec2 pixel; out vec4 result;
vec3 at(int x, int y) { return texture(picture, uv + pixel * vec2(x, y)).rgb; }
void main() {
    vec3 middle = at(0, 0), left = at(-1, 0), right = at(1, 0), up = at(0, 1), down = at(0, -1);
    float across = abs(right.g - left.g), rise = abs(up.g - down.g);
    vec3 along = mix(left + right, up + down, (across + 1e-4) / (across + rise + 2e-4));
    vec3 soft = 0.3 * middle + 0.2 * along + 0.075 * (left + right + up + down);
    result = vec4(mix(middle, soft, min((across + rise) * 6, 1)), 1);
}"""


def is_software() -> bool:
    return any(
        name in gl.gl_info.get_renderer().lower() for name in ("llvmpipe", "softpipe", "swiftshader", "software")
    )


class Snapshot:
    """A rectangle of whatever is being drawn on, kept to be put back. A software driver copies faster than it draws."""

    def __init__(self) -> None:
        self._copy: Target | None = None
        self._area = 0, 0, 1, 1

    def take(self, area: tuple[int, int, int, int]) -> None:
        """x, y, width and height, from the bottom left."""
        self._area = x, y, width, height = area
        with _binding_kept() as source:
            if self._copy is None or self._copy.size != (width, height):
                if self._copy:
                    self._copy.delete()
                self._copy = Target(width, height)
            self._copy.bind()
            gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, source)
            gl.glBlitFramebuffer(
                x, y, x + width, y + height, 0, 0, width, height, gl.GL_COLOR_BUFFER_BIT, gl.GL_NEAREST
            )

    def restore(self) -> None:
        assert self._copy, "only what has been taken can be put back"
        x, y, width, height = self._area
        with _binding_kept() as destination:
            self._copy.bind()
            gl.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, destination)
            gl.glBlitFramebuffer(
                0, 0, width, height, x, y, x + width, y + height, gl.GL_COLOR_BUFFER_BIT, gl.GL_NEAREST
            )


@contextmanager
def _binding_kept() -> Iterator[int]:
    """Gives the framebuffer that is being drawn on, and binds it again afterwards with its viewport."""
    frame, viewport = gl.GLint(), (gl.GLint * 4)()
    gl.glGetIntegerv(gl.GL_DRAW_FRAMEBUFFER_BINDING, frame)
    gl.glGetIntegerv(gl.GL_VIEWPORT, viewport)
    yield frame.value
    gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, frame.value)
    gl.glViewport(*viewport)


class Picture:
    """Multisampled, unless that is refused or there is no time for it: then a filter softens the edges."""

    def __init__(self) -> None:
        self._filter = Program(_VERTEX, _FRAGMENT)
        self._cover = Triangles((2,), [(-1, -1), (3, -1), (-1, 3)])
        self._targets: list[Target] = []

    def begin(self, width: int, height: int, fast: bool) -> None:
        if not self._targets or self._targets[0].size != (width, height):
            for target in self._targets:
                target.delete()
            self._targets = [Target(width, height, depth=True), Target(width, height, _SAMPLES, depth=True)]
        plain, sampled = self._targets
        self._sampled = sampled.complete and not fast
        if self._sampled:
            sampled.bind()
        else:
            plain.bind()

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
            self._filter.use(pixel=[1 / side for side in plain.size])
            self._cover.draw()
        target.bind()
