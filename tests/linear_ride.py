"""Linear theory of a bogie car's ride, in the frequency domain. It shares no code with the simulator.

Axes are x ahead, y left and z up. Every input is a wave exp(i W s) along the track, of angular wavenumber W.
"""

from dataclasses import dataclass

import numpy as np

G = 9.80665
ERRI = {"erri-low": (4.032e-7, 2.119e-7), "erri-high": (1.08e-6, 6.125e-7)}
BAND = np.geomspace(2 * np.pi / 100, 2 * np.pi / 2, 1500)


@dataclass(frozen=True)
class Car:
    """The figures of `metro-car`, as its documentation gives them, unless others are given."""

    body: float = 32000 * 0.69
    bogie: float = 32000 * 0.31 / 2
    size: tuple = (16.5, 2.9, 2.6)
    centre: float = 1.7
    spacing: float = 11.0
    half_base: float = 1.1
    radius: float = 0.42
    gauge: float = 1.435
    rate: float = 800e3
    damping: float = 0.3
    lateral_rate: float = 320e3
    yaw_stiffness: float = 1200e3
    yaw_damping: float = 0.0
    conicity: float = 0.165
    rotating: float = 32000 * 0.08
    primary: tuple | None = None
    """Each axlebox's rate and damping, and the frame's mass."""

    def inertia(self, axis):
        return self.body * sum(side**2 for index, side in enumerate(self.size) if index != axis) / 12

    @property
    def arm(self):
        return self.centre - self.radius

    @property
    def roll_rate(self):
        return self.rate * (0.38 * self.size[1]) ** 2

    @property
    def half_gauge(self):
        return (self.gauge + 0.065) / 2

    def rise(self, wavenumber, speed, ahead):
        """The complex rise of a point on the body's centre line, for a unit wave in level."""
        s = 1j * wavenumber * speed
        spring = self.rate + s * 2 * self.damping * np.sqrt(self.rate * self.body / 2)
        if self.primary:
            rate, damping, frame = self.primary
            axleboxes = 4 * (rate + s * damping)
            beneath = axleboxes + frame * s**2
            drive, spring = axleboxes * spring / (beneath + spring), beneath * spring / (beneath + spring)
        else:
            drive = spring
        half = self.spacing / 2
        front, rear = (np.exp(1j * wavenumber * x) * np.cos(wavenumber * self.half_base) for x in (half, -half))
        bounce = drive * (front + rear) / (self.body * s**2 + 2 * spring)
        pitch = drive * half * (front - rear) / (self.inertia(1) * s**2 + 2 * spring * half**2)
        return bounce + ahead * pitch - np.exp(1j * wavenumber * ahead)

    def lateral(self, speed):
        """The matrices M, C and K of M q'' + C q' + K q = 0.

        q is the body's sway, roll and yaw, each bogie's sway and yaw, then the line and cross level under each axle.
        """
        unit = np.eye(15)
        sway, roll, yaw = unit[:3]
        b, r, p, cone = self.half_gauge, self.radius, self.half_base, self.conicity
        wheel_load = (self.body + 2 * self.bogie) * G / 8
        patch = (3 * wheel_load * np.sqrt(r * 0.3) * 0.72 / (4 * 82e9)) ** (1 / 3)
        f11, f22 = 82e9 * patch**2 * 4.12, 82e9 * patch**2 * 3.67
        frame = self.bogie / 2 * ((2 * p + 2 * r) ** 2 + (1.5 * self.gauge) ** 2) / 12
        bogie_yaw = frame + self.bogie / 2 * (self.gauge**2 / 4 + p**2) + self.rotating * r**2 / 4
        mass = np.diag([self.body, self.inertia(0), self.inertia(2), *[self.bogie, bogie_yaw] * 2, *[0] * 8])
        damping, stiffness = np.zeros((15, 15)), np.zeros((15, 15))

        def force(acts_on, by_position, by_speed=0 * sway):
            stiffness[:] -= np.outer(acts_on, by_position)
            damping[:] -= np.outer(acts_on, by_speed)

        lateral_damping = 2 * self.damping * np.sqrt(self.lateral_rate * self.body / 2)
        roll_damping = 2 * self.damping * np.sqrt(self.roll_rate * (self.inertia(0) + self.body * self.arm**2) / 2)
        leverage = 2 * (0.38 * self.size[1]) ** 2
        force(roll, self.body * G * self.arm * roll)
        for number, end in enumerate((1, -1)):
            shift, turn = unit[3 + 2 * number : 5 + 2 * number]
            lean = 0 * sway
            for axle, offset in enumerate((p, -p), 2 * number):
                line, cross = unit[7 + axle], unit[11 + axle]
                treads = (shift + offset * turn + r * cross - line) / (1 - r * cone / b)
                axle_lean = cross + cone * treads / b
                lean = lean + axle_lean / 2
                force(shift + offset * turn, 2 * f22 * turn, -2 * f22 * (treads + line) / speed)
                force(shift + offset * turn, -2 * wheel_load * axle_lean)
                force(turn, -2 * f11 * b * cone * treads / r, -2 * f11 * b**2 * turn / speed)
            stretch = shift - (sway + end * self.spacing / 2 * yaw + self.arm * roll)
            force(stretch, -self.lateral_rate * stretch + self.body * G / 2 * lean, -lateral_damping * stretch)
            force(roll, self.roll_rate * (lean - roll), roll_damping * (lean - roll))
            swivel = turn - yaw
            force(swivel, -leverage * self.yaw_stiffness * swivel, -leverage * self.yaw_damping * swivel)
        return mass[:7], damping[:7], stiffness[:7]

    def growth(self, speed):
        """The rate, per second, at which its least stable swaying grows."""
        mass, damping, stiffness = (matrix[:, :7] for matrix in self.lateral(speed))
        accelerations = -np.linalg.solve(mass, np.hstack([stiffness, damping]))
        return np.linalg.eigvals(np.vstack([np.eye(7, 14, 7), accelerations])).real.max()

    def critical_speed(self):
        return next(speed for speed in np.arange(2, 200, 0.1) if self.growth(speed) > 0)

    def sway(self, wavenumber, speed, ahead, height):
        """The complex sway of a point on the body, for a unit wave in line and for one in cross level."""
        mass, damping, stiffness = self.lateral(speed)
        s = 1j * wavenumber[:, None, None] * speed
        dynamic = mass * s**2 + damping * s + stiffness
        axles = [end * self.spacing / 2 + offset for end in (1, -1) for offset in (self.half_base, -self.half_base)]
        waves = np.exp(1j * np.outer(wavenumber, axles))[..., None]
        beneath = np.exp(1j * wavenumber * ahead)
        point = np.array([1, self.centre - height, ahead])
        by_line, by_cross = (
            np.linalg.solve(dynamic[..., :7], -dynamic[..., first : first + 4] @ waves)[:, :3, 0] @ point
            for first in (7, 11)
        )
        return by_line - beneath, by_cross + height * beneath

    def deviations(self, quality, speed, ahead, height):
        """The standard deviations of a point's rise and sway, in m, on ERRI track."""
        level, line = ERRI[quality]
        shape = 0.8246**2 / ((BAND**2 + 0.0206**2) * (BAND**2 + 0.8246**2))
        cross = level / 0.75**2 * shape * BAND**2 / (BAND**2 + 0.438**2)
        by_line, by_cross = self.sway(BAND, speed, ahead, height)
        rise = abs(self.rise(BAND, speed, ahead)) ** 2 * level * shape
        sway = abs(by_line) ** 2 * line * shape + abs(by_cross) ** 2 * cross
        return tuple(np.sqrt(np.sum((each[1:] + each[:-1]) / 2 * np.diff(BAND))) for each in (rise, sway))
