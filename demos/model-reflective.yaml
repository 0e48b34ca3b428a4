# A workbench to copy: lineside new model-reflective mine.yaml
# Then find what works:  lineside window mine.yaml --case label --vary eye.threshold=0.03mA..0.39mA
format: 1
title: A reflective infrared sensor between the sleepers
about: The sensor looks up at a wagon. It should give the decoder one pulse, but black plastic sends little light back.

simulation: {duration: 1 min, until: {when: train clears eye, after: 0.3 s}}

tracks:
  line: {gauge: &scale H0, segments: [{straight: 3 m}]}   # or Z, N, TT, OO, O, G

vehicles:
  van: {like: pattern-wagon, scale: *scale}

trains:
  # The speed is the model's own: 0.3 m/s is a scale 94 km/h in H0.
  train: {vehicles: [van], at: 490 mm, speed: 0.3 m/s, driver: ignore}

devices:
  # A TCRT5000 and its comparator. `height` is that of its face, and `threshold` is the screw on the board.
  eye: {type: reflective-sensor, label: sensor, at: 500 mm, height: -1 mm, threshold: 0.15 mA}
  # Stuck under the floor, between the axles. A surface reflects by its colour: 90 % if white, 4 % if black.
  sticker: {type: casing, label: white label, train: train, at: 46 mm, height: 11.6 mm, length: 20 mm, width: 12 mm,
            thickness: 0.2 mm, colour: "#ffffff"}
  battery: {type: supply, voltage: 5 V}
  # The decoder's input, which ignores anything weaker than its pick-up or shorter than its operate time.
  decoder: {type: counter, resistance: 1 kohm, pick_up: 3 mA, drop_out: 1 mA, inductance: 1 mH,
            operate_time: 5 ms, release_time: 1 ms}

wires:
  # The sensor only joins `out` to `minus`, so its load hangs from plus.
  feed: [battery.plus, eye.plus, decoder.a]
  input: [decoder.b, eye.out]
  return: [eye.minus, battery.minus]

report: [eye.pulses, eye.shortest_pulse, eye.peak_signal, decoder.count]

show:
  cameras:
    bench: {look_at: eye, distance: 0.3 m, bearing: -60 deg, elevation: 20 deg, ahead: -20 mm, height: 15 mm}
    eye: {look_at: eye, close_up: true, distance: 0.2 m, bearing: -75 deg, elevation: 14 deg, lens: 15 deg,
          height: 7 mm}
  scopes:
    - {title: Light that comes back, traces: {eye.signal: ""}, whole_run: true}
    - {title: Current in the decoder, traces: {decoder.current: ""}, whole_run: true}
  controls: {eye.threshold: Threshold, eye.height: Sensor height, train.speed: Speed}
  sheets:
    input: {title: The decoder's input, place: {eye: [7, 1], decoder: [3, 4], battery: [3, 7]}}
  captions:
    - {when: eye on, camera: eye, text: "Enough light comes back, and the sensor pulls the decoder's input down."}
    - {when: eye off, text: Too little comes back from the dark underframe.}

cases:
  label:
    about: A white label under the floor gives one pulse.
    expect:
      - {name: the decoder sees the train, tag: safety, measure: decoder.count, min: 1}
      - {name: it counts only one, tag: service, measure: decoder.count, max: 1}
      - {name: the pulse is long enough, tag: safety, measure: eye.shortest_pulse, min: 5 ms}

  black:
    about: The usual mistake. With no label, the black underframe passes unseen.
    set: {sticker.solid: false, sticker.opacity: 0}
    expect: [{name: the sensor stays off, tag: service, never: eye on}]

  too-keen:
    about: Turned up to make up for that, it sees the two axles, which are nearer than the floor.
    set: {sticker.solid: false, sticker.opacity: 0, eye.threshold: 0.03 mA}
    expect: [{name: the wagon is counted twice, tag: service, event: decoder stepped, count: 2}]
