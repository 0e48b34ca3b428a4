format: 1
title: The light-beam train stop (1929)
about: >-
  A lamp under the engine shines on a selenium cell, which holds the brakes off. A signal at danger raises a
  knife between the rails into the beam. Nothing touches, and a dead lamp stops the train too.
include: [light-1929]

simulation:
  duration: 20 min
  until:
    - {when: train clears knife, after: 1.5 s}
    - {when: train stopped}

tracks:
  line: {segments: [{straight: 10 km}]}

trains:
  train: {vehicles: [tender-engine], at: 4975 m, speed: 60 km/h, driver: ignore}

devices:
  signal: {type: signal, label: signal 7, style: semaphore, at: 5000 m, offset: 2.6 m}
  # Its height is that of its top edge when raised.
  knife: {type: knife, label: 8 knife, worked_by: signal, at: 5000 m, length: 600 mm, height: 130 mm, offset: 0 mm}
  lever: {type: switch, label: signal lever}
  battery: {type: supply}

  cab_beam: {type: beam, label: cab beam, train: train, at: 0.6 m, height: 90 mm}
  left_hanger: {type: casing, train: train, at: 0.6 m, offset: 170 mm, height: 1.4 m, length: 20 mm, width: 10 mm,
                thickness: 1295 mm, opacity: 60 %, hanger: true}
  right_hanger: {type: casing, train: train, at: 0.6 m, offset: -170 mm, height: 1.4 m, length: 20 mm, width: 10 mm,
                 thickness: 1295 mm, opacity: 60 %, hanger: true}
  cab: {type: light-cab, train: train}

wires:
  lever_feed: [battery.plus, lever.com]
  signal_feed: [lever.no, signal.a]
  signal_return: [signal.b, battery.minus]
  lamp_feed: [cab.plus, cab_beam.lamp_a]
  lamp_return: [cab_beam.lamp_b, cab.minus]
  cell_feed: [cab.cell_feed, cab_beam.a]
  cell_return: [cab_beam.b, cab.cell]

measures:
  cab_beam.shadow: {start: cab_beam blocked, end: cab_beam cleared, run_by: train}

tolerances:
  knife.height: sigma 8 mm
  knife.offset: sigma 25 mm
  train.wheel_wear: 0 mm..8 mm
  cab_beam.lag: ± 50 %
  cab_beam.dirt: 0 %..30 %

report: [cab_beam.shadow, cab_beam.least_response, knife.reach, knife.clearance, train.stopping_distance]

scenery:
  poles: {type: poles, at: 4610 m, length: 1200 m, offset: 6 m}

show:
  cameras:
    wide: {look_at: knife, distance: 30 m, bearing: -35 deg, elevation: 11 deg, ahead: -5 m, height: 1.5 m}
    knife: {look_at: knife, close_up: true, distance: 2.6 m, bearing: -48 deg, elevation: 20 deg, lens: 17 deg,
            height: -70 mm}
  scopes:
    - {title: Light on the cell, traces: {cab_beam.light: ""}}
    - {title: Current in the relay, traces: {cab.box.relay.current: ""}}
    - {title: Speed, traces: {train.speed: ""}, whole_run: true}
  controls:
    lever toggle: Change the signal
    cab.reset press: Reset the brake
    knife.height: Knife height
    knife.length: Knife length
    train.speed: Speed
  sheets:
    engine:
      title: On the engine (Figs. 2 and 3)
      place:
        cab.box.cell_battery: [2, 1, left]
        cab_beam: [6, 1, right, 2 cell]
        cab.box.relay: [11, 1, right, relay]
        cab.box.relay.1: [16, 1, right, holds it]
        cab.reset: [16, 3]
        cab.box.relay.2: [6, 8, right, relay]
        cab.valve: [13, 8]
        cab_beam.lamp: [9, 10, right, 1 lamp]
        cab.box.battery: [9, 12]
    signal:
      title: At the signal
      place: {lever: [5, 1], signal: [13, 1], battery: [9, 3]}
  captions:
    - {when: signal danger, text: "The signal is at danger, and its arm has raised a knife between the rails."}
    - {when: signal clear, text: "The signal is clear, and its arm has lowered the knife between the rails."}
    - when: train passes knife
      text: Under the engine, a lamp shines on a selenium cell. The cell's current holds the brakes off.
    - {when: cab_beam blocked, text: "The light is gone. The cell stops conducting, though not at once."}
    - {when: cab_beam failed, text: "The lamp has failed. To the cell, that is the same as a knife."}
    - {when: cab.box.relay dropped, text: "The relay drops, and breaks its own circuit: the light's return cannot raise it."}
    - {when: train clears knife, camera: follow, text: The train runs on.}
    - {when: train tripped, camera: follow, text: The brakes go on.}
    - {when: [train tripped, train clears knife], text: The brakes stay on until the driver resets them.}

cases:
  danger:
    about: The signal's arm holds the knife up. It cuts the beam, and the train stops.
    expect:
      - {name: the train is tripped and stops, tag: safety, order: [train tripped, train stopped]}
      - {name: it runs until it reaches the knife, tag: service, never: train tripped, before: train passes knife}
      - {name: the knife is up while the signal is at danger, tag: safety, always: knife rising, while: signal danger}
      - {name: the brakes stay on, tag: safety, always: train tripped, since: train tripped}

  clear:
    about: The knife is down, and the beam passes over it.
    set: {lever.closed: true}
    expect:
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it passes the knife, tag: service, event: train clears knife}
      - {name: the knife is down while the signal is clear, tag: service, always: knife falling, while: signal clear}

  lamp-out:
    about: The signal is clear, but the lamp fails. The cell goes dark, and the train stops.
    set: {lever.closed: true}
    faults: [cab_beam:lamp-out@0.5 s]
    expect:
      - {name: the train is tripped and stops, tag: safety, order: [train tripped, train stopped]}
      - {name: it runs while the lamp burns, tag: service, never: train tripped, before: 0.5 s}
      - {name: the brakes are on while the lamp is dead, tag: safety, always: train tripped, since: 0.5 s, delay: 0.5 s}

  reset:
    about: Stopped by the knife, the train stands until its driver resets the brakes.
    set: {train.at: 4995 m, train.speed: 20 km/h, simulation.duration: 1 min,
          simulation.until: {when: [train stopped, train started], after: 1 s}}
    actions: [{when: train stopped, after: 2 s, do: cab.reset press}]
    captions:
      - {when: train released, text: "The driver presses reset. The relay picks up again, and the brakes come off."}
    expect:
      - {name: the brakes stay on until then, tag: safety, always: train tripped, since: train tripped,
         before: cab.reset pressed}
      - {name: the train goes on, tag: service, order: [train stopped, train released, train started]}

  # The last two cases show how the design fails, so what they expect is tagged as service, and is no claim of safety.
  knocked-down:
    about: Loose gear under a leading wagon smashes the knife. It stays down, and the engine behind is not stopped.
    set: {train.vehicles: [wagon, wagon, tender-engine], train.at: 4990 m, train.speed: 40 km/h,
          cab_beam.car: 3, right_hanger.car: 3, left_hanger.label: loose gear, left_hanger.at: 0.3 m,
          left_hanger.offset: 0 mm, left_hanger.width: 300 mm, left_hanger.height: 1.1 m,
          left_hanger.thickness: 1040 mm, left_hanger.opacity: 100 %}
    captions:
      - {when: train passes knife, camera: knife, text: Loose gear hangs under the leading wagon.}
      - {when: knife broken, text: "The blow shears the knife's rod. It stays down, though the signal is at danger."}
      - {when: [knife broken, train clears knife], text: The engine has passed the red signal unchecked.}
    expect:
      - {name: the blow breaks the knife, tag: service, order: [knife strike, knife broken]}
      - {name: the beam passes over it, tag: service, measure: knife.reach, max: 0 mm}
      - {name: nothing stops the train, tag: service, never: train tripped}

  stone:
    about: The signal goes to danger, but a stone in the links holds the knife below the beam.
    set: {lever.closed: true}
    faults: [knife:obstructed@0.05 s]
    actions: [{at: 0.1 s, do: lever open}]
    captions:
      - {when: signal danger, text: "The signal goes to danger, but a stone in the links stops the knife part way up."}
      - {when: train clears knife, text: The train has passed the red signal unchecked.}
    expect:
      - {name: the beam passes over the knife, tag: service, measure: knife.reach, max: 0 mm}
      - {name: nothing stops the train, tag: service, never: train tripped}
