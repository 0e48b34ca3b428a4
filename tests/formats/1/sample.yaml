# Format 1 as it was released, with its baseline and a recording. Never edit these: later releases must open them.
format: 1
title: A sample of format 1
include: [light-1929, pedal-1962]
simulation: {step: 10 ms, duration: 0.6 s, until: {when: lamp dark, after: 0.2 s}}
baseline: {times: 2 ms, measures: 2 %}
vehicles:
  van: {like: wagon, load: 1 t}
tracks:
  line: {gauge: standard, segments: [{straight: 60 m, limit: 80 km/h}, {arc: 20 m, radius: 200 m, turn: right}]}
trains:
  train: {vehicles: [{vehicle: van, count: 1}], at: 20 m, speed: 36 km/h, driver: scripted}
assemblies:
  row:
    settings: {count: 2, first: {default: 25 m, source: assumed, about: Where it starts}}
    repeat:
      - {counter: n, first: 1, last: $count, devices: {post_<$n>: {type: lamp, at: $first + $n * 2 m, offset: 3 m}}}
devices:
  magnet: {type: magnet, train: train, at: 1 m, height: 70 mm, remanence: Y30}
  reed: {type: reed, at: 21 m, pull_in: 28 AT}
  battery: {type: supply, voltage: 24 V}
  lamp: {type: lamp}
  row: {type: row, at: 0 m}
  box: {type: pedal-release, at: 50 m}
  detector: {type: light-detector, at: 55 m}
wires:
  feed: [battery.plus, reed.a]
  switched: {joins: [reed.b, lamp.a], resistance: 1 ohm}
  return: [lamp.b, battery.minus]
actions: [{at: 0.1 s, do: [train coast, wait 0.1 s, train coast]}]
measures:
  flash: {start: lamp lit, end: lamp dark, run_by: train}
tolerances: {magnet.height: ± 5 mm}
report: [flash]
show:
  cameras: {close: {look_at: reed, distance: 3 m, close_up: true}}
  captions: [{when: lamp lit, text: The lamp lights.}]
  scopes: [{title: Field, traces: {reed.field: reed}}]
cases:
  passing:
    expect: [{tag: safety, event: lamp lit, count: 1}, {tag: service, measure: flash, min: 50 mm}]
  broken:
    faults: [feed:open@0.05 s]
    expect: [{tag: service, never: lamp lit}]
