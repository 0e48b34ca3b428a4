"""Thin wrappers round OpenGL objects, fed from numpy."""

import ctypes
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyglet import gl
from pyglet.graphics.shader import Shader, ShaderProgram

Pixels = NDArray[np.uint8]
_Matrix = gl.GLfloat * 16
_VECTOR_SETTERS = {2: gl.glUniform2f, 3: gl.glUniform3f, 4: gl.glUniform4f}


def _new(generate: Callable[..., object]) -> Any:
    handle = gl.GLuint()
    generate(1, ctypes.byref(handle))
    return handle


class Program:
    """A vertex shader and a fragment shader, linked."""

    def __init__(self, vertex: str, fragment: str, defines: str = "") -> None:
        header = f"#version 330 core\n{defines}"
        self._program = ShaderProgram(Shader(header + vertex, "vertex"), Shader(header + fragment, "fragment"))
        self._locations: dict[str, int] = {}

    def _location(self, name: str) -> int:
        if name not in self._locations:
            self._locations[name] = gl.glGetUniformLocation(self._program.id, name.encode())
        return self._locations[name]

    def use(self, **uniforms: Any) -> None:
        """Each is a number, a vector or a 4 by 4 array."""
        gl.glUseProgram(self._program.id)
        for name, value in uniforms.items():
            if isinstance(value, float | int):
                gl.glUniform1f(self._location(name), value)
            elif isinstance(value[0], np.ndarray):
                self.matrix_setter(name, np.ascontiguousarray(value, np.float32))(0)
            else:
                _VECTOR_SETTERS[len(value)](self._location(name), *value)

    def matrix_setter(self, name: str, matrices: NDArray[np.float32]) -> Callable[[int], object]:
        """A quick way to set a uniform of the program in use to any one of these 4 by 4 matrices, by its index."""
        location = self._location(name)
        return lambda index: gl.glUniformMatrix4fv(location, 1, True, _Matrix.from_buffer(matrices, 64 * index))


class Triangles:
    """Rows of floats, three to a triangle; `layout` gives the width of each attribute."""

    def __init__(self, layout: Sequence[int], rows: ArrayLike = ()) -> None:
        self._array, self._buffer = _new(gl.glGenVertexArrays), _new(gl.glGenBuffers)
        gl.glBindVertexArray(self._array)
        gl.glBindBuffer(gl.GL_ARRAY_BUFFER, self._buffer)
        for index, width in enumerate(layout):
            gl.glEnableVertexAttribArray(index)
            gl.glVertexAttribPointer(index, width, gl.GL_FLOAT, False, 4 * sum(layout), 4 * sum(layout[:index]))
        self.fill(rows)

    def fill(self, rows: ArrayLike) -> None:
        data = np.ascontiguousarray(rows, dtype=np.float32)
        self._count = len(data)
        gl.glBindBuffer(gl.GL_ARRAY_BUFFER, self._buffer)
        gl.glBufferData(gl.GL_ARRAY_BUFFER, data.nbytes, data.ctypes.data, gl.GL_DYNAMIC_DRAW)

    def draw(self) -> None:
        gl.glBindVertexArray(self._array)
        gl.glDrawArrays(gl.GL_TRIANGLES, 0, self._count)

    def delete(self) -> None:
        gl.glDeleteBuffers(1, ctypes.byref(self._buffer))
        gl.glDeleteVertexArrays(1, ctypes.byref(self._array))


class SharedTriangles(Triangles):
    """Keeps each corner once, however many triangles meet there, so that it is also shaded once."""

    def __init__(self, layout: Sequence[int], rows: ArrayLike) -> None:
        # Adding zero turns -0.0 into 0.0, whose bytes differ.
        corners = np.asarray(rows, dtype=np.float32).reshape(-1, sum(layout)) + np.float32(0)
        _, firsts, inverse = np.unique(corners.view(f"V{4 * sum(layout)}")[:, 0], True, True)
        # In the order of first use, which suits a driver's small cache of shaded corners.
        order = np.argsort(firsts)
        super().__init__(layout, corners[firsts[order]])
        indices = np.argsort(order)[inverse].astype(np.uint32)
        self._count, self._indices = len(indices), _new(gl.glGenBuffers)
        gl.glBindBuffer(gl.GL_ELEMENT_ARRAY_BUFFER, self._indices)
        gl.glBufferData(gl.GL_ELEMENT_ARRAY_BUFFER, indices.nbytes, indices.ctypes.data, gl.GL_STATIC_DRAW)

    def draw(self) -> None:
        gl.glBindVertexArray(self._array)
        gl.glDrawElements(gl.GL_TRIANGLES, self._count, gl.GL_UNSIGNED_INT, None)

    def delete(self) -> None:
        super().delete()
        gl.glDeleteBuffers(1, ctypes.byref(self._indices))


class GreyTexture:
    """A texture with one byte to a pixel."""

    def __init__(self, pixels: Pixels, tiled: bool = False, smooth: bool = False) -> None:
        """A `tiled` one is averaged where it is seen from afar, and a `smooth` one is blended between its pixels."""
        self._handle = _new(gl.glGenTextures)
        self.bind()
        gl.glPixelStorei(gl.GL_UNPACK_ALIGNMENT, 1)
        height, width = pixels.shape
        gl.glTexImage2D(
            gl.GL_TEXTURE_2D, 0, gl.GL_R8, width, height, 0, gl.GL_RED, gl.GL_UNSIGNED_BYTE, pixels.tobytes()
        )
        magnified = shrunk = gl.GL_LINEAR if smooth else gl.GL_NEAREST
        if tiled:
            gl.glGenerateMipmap(gl.GL_TEXTURE_2D)
            shrunk = gl.GL_LINEAR_MIPMAP_NEAREST if smooth else gl.GL_NEAREST_MIPMAP_NEAREST
        gl.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MIN_FILTER, shrunk)
        gl.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MAG_FILTER, magnified)

    def bind(self) -> None:
        gl.glBindTexture(gl.GL_TEXTURE_2D, self._handle)

    def write(self, x: int, y: int, width: int, height: int, data: bytes) -> None:
        self.bind()
        gl.glPixelStorei(gl.GL_UNPACK_ALIGNMENT, 1)
        gl.glTexSubImage2D(gl.GL_TEXTURE_2D, 0, x, y, width, height, gl.GL_RED, gl.GL_UNSIGNED_BYTE, data)


class Target:
    """An off-screen picture. Without multisampling it is also a texture."""

    def __init__(self, width: int, height: int, samples: int = 0, depth: bool = False) -> None:
        self.size = width, height
        self._frame, self._texture = _new(gl.glGenFramebuffers), _new(gl.glGenTextures)
        self._buffers: list[Any] = []
        self.bind()
        if samples:
            self._attach(gl.GL_RGBA8, gl.GL_COLOR_ATTACHMENT0, samples)
        else:
            self.bind_texture()
            gl.glTexImage2D(gl.GL_TEXTURE_2D, 0, gl.GL_RGBA8, width, height, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, None)
            for scaling in (gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER):
                gl.glTexParameteri(gl.GL_TEXTURE_2D, scaling, gl.GL_NEAREST)
            for axis in (gl.GL_TEXTURE_WRAP_S, gl.GL_TEXTURE_WRAP_T):
                gl.glTexParameteri(gl.GL_TEXTURE_2D, axis, gl.GL_CLAMP_TO_EDGE)
            gl.glFramebufferTexture2D(gl.GL_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, gl.GL_TEXTURE_2D, self._texture, 0)
        if depth:
            self._attach(gl.GL_DEPTH24_STENCIL8, gl.GL_DEPTH_STENCIL_ATTACHMENT, samples)
        self.complete: bool = gl.glCheckFramebufferStatus(gl.GL_FRAMEBUFFER) == gl.GL_FRAMEBUFFER_COMPLETE

    def _attach(self, kind: int, point: int, samples: int) -> None:
        self._buffers.append(_new(gl.glGenRenderbuffers))
        gl.glBindRenderbuffer(gl.GL_RENDERBUFFER, self._buffers[-1])
        gl.glRenderbufferStorageMultisample(gl.GL_RENDERBUFFER, samples, kind, *self.size)
        gl.glFramebufferRenderbuffer(gl.GL_FRAMEBUFFER, point, gl.GL_RENDERBUFFER, self._buffers[-1])

    def bind_texture(self) -> None:
        gl.glBindTexture(gl.GL_TEXTURE_2D, self._texture)

    def bind(self) -> None:
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, self._frame)
        gl.glViewport(0, 0, *self.size)

    def copy_to(self, other: "Target | None", x: int = 0, y: int = 0) -> None:
        """None is the window. x and y count from the bottom left."""
        width, height = self.size
        gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, self._frame)
        gl.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, other._frame if other else 0)
        gl.glBlitFramebuffer(0, 0, width, height, x, y, x + width, y + height, gl.GL_COLOR_BUFFER_BIT, gl.GL_NEAREST)

    def stretch_to_window(self, x: int, y: int, width: int, height: int) -> None:
        """x and y count from the bottom left."""
        gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, self._frame)
        gl.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, 0)
        gl.glBlitFramebuffer(0, 0, *self.size, x, y, x + width, y + height, gl.GL_COLOR_BUFFER_BIT, gl.GL_LINEAR)

    def write(self, pixels: Pixels) -> None:
        """RGB, top row first."""
        self.bind_texture()
        gl.glPixelStorei(gl.GL_UNPACK_ALIGNMENT, 1)
        gl.glTexSubImage2D(
            gl.GL_TEXTURE_2D, 0, 0, 0, *self.size, gl.GL_RGB, gl.GL_UNSIGNED_BYTE, pixels[::-1].tobytes()
        )

    def pixels(self) -> Pixels:
        """RGB, top row first."""
        width, height = self.size
        data = np.empty((height, width, 4), np.uint8)
        self.bind()
        gl.glReadPixels(0, 0, width, height, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, data.ctypes.data)
        return np.ascontiguousarray(data[::-1, :, :3])

    def delete(self) -> None:
        for buffer in self._buffers:
            gl.glDeleteRenderbuffers(1, ctypes.byref(buffer))
        gl.glDeleteTextures(1, ctypes.byref(self._texture))
        gl.glDeleteFramebuffers(1, ctypes.byref(self._frame))
