# A workbench to copy: lineside new model-reed mine.yaml
# Then find what works:  lineside window mine.yaml --case across --vary magnet.height=2mm..12mm
format: 1
title: A reed between the sleepers
about: A magnet under a model locomotive should give the decoder one pulse, and a long enough one.

simulation: {duration: 1 min, until: {when: loco clears reed, after: 0.5 s}}

tracks:
  line: {gauge: &scale H0, segments: [{straight: 3 m}]}   # or Z, N, TT, OO, O, G

vehicles:
  engine: {like: pattern-locomotive, scale: *scale}

trains:
  # The speed is the model's own: 0.3 m/s is a scale 94 km/h in H0.
  loco: {vehicles: [engine], at: 490 mm, speed: 0.3 m/s, driver: ignore}

devices:
  # `at` is back from the front end, and `height` is that of its top above the rails.
  # For a block, give both length and width in place of diameter. Other grades are N35, N52, N42SH, Y30 and so on.
  magnet: {type: magnet, label: magnet, train: loco, at: 57 mm, height: 6 mm, axis: across, diameter: 4 mm,
           thickness: 2 mm, remanence: N42}
  # Its pull-in is on the packet, in ampere-turns; or write sensitive, ordinary or stiff.
  # `length` is that of the glass, and `blades` that of the iron, from the tip of one cropped lead to the other's.
  reed: {type: reed, label: reed, at: 500 mm, height: -1.5 mm, axis: across, pull_in: 15 AT, length: 14 mm,
         blades: 20 mm, operate_time: 0.3 ms, rating: 0.5 A}
  battery: {type: supply, voltage: 12 V}
  # The decoder's input, which ignores anything weaker than its pick-up or shorter than its operate time.
  decoder: {type: counter, resistance: 1 kohm, pick_up: 3 mA, drop_out: 1 mA, inductance: 1 mH,
            operate_time: 5 ms, release_time: 1 ms}

wires:
  feed: [battery.plus, reed.a]
  input: [reed.b, decoder.a]
  return: [decoder.b, battery.minus]

report: [reed.closures, reed.shortest_pulse, reed.peak_field, decoder.count]

show:
  cameras:
    bench: {look_at: reed, distance: 0.4 m, bearing: -60 deg, elevation: 20 deg, ahead: -30 mm, height: 15 mm}
    reed: {look_at: reed, close_up: true, distance: 0.2 m, bearing: -72 deg, elevation: 16 deg, lens: 12 deg,
           height: 4 mm}
  scopes:
    - {title: Field along the reed, traces: {reed.field: ""}}
    - {title: Current in the decoder, traces: {decoder.current: ""}}
    - {title: The decoder's count, traces: {decoder.count: ""}}
  controls: {magnet.height: Magnet height, reed.pull_in: Pull-in, loco.speed: Speed}
  sheets:
    input: {title: The decoder's input, place: {reed: [4, 1], decoder: [12, 1], battery: [8, 4]}}
  captions:
    - {when: reed closed, text: "Inside the orange outline the field is above pull-in, and the reed closes."}
    - {when: [reed closed, reed closed], text: "The field has reversed and grown again: the reed closes once more."}

cases:
  across:
    about: Magnet and reed both point across the track. The field has one lobe.
    expect: &one_pulse
      - {name: the decoder sees the train, tag: safety, measure: decoder.count, min: 1}
      - {name: it counts only one, tag: service, measure: decoder.count, max: 1}
      - {name: the reed closes only once, tag: service, measure: reed.closures, max: 1}
      - {name: the pulse is long enough, tag: safety, measure: reed.shortest_pulse, min: 5 ms}

  upright:
    about: Both stand upright, with the reed sunk in the baseboard. That gives one pulse too.
    set: {magnet.axis: upright, reed.axis: upright, reed.height: -10 mm}
    expect: *one_pulse

  along:
    about: Both point along the track. The side lobes give two extra pulses.
    set: {magnet.axis: along, reed.axis: along, magnet.thickness: 4 mm}
    expect: [{name: there are three pulses, tag: service, event: reed closed, count: 3}]

  pole-down:
    about: The usual first try, a disc glued flat over a reed that lies along the track, gives two.
    set: {magnet.axis: upright, reed.axis: along}
    expect: [{name: there are two pulses, tag: service, event: reed closed, count: 2}]
