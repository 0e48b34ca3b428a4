format: 1
title: The Barcelona Metro train stop (1973)
about: >-
  A permanent magnet between the rails stops every train that passes over it, unless the
  electromagnet beside it is switched on. So a red signal, a cut wire or a power failure all stop the train.
include: [metro-1973]

simulation:
  duration: 20 min
  until:
    - {when: train clears plate, after: 1.5 s}
    - {when: train stopped}

tracks:
  line:
    gauge: 1674 mm
    segments: [{straight: 10 km}]

trains:
  # The driver ignores the signal, so that only the train stop can halt the car.
  train: {vehicles: [metro-car], at: 4975 m, speed: 60 km/h, driver: ignore}

devices:
  signal: {type: signal, at: 5000 m, offset: -2.3 m}
  plate: {type: metro-plate, at: 5000 m, current: 1.6 A}
  supply_37: {type: supply, label: 37 supply}
  feed: {type: metro-feed}
  # Stands for the track circuit ahead: open when another train is there.
  line_clear: {type: switch, label: line clear, closed: false}

  pickup: {type: metro-pickup, train: train, at: 0.6 m, height: 35 mm}
  cab: {type: metro-cab, train: train}

wires:
  positive: [supply_37.plus, feed.plus, line_clear.com]
  negative: [supply_37.minus, feed.minus, plate.minus, signal.b]
  track_feed: [line_clear.no, feed.track]
  plate_feed: [feed.plate, plate.plus]
  signal_feed: [feed.signal, signal.a]

  wire_15: [cab.feed, pickup.feed]
  wire_19: [cab.negative, pickup.negative]
  wire_22: [pickup.trip, cab.trip]

measures:
  pickup.lead: {start: pickup.reed_13 closed, end: pickup.reed_12 closed, run_by: train}
  pickup.lag: {start: pickup.reed_12 opened, end: pickup.reed_13 opened, run_by: train}

report:
  - pickup.reed_12.span
  - pickup.reed_12.peak_field
  - pickup.reed_13.peak_field
  - pickup.lead
  - pickup.lag
  - train.stopping_distance

cases:
  red:
    about: The signal is at danger, so the electromagnet is off. Reed 12 closes alone and stops the train.
    expect:
      - {name: the train is tripped and stops, tag: safety, order: [train tripped, train stopped]}
      - {name: it runs until it reaches the plate, tag: service, never: train tripped, before: train passes plate}

  green:
    about: The electromagnet is on. Reed 13 closes first and shorts the coil, so reed 12 does nothing.
    set: {line_clear.closed: true}
    expect:
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it passes the plate, tag: service, event: train clears plate}

  coil-open:
    about: The signal is clear but the electromagnet's coil is cut. The fault stops the train.
    set: {line_clear.closed: true}
    faults: [plate.coil:open]
    expect:
      - {name: the train is tripped and stops, tag: safety, order: [train tripped, train stopped]}

  reverse:
    about: An armed pickup crosses the dead plate the other way round. Reed 12 misses the magnet.
    set: {train.facing: backward, train.at: 5025 m}
    expect:
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it passes the plate, tag: service, event: train clears plate}
