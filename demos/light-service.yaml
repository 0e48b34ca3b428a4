format: 1
like: light-stop
title: The 1929 train stop in service
about: >-
  The same beam and knife on a rough main line, under an engine with worn wheels. The engine pitches and hunts, so the
  beam is never quite where it was mounted. Compare its windows with those of light-stop.

simulation:
  # Rough track divides this to suit the speed.
  step: 20 ms
  duration: 20 min
  until:
    - {when: train clears knife, after: 1.5 s}
    - {when: train stopped}

tracks:
  # Change the seed for another stretch of the same quality.
  line: {quality: erri-high, seed: 1, segments: [{straight: 10 km}]}

trains:
  # The run-up lets the engine take up its swaying. The wear is assumed.
  train: {vehicles: [steam-locomotive], at: 4960 m, speed: 60 km/h, driver: ignore, wheel_wear: 4 mm}

report:
  - cab_beam.shadow
  - cab_beam.min_rise
  - cab_beam.max_rise
  - cab_beam.min_sway
  - cab_beam.max_sway
  - knife.reach
  - knife.clearance
  - train.stopping_distance

scenery:
  poles: {type: poles, at: 4610 m, length: 800 m, offset: 6 m}

show:
  cameras:
    ride: {look_at: cab_beam, distance: 15 m, bearing: -16 deg, elevation: 4 deg, height: 1.7 m, lens: 24 deg}
    beam: {look_at: cab_beam, distance: 3 m, bearing: -10 deg, elevation: 6 deg, lens: 12 deg}
    wide: {look_at: knife, distance: 30 m, bearing: -35 deg, elevation: 11 deg, ahead: -5 m, height: 1.5 m}
    knife: {look_at: knife, close_up: true, distance: 2.6 m, bearing: -48 deg, elevation: 20 deg, lens: 17 deg,
            height: -70 mm}
  scopes:
    - {title: "The beam, from where it was mounted", traces: {cab_beam.rise: rise, cab_beam.sway: sway}, whole_run: true}
    - {title: Light on the cell, traces: {cab_beam.light: ""}}
  controls:
    lever toggle: Change the signal
    knife.height: Knife height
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
    - when: signal danger
      camera: ride
      text: The knife ahead is up. The rails are a few millimetres out of true, so the engine and its beam pitch and sway.
    - when: signal clear
      camera: ride
      text: The knife ahead is down. The rails are a few millimetres out of true, so the engine and its beam pitch and sway.
    - when: train passes knife
      text: The beam passes wherever the engine's rocking has put it. Too high misses a knife, and too far aside strikes it.
    - {when: train clears knife, camera: follow, text: The train runs on.}
    - {when: train tripped, camera: follow, text: "The knife cut the beam without touching its tubes, and the brakes go on."}
    - {when: [train tripped, train clears knife], text: The brakes stay on until the driver resets them.}

cases:
  danger:
    about: The knife is up. However the engine is swaying, the knife must cut the beam and miss its tubes.
    expect: &stopped
      - {name: the train is tripped and stops, tag: safety, order: [train tripped, train stopped]}
      - {name: it runs until it reaches the knife, tag: service, never: train tripped, before: train passes knife}
      - {name: the brakes stay on, tag: safety, always: train tripped, since: train tripped}

  clear:
    about: The knife is down. However the engine is bouncing, the beam must pass over it.
    set: {lever.closed: true}
    expect:
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it passes the knife, tag: service, event: train clears knife}

  curve:
    about: At danger on a sharp canted curve. The knife leans with the track, and the engine's front swings outwards.
    set:
      train.at: 4975 m
      train.speed: 40 km/h
      line.segments: [{straight: 4800 m}, {transition: 60 m}, {arc: 600 m, radius: 300 m, cant: 60 mm}]
    expect: *stopped
