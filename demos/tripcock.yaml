format: 1
title: The mechanical train stop
about: >-
  What the 1929 and 1973 patents set out to replace. A signal at danger raises an arm beside the rail, which knocks
  back a lever on the train and lets the air out of the brake pipe. Every figure is assumed.

simulation:
  duration: 5 min
  until:
    - {when: train clears arm, after: 1.5 s}
    - {when: train stopped}

tracks:
  line: {segments: [{straight: 2 km}]}

trains:
  train: {vehicles: [metro-car], at: 75 m, speed: 40 km/h, driver: ignore}

devices:
  signal: {type: signal, label: signal, at: 100 m, offset: 2.3 m}
  # Its height is that of its top when raised.
  arm: {type: trip-arm, label: trip arm, worked_by: signal, at: 100 m, offset: -1.05 m, height: 110 mm}
  lever: {type: switch, label: signal lever}
  battery: {type: supply}
  # Its height is that of its lever's tip.
  cock: {type: tripcock, label: tripcock, train: train, at: 0.4 m, offset: -1.05 m, height: 50 mm}

wires:
  lever_feed: [battery.plus, lever.com]
  signal_feed: [lever.no, signal.a]
  signal_return: [signal.b, battery.minus]

tolerances:
  arm.height: sigma 5 mm
  arm.offset: sigma 10 mm
  train.wheel_wear: 0 mm..8 mm

report: [cock.impact_speed, cock.peak_force, cock.max_turn, train.stopping_distance]

scenery:
  platform: {type: platform, at: 32 m}
  building: {type: building, at: 70 m}

show:
  cameras:
    wide: {look_at: arm, distance: 26 m, bearing: -35 deg, elevation: 11 deg, ahead: -5 m, height: 1.5 m}
    arm: {look_at: arm, close_up: true, distance: 3.2 m, bearing: -68 deg, elevation: 9 deg, lens: 20 deg,
          height: 80 mm}
  scopes:
    - {title: Force on the lever, traces: {cock.force: ""}}
    - {title: Share of its 80° turned, traces: {cock.turned: ""}}
    - {title: Speed, traces: {train.speed: ""}, whole_run: true}
  controls:
    lever toggle: Change the signal
    cock reset: Reset the tripcock
    arm.height: Arm height
    train.speed: Speed
  sheets:
    signal:
      title: At the signal
      place: {lever: [5, 1], signal: [13, 1], battery: [9, 3]}
  captions:
    - {when: signal danger, text: "The signal is at danger, so the trip arm stands up beside the rail."}
    - {when: signal clear, text: "The signal is clear, so the trip arm lies down beside the rail."}
    - {when: train passes arm, text: "The yellow lever under the train works a cock in the brake pipe."}
    - {when: cock hit, text: "The arm hits the lever, at the full speed of the train."}
    - {when: cock vented, text: "The arm has knocked the lever back. The cock opens, and the air leaves the brake pipe."}
    - {when: cock broken, text: "The blow shears the lever from the cock. It swings back, but the cock stays shut."}
    - {when: train clears arm, camera: follow, text: The train runs on.}
    - {when: [cock vented, train clears arm], camera: follow, text: The brakes stay on until the driver resets the cock.}
    - {when: [cock broken, train clears arm], camera: follow, text: "The train runs on past the red signal, unbraked."}

cases:
  danger:
    about: The arm is up. It turns the tripcock, and the train stops.
    expect:
      - {name: the train is tripped and stops, tag: safety, order: [train tripped, train stopped]}
      - {name: the pipe is open while the train is at the red signal, tag: safety, always: cock vented,
         while: signal danger, since: train passes arm, delay: 0.5 s}
      - {name: it runs until it reaches the arm, tag: service, never: train tripped, before: train passes arm}

  clear:
    about: The arm is down, and the lever passes over it.
    set: {lever.closed: true}
    expect:
      - {name: the pipe stays shut at a clear signal, tag: service, never: cock vented, while: signal clear}
      - {name: nothing touches the lever, tag: service, measure: cock.peak_force, max: 0 N}
      - {name: it passes the arm, tag: service, event: train clears arm}

  too-fast:
    about: At 100 km/h the blow shears the lever before it has turned the cock, and nothing stops the train.
    set: {train.speed: 100 km/h}
    expect:
      - {name: the blow breaks the lever, tag: service, order: [cock strike, cock broken]}
      - {name: a broken lever vents nothing, tag: service, never: cock vented, while: cock broken}
      - {name: the train runs past the red signal, tag: service, event: train clears arm}
