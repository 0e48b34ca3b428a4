# A workbench to copy: lineside new model-hall mine.yaml
# Then find what works:  lineside window mine.yaml --case south-down --vary magnet.height=2mm..14mm
format: 1
title: A Hall switch between the sleepers
about: A magnet under a model locomotive should give the decoder one pulse. Only one of its poles will do.

simulation: {duration: 1 min, until: {when: loco clears hall, after: 0.3 s}}

tracks:
  line: {gauge: &scale H0, segments: [{straight: 3 m}]}   # or Z, N, TT, OO, O, G

vehicles:
  engine: {like: pattern-locomotive, scale: *scale}

trains:
  # The speed is the model's own: 0.3 m/s is a scale 94 km/h in H0.
  loco: {vehicles: [engine], at: 490 mm, speed: 0.3 m/s, driver: ignore}

devices:
  # `height` is that of its top above the rails. Upright, it has its north pole up and its south pole down.
  magnet: {type: magnet, label: magnet, train: loco, at: 57 mm, height: 6 mm, axis: upright, diameter: 4 mm,
           thickness: 2 mm, remanence: N42}
  # An A3144, lying with its marked face up. Its response may also be either-pole or latching.
  hall: {type: hall-sensor, label: Hall switch, at: 500 mm, height: -1 mm, response: one-pole, operate: 10 mT}
  battery: {type: supply, voltage: 12 V}
  # The decoder's input, which ignores anything weaker than its pick-up or shorter than its operate time.
  decoder: {type: counter, resistance: 1 kohm, pick_up: 3 mA, drop_out: 1 mA, inductance: 1 mH,
            operate_time: 5 ms, release_time: 1 ms}

wires:
  # The switch only joins `out` to `minus`, so its load hangs from plus.
  feed: [battery.plus, hall.plus, decoder.a]
  input: [decoder.b, hall.out]
  return: [hall.minus, battery.minus]

report: [hall.pulses, hall.shortest_pulse, hall.peak_field, decoder.count]

show:
  cameras:
    bench: {look_at: hall, distance: 0.4 m, bearing: -60 deg, elevation: 20 deg, ahead: -30 mm, height: 15 mm}
    hall: {look_at: hall, close_up: true, distance: 0.2 m, bearing: -72 deg, elevation: 20 deg, lens: 11 deg,
           height: 3 mm}
  scopes:
    - {title: Field through the switch, traces: {hall.field: ""}}
    - {title: Current in the decoder, traces: {decoder.current: ""}}
    - {title: The decoder's count, traces: {decoder.count: ""}}
  controls: {magnet.height: Magnet height, hall.operate: Operating field, loco.speed: Speed}
  sheets:
    input: {title: The decoder's input, place: {hall: [7, 1], decoder: [3, 4], battery: [3, 7]}}
  captions:
    - {when: hall on, text: "The south pole is over the switch, which pulls the decoder's input down."}
    - {when: hall off, text: "The field has fallen to half of that, and the switch lets go."}

cases:
  south-down:
    about: The magnet's south pole faces the switch.
    expect: &one_pulse
      - {name: the decoder sees the train, tag: safety, measure: decoder.count, min: 1}
      - {name: it counts only one, tag: service, measure: decoder.count, max: 1}
      - {name: the pulse is long enough, tag: safety, measure: hall.shortest_pulse, min: 5 ms}

  north-down:
    about: The usual mistake. The magnet is glued on the other way up, and nothing happens.
    set: {magnet.roll: 180 deg, magnet.height: 4 mm}   # turned over, it stands on its top face
    expect: [{name: the switch stays off, tag: service, never: hall on}]

  either-pole:
    about: A switch that answers to either pole does not mind.
    set: {magnet.roll: 180 deg, magnet.height: 4 mm, hall.response: either-pole}
    expect: *one_pulse

  low-supply:
    about: On the 3.3 V of many small computers, an A3144 does nothing.
    set: {battery.voltage: 3.3 V}
    expect: [{name: the switch stays off, tag: service, never: hall on}]
