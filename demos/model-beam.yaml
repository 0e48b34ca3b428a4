# A workbench to copy: lineside new model-beam mine.yaml
# Then find what works:  lineside window mine.yaml --case slanted --vary beam.yaw=0deg..50deg
format: 1
title: An infrared beam across a model railway
about: A beam should give the decoder one pulse for a whole train, and not see through the gaps between wagons.

simulation: {duration: 1 min, until: {when: train clears beam, after: 0.3 s}}

tracks:
  line: {gauge: &scale H0, segments: [{straight: 5 m}]}   # or Z, N, TT, OO, O, G

vehicles:
  engine: {like: pattern-locomotive, scale: *scale}
  van: {like: pattern-wagon, scale: *scale}

trains:
  # The speed is the model's own: 0.25 m/s is a scale 78 km/h in H0.
  train: {vehicles: [engine, {vehicle: van, count: 3}], at: 1950 mm, speed: 0.25 m/s, driver: ignore}

devices:
  # A diode and a phototransistor, facing each other across the track. Yaw slants the beam. Height and gap suit H0.
  beam: {type: beam, label: beam, at: 2 m, height: 25 mm, yaw: 0 deg, gap: 90 mm, aperture: 2 mm, tube_length: 10 mm,
         tube_diameter: 5 mm, lamp_voltage: 5 V, lamp_power: 0.1 W, lit_resistance: 200 ohm, dark_resistance: 1 Mohm,
         response: 0.02 ms, lag: 0.05 ms, daylight: 0.1 %}
  battery: {type: supply, voltage: 5 V}
  pull_up: {type: resistor, resistance: 4k7}
  # The decoder's input goes high in the dark. A longer release time would hide the gaps too.
  decoder: {type: counter, resistance: 10 kohm, inductance: 1 mH, pick_up: 0.22 mA, drop_out: 0.12 mA,
            operate_time: 5 ms, release_time: 2 ms}

wires:
  feed: [battery.plus, pull_up.a, beam.lamp_a]
  input: [pull_up.b, beam.a, decoder.a]
  return: [beam.b, beam.lamp_b, decoder.b, battery.minus]

report: [beam.blockings, beam.shortest_blocking, decoder.count]

show:
  cameras:
    bench: {look_at: beam, distance: 0.36 m, bearing: -68 deg, elevation: 38 deg}
    beam: {look_at: beam, close_up: true, see_through: false, distance: 0.26 m, bearing: -75 deg, elevation: 50 deg}
  scopes:
    - {title: Light on the receiver, traces: {beam.light: ""}, whole_run: true}
    - {title: Current in the decoder, traces: {decoder.current: ""}, whole_run: true}
  controls: {beam.yaw: Slant, beam.height: Height, train.speed: Speed}
  sheets:
    input:
      title: The decoder's input
      place: {pull_up: [4, 1], beam: [11, 1, right, receiver], decoder: [11, 3], beam.lamp: [8, 6, right, sender],
              battery: [8, 9]}
  captions:
    - {when: beam blocked, text: "The beam is cut, and the decoder counts."}
    - {when: beam cleared, text: The light gets through again.}

cases:
  slanted:
    about: At 30 degrees, no gap lines up with the beam.
    set: {beam.yaw: 30 deg}
    expect:
      - {name: the decoder sees the train, tag: safety, measure: decoder.count, min: 1}
      - {name: it counts only one, tag: service, measure: decoder.count, max: 1}

  square:
    about: Square to the track, the beam sees through every gap, and the decoder counts each vehicle.
    expect: [{name: it counts four, tag: service, event: decoder stepped, count: 4}]
