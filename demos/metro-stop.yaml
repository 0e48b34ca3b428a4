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
  signal: {type: signal, label: signal, at: 5000 m, offset: 2.6 m}
  plate: {type: metro-plate, at: 5000 m, current: 1.6 A}
  supply_37: {type: supply, label: 37 supply}
  feed: {type: metro-feed, at: 5000 m, offset: 2.6 m}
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

# Assumed. A load of 2 t sinks the pickup by 12 mm.
tolerances:
  pickup.height: sigma 3 mm
  pickup.offset: ± 15 mm
  train.load: 0 t..2 t
  train.wheel_wear: 0 mm..5 mm
  pickup.reed_12.pull_in: ± 25 %
  pickup.reed_13.pull_in: ± 25 %
  plate.magnet.remanence: ± 5 %
  plate.current: ± 10 %

report:
  - pickup.reed_12.span
  - pickup.reed_12.peak_field
  - pickup.reed_13.peak_field
  - pickup.lead
  - pickup.lag
  - train.clearance
  - train.stopping_distance

scenery:
  tunnel: {type: tunnel}
  station: {type: station, at: 4898 m, name: Universitat}
  platform: {type: platform, at: 4898 m, length: 90 m, height: 1 m}

show:
  cameras:
    wide: {look_at: plate, distance: 27 m, bearing: -122 deg, elevation: 15 deg, ahead: -9 m, height: 1.2 m}
    plate: {look_at: plate, close_up: true, distance: 2 m, bearing: -62 deg, elevation: 24 deg, lens: 9 deg,
            offset: 75 mm, height: 20 mm}
    above: {look_at: plate, close_up: true, distance: 0.9 m, bearing: -90 deg, elevation: 80 deg, lens: 40 deg}
  gaps: [[plate, pickup.reed_12]]
  scopes:
    - title: Field at the reeds
      traces: {pickup.reed_12.field: reed 12, pickup.reed_13.field: reed 13}
    - title: Current in coil 14
      traces: {pickup.coil_14.current: ""}
    - {title: Speed, traces: {train.speed: ""}, whole_run: true}
  controls:
    line_clear toggle: Change the signal
    feed.button press: Override 40
    cab.reset_27 press: Reset 27
    pickup.height: Reed height
    plate.current: Coil current
    train.speed: Speed
  captions:
    - when: signal danger
      sheets: [pickup, feed]
      text: The signal is red, and the driver has not noticed. Between the rails lies a plate with two magnets.
    - when: signal clear
      sheets: [pickup, feed]
      text: The signal is green, so the electromagnet in the plate between the rails is switched on.
    - when: [plate.coil failed, signal clear]
      text: The signal is green, but the electromagnet's coil is cut. Only the permanent magnet is left.
    - when: train passes plate
      sheets: [pickup, cab]
      text: >-
        Two reed switches hang under the cab. Each is a pair of iron blades in glass, which snap together
        inside a magnet's bubble of field.
    - when: pickup.reed_13 closed
      text: Reed 13 reaches the electromagnet's longer bubble first. It closes, and short-circuits coil 14.
    - when: [pickup.reed_13 closed, pickup.reed_12 closed]
      text: Reed 12 closes too, but its current takes the short cut through reed 13. Coil 14 gets none, so no stop.
    - when: pickup.coil_14 picked-up
      text: The permanent magnet closes reed 12. Reed 13 is open and cannot cancel it, so coil 14 latches on.
    - when: cab.relay_29 picked-up
      text: That pulls in relay 29 in the cab, which cuts the motors and drops the brake valve.
    - when: train clears plate
      camera: follow
      text: The train runs on.
    - when: train tripped
      camera: follow
      text: The emergency brake goes on, a twentieth of a second after the reed closed.
    - when: [train tripped, train clears plate]
      text: The emergency brake is on, and the driver cannot release it.
    - when: [train tripped, train stopped]
      text: The train stands, until someone breaks the seal and presses reset button 27.

cases:
  red:
    about: The signal is at danger, so the electromagnet is off. Reed 12 closes alone and stops the train.
    expect:
      - {name: the train is tripped and stops, tag: safety, order: [train tripped, train stopped]}
      - {name: it runs until it reaches the plate, tag: service, never: train tripped, before: train passes plate}
      - {name: the brake stays on, tag: safety, always: train tripped, while: pickup.coil_14 picked-up, delay: 0.2 s}
      - {name: traction stays cut, tag: service, always: cab.controller dead, while: train tripped, delay: 0.1 s}
      - {name: lamp 33 stays lit, tag: service, always: cab.lamp_33 lit, while: train tripped, delay: 0.1 s}
      - {name: the signal stays red, tag: safety, always: signal danger}

  green:
    about: The electromagnet is on. Reed 13 closes first and shorts the coil, so reed 12 does nothing.
    set: {line_clear.closed: true}
    expect:
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it passes the plate, tag: service, event: train clears plate}
      - {name: reed 13 covers reed 12, tag: service, always: pickup.reed_13 closed, while: pickup.reed_12 closed}
      - {name: the driver keeps power, tag: service, always: cab.controller live}
      - {name: the signal stays green, tag: service, always: signal clear}

  coil-open:
    about: The signal is clear but the electromagnet's coil is cut. The fault stops the train.
    set: {line_clear.closed: true}
    faults: [plate.coil:open]
    expect:
      - {name: the train is tripped and stops, tag: safety, order: [train tripped, train stopped]}

  reverse:
    about: An armed pickup crosses the dead plate the other way round. Reed 12 misses the magnet.
    set: {train.facing: backward, train.at: 5025 m}
    captions:
      - when: signal danger
        text: This train comes the other way, past the back of a red signal that is not meant for it.
      - when: train passes plate
        text: Its pickup is turned round, so reed 12 passes on the empty side of the plate and stays open.
    expect:
      - {name: relay 24 arms the pickup, tag: service, always: cab.relay_24 picked-up}
      - {name: switch 28 is closed, tag: service, always: cab.switch_28 closed}
      - {name: reed 13 cancels nothing, tag: service, always: pickup.reed_13 opened}
      - {name: reed 12 stays open, tag: service, always: pickup.reed_12 opened}
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it passes the plate, tag: service, event: train clears plate}
