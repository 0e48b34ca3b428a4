format: 1
like: metro-stop
title: The train stop that the 1973 patent rejects
about: >-
  The simpler design: a lone electromagnet, switched on at red, closes the reed. It works, but any break in its
  supply lets the train through. Compare 'lineside faults metro-rejected' with the same for metro-stop.

devices:
  signal: {type: signal, label: signal, at: 5000 m, offset: 2.6 m}
  plate: {type: electromagnet, label: electromagnet, at: 5000 m, offset: 160 mm, height: -3 mm, length: 135.7 mm}
  supply_37: {type: supply, label: 37 supply}
  track_relay: {type: relay, label: "35"}
  line_clear: {type: switch, label: line clear, closed: false}
  pickup: {type: metro-pickup, train: train, at: 0.6 m, height: 35 mm}
  cab: {type: metro-cab, train: train}

wires:
  positive: [supply_37.plus, line_clear.com, track_relay.com1, track_relay.com2]
  negative: [supply_37.minus, track_relay.b, plate.b, signal.b]
  track_feed: [line_clear.no, track_relay.a]
  plate_feed: [track_relay.nc1, plate.a]
  signal_feed: [track_relay.no2, signal.a]
  wire_15: [cab.feed, pickup.feed]
  wire_19: [cab.negative, pickup.negative]
  wire_22: [pickup.trip, cab.trip]

# This design has no second reed.
faults: [pickup.reed_13:open]
measures: {}
tolerances: {}
report: [pickup.reed_12.span, train.stopping_distance]

show:
  cameras:
    wide: {look_at: plate, distance: 27 m, bearing: -122 deg, elevation: 15 deg, ahead: -9 m, height: 1.2 m}
    plate: {look_at: plate, close_up: true, distance: 2 m, bearing: -62 deg, elevation: 24 deg, lens: 9 deg}
  sheets:
    feed:
      title: Feed to the electromagnet
      place: {line_clear: [4, 1], track_relay: [12, 1], track_relay.1: [4, 4], plate: [12, 4], track_relay.2: [4, 7],
              signal: [12, 7], supply_37: [8, 10]}
  captions:
    - {when: signal danger, sheets: [feed, pickup], text: "The signal is red, so the electromagnet is switched on."}
    - {when: signal clear, sheets: [feed, pickup], text: "The signal is green, so the electromagnet is off."}
    - {when: pickup.reed_12 closed, text: "Its field closes the reed. With a cut wire, there would be no field."}
    - {when: train tripped, camera: follow, text: The emergency brake goes on.}

cases:
  red:
    about: The track relay is down, and its back contact feeds the electromagnet.
    expect:
      - {name: the train is tripped and stops, tag: safety, order: [train tripped, train stopped]}
      - {name: it runs until it reaches the plate, tag: service, never: train tripped, before: train passes plate}
      - {name: the brake stays on, tag: safety, always: train tripped, while: pickup.coil_14 picked-up, delay: 0.2 s}
      - {name: traction stays cut, tag: service, always: cab.controller dead, while: train tripped, delay: 0.1 s}
      - {name: lamp 33 stays lit, tag: service, always: cab.lamp_33 lit, while: train tripped, delay: 0.1 s}
      - {name: the signal stays red, tag: safety, always: signal danger}

  green:
    about: The electromagnet is off.
    set: {line_clear.closed: true}
    expect:
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it passes the plate, tag: service, event: train clears plate}
      - {name: the driver keeps power, tag: service, always: cab.controller live}
      - {name: the signal stays green, tag: service, always: signal clear}

  coil-open:
    about: Why the patent rejects it. The coil is cut, and this case expects the train to run past the red signal.
    faults: [plate:open]
    captions:
      - {when: signal danger, text: "The signal is red, but the electromagnet's coil is cut."}
      - {when: train clears plate, camera: follow, text: "There was no field to close the reed. Nothing stops the train."}
    expect:
      - {name: the signal stays red, tag: safety, always: signal danger}
      - {name: the pickup is armed, tag: service, always: cab.relay_24 picked-up}
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it passes the plate, tag: service, event: train clears plate}
