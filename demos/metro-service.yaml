format: 1
like: metro-stop
title: The 1973 train stop in service
about: >-
  The same train stop on ordinary track, under a car with a load and worn wheels. The car bounces and sways, so the
  pickup is never quite where it was mounted. Compare its window with that of metro-stop.

simulation:
  # Rough track divides this to suit the speed.
  step: 20 ms
  duration: 20 min
  until:
    - {when: train clears plate, after: 1.5 s}
    - {when: train stopped}

tracks:
  # Change the seed for another stretch of the same quality.
  line: {gauge: 1674 mm, quality: erri-high, seed: 1, segments: [{straight: 10 km}]}

trains:
  # The run-up lets the car take up its swaying. The load and the wear are assumed.
  train: {vehicles: [metro-car], at: 4960 m, speed: 60 km/h, driver: ignore, load: 1 t, wheel_wear: 2 mm}

report:
  - pickup.reed_12.span
  - pickup.reed_12.peak_field
  - pickup.reed_12.min_rise
  - pickup.reed_12.max_rise
  - pickup.reed_12.min_sway
  - pickup.reed_12.max_sway
  - train.clearance
  - train.stopping_distance

scenery:
  tunnel: {type: tunnel}
  station: {type: station, at: 4898 m, name: Universitat}
  platform: {type: platform, at: 4898 m, length: 90 m, height: 1 m}

show:
  cameras:
    ride: {look_at: pickup, distance: 13 m, bearing: -9 deg, elevation: 4 deg, height: 1.6 m, lens: 24 deg}
    pickup: {look_at: pickup, distance: 2.4 m, bearing: -12 deg, elevation: 6 deg, height: 60 mm, lens: 12 deg}
    wide: {look_at: plate, distance: 27 m, bearing: -122 deg, elevation: 15 deg, ahead: -9 m, height: 1.2 m}
    plate: {look_at: plate, close_up: true, distance: 2 m, bearing: -62 deg, elevation: 24 deg, lens: 9 deg,
            offset: 75 mm, height: 20 mm}
  gaps: [[plate, pickup.reed_12]]
  scopes:
    - title: The pickup, from where it was mounted
      traces: {pickup.reed_12.rise: rise, pickup.reed_12.sway: sway}
      whole_run: true
    - title: Field at the reeds
      traces: {pickup.reed_12.field: reed 12, pickup.reed_13.field: reed 13}
  controls:
    line_clear toggle: Change the signal
    pickup.height: Reed height
    train.speed: Speed
  captions:
    - when: signal danger
      camera: ride
      sheets: [pickup, cab]
      text: The signal is red. The rails are a few millimetres out of true, so the car and its pickup bounce and sway.
    - when: signal clear
      camera: ride
      sheets: [pickup, cab]
      text: The signal is green. The rails are a few millimetres out of true, so the car and its pickup bounce and sway.
    - when: train passes plate
      text: The reeds pass wherever load, wear and the car's rocking have put them. Too high misses, and too low strikes.
    - when: train clears plate
      camera: follow
      text: The train runs on.
    - when: train tripped
      camera: follow
      text: Reed 12 passed near enough to the magnet, and the emergency brake goes on.
    - when: [train tripped, train clears plate]
      text: The car dives under its brakes, which brings the pickup lower still.
    - when: [train tripped, train stopped]
      text: The train stands.

cases:
  red:
    about: The signal is at danger. However the car is swaying, reed 12 must close and stop it.
    expect: &stopped
      - {name: the train is tripped and stops, tag: safety, order: [train tripped, train stopped]}
      - {name: it runs until it reaches the plate, tag: service, never: train tripped, before: train passes plate}
      - {name: the brake stays on, tag: safety, always: train tripped, while: pickup.coil_14 picked-up, delay: 0.2 s}

  green:
    about: The signal is clear. However the car is swaying, reed 13 must cover reed 12.
    set: {line_clear.closed: true}
    expect:
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it passes the plate, tag: service, event: train clears plate}
      - {name: reed 13 covers reed 12, tag: service, always: pickup.reed_13 closed, while: pickup.reed_12 closed}

  curve:
    about: At red on a wide canted curve. The car's end swings outwards, and takes the pickup with it.
    set:
      train.at: 4975 m
      train.speed: 40 km/h
      line.segments: [{straight: 4800 m}, {transition: 60 m}, {arc: 600 m, radius: 1500 m, cant: 20 mm}]
    expect: *stopped

  on-bogie:
    about: At red on a sharp canted curve. The body swings too far out, so the pickup is on the bogie instead.
    set:
      train.at: 4975 m
      train.speed: 40 km/h
      line.segments: [{straight: 4800 m}, {transition: 60 m}, {arc: 600 m, radius: 300 m, cant: 60 mm}]
      pickup.mounted_on: bogie
      pickup.at: 1.1 m
    expect: *stopped
