format: 1
title: The Barcelona Metro train stop at a terminus (1973)
about: >-
  A three-car train with a pickup and a sealed box at each end arrives at a terminus and leaves by the
  other track. The cases show the reset, the stationmaster's override, a driver who pulls the key, and
  why plates and pickups are mirrored.
include: [metro-1973]

simulation: {duration: 10 min}

tracks:
  arrival:
    gauge: 1674 mm
    segments: [{straight: 230 m}, {straight: 130 m, limit: 30 km/h}]
  departure:
    gauge: 1674 mm
    leaves: crossover
    segments: [{shift: 4 m, over: 50 m, limit: 30 km/h}, {straight: 3 km}]

trains:
  train: {vehicles: [metro-car, metro-trailer, metro-car], track: arrival, at: 60 m, speed: 40 km/h}

devices:
  home: {type: signal, track: arrival, at: 150 m, offset: 2.6 m, label: home signal}
  home_plate: {type: metro-plate, track: arrival, at: 150 m}
  home_feed: {type: metro-feed, track: arrival, at: 150 m, offset: 2.6 m}
  # Stands for the platform's track circuit: open when it is occupied, or has failed.
  platform_free: {type: switch, label: platform free, closed: true}

  crossover: {type: points, track: arrival, at: 250 m, facing: backward}
  buffers: {type: buffer-stop, track: arrival, at: 350 m}

  # For trains that leave: it faces the other way, so its magnet is on the other side of the track.
  starter: {type: signal, track: arrival, at: 280 m, facing: backward, offset: -2.6 m, label: starting signal}
  starter_plate: {type: metro-plate, track: arrival, at: 280 m, facing: backward}
  starter_feed: {type: metro-feed, track: arrival, at: 280 m, facing: backward, offset: -2.6 m,
                 relay: 36, button: 41, timer: 43, lamp: 39}
  # The train's own wheels put the starter back to danger, by shorting its track relay. Rail b is the common return.
  throat: {type: rail-section, track: arrival, at: 277 m, facing: backward, length: 52 m}
  throat_resistor: {type: resistor, resistance: 47 ohm}

  platform: {type: casing, track: arrival, at: 318 m, offset: 4.1 m, height: 1 m, length: 64 m, width: 5 m,
             mounted_on: ground, thickness: 1.7 m, colour: "#b5ada0"}
  supply_37: {type: supply, label: 37 supply}

  front_pickup: {type: metro-pickup, train: train, at: 0.6 m, height: 35 mm}
  front_cab: {type: metro-cab, train: train}
  rear_pickup: {type: metro-pickup, train: train, facing: backward, at: 0.6 m, height: 35 mm}
  rear_cab: {type: metro-cab, train: train, facing: backward, key_in: false}

wires:
  positive: [supply_37.plus, home_feed.plus, starter_feed.plus, platform_free.com, crossover.com]
  negative:
    [supply_37.minus, home_feed.minus, home_plate.minus, home.b, starter_feed.minus, starter_plate.minus,
     starter.b, throat.b]
  home_track: [platform_free.no, home_feed.track]
  home_coil: [home_feed.plate, home_plate.plus]
  home_lamp: [home_feed.signal, home.a]
  route_set: [crossover.reverse, throat_resistor.a]
  starter_track: [throat_resistor.b, throat.a]
  starter_relay: [throat.far_a, starter_feed.track]
  starter_coil: [starter_feed.plate, starter_plate.plus]
  starter_lamp: [starter_feed.signal, starter.a]

  front_15: [front_cab.feed, front_pickup.feed]
  front_19: [front_cab.negative, front_pickup.negative]
  front_22: [front_pickup.trip, front_cab.trip]
  rear_15: [rear_cab.feed, rear_pickup.feed]
  rear_19: [rear_cab.negative, rear_pickup.negative]
  rear_22: [rear_pickup.trip, rear_cab.trip]

report: [train.stopping_distance, train.top_speed, front_cab.counter_32.count]

scenery:
  tunnel: {type: tunnel, track: arrival, offset: -2 m, width: 11 m, height: 6.2 m}
  beyond: {type: tunnel, track: departure, at: 250.3 m, offset: -2 m, width: 11 m, height: 6.2 m}
  station: {type: station, track: arrival, at: 284 m, length: 76 m, offset: 1.6 m, height: 6.6 m, name: Terminus}

show:
  cameras:
    home: {look_at: home_plate, distance: 27 m, bearing: -135 deg, elevation: 12 deg, ahead: -6 m, height: 1.2 m}
    station: {look_at: starter_plate, distance: 62 m, bearing: 148 deg, elevation: 14 deg, ahead: -16 m}
    home-plate: {look_at: home_plate, close_up: true, distance: 2 m, bearing: -62 deg, elevation: 24 deg,
                 lens: 13 deg, offset: 40 mm, height: 15 mm}
    starter-plate: {look_at: starter_plate, close_up: true, distance: 2 m, bearing: 62 deg, elevation: 24 deg,
                    lens: 15 deg, height: 15 mm}
  gaps: [[home_plate, front_pickup.reed_12], [starter_plate, front_pickup.reed_12]]
  scopes:
    - title: Field at the front reeds
      traces: {front_pickup.reed_12.field: reed 12, front_pickup.reed_13.field: reed 13}
    - title: Plate current
      traces: {home_plate.coil.current: home, starter_plate.coil.current: starter}
      whole_run: true
    - {title: Speed, traces: {train.speed: ""}, whole_run: true}
  controls:
    platform_free toggle: Change the home signal
    home_feed.button press: Override 40
    front_cab.reset_27 press: Reset 27, front
    front_cab.key_23 toggle: Key 23, front
    rear_cab.key_23 toggle: Key 23, rear
    crossover throw: Throw the points
    train change-cab: Change cab
  captions:
    - {when: home danger, camera: follow, sheets: [front_pickup, front_cab], text: A train nears the terminus. The home signal is red.}
    - {when: home clear, camera: follow, sheets: [front_pickup, front_cab], text: A train nears the terminus. The home signal is green.}
    - when: front_pickup.coil_14 picked-up
      sheets: [front_pickup, front_cab]
      text: Reed 12 closes alone over the permanent magnet, and latches coil 14.
    - {when: train tripped, text: "The plate at a red signal has tripped it. Relay 29 cuts the motors and drops the brake valve."}
    - {when: [train tripped, train stopped], text: "The train stands. While lamp 33 is lit, the driver has no power."}
    - {when: front_cab.counter_32 stepped, text: "The seal is broken and button 27 pressed. Relay 29 drops, and counter 32 keeps the score."}
    - when: home_feed.lamp lit
      camera: home
      sheets: [front_pickup, home_feed]
      text: The stationmaster presses button 40. For a minute relay 42 feeds the plate, and a white lamp says so.
    - {when: home_feed.lamp dark, text: The minute is up. The plate will stop a train again.}
    - when: [home_feed.lamp lit, front_pickup.reed_13 closed]
      text: The signal is red, but the electromagnet is on. Reed 13 cancels reed 12.
    - {when: front_cab.key_23 opened, text: "The driver pulls key 23. Relay 24 keeps this end's pickup armed for two minutes."}
    - {when: front_cab.switch_28 opened, text: Someone breaks the seal and opens switch 28. The pickup is now dead.}
    - when: [front_cab.switch_28 opened, front_pickup.reed_12 closed]
      text: Reed 12 closes, but has no current to pass. Nothing stops the train.
    - when: train changed-cab
      camera: station
      text: The driver takes the other cab. The old one, now at the tail, is still armed.
    - when: [train changed-cab, starter danger]
      sheets: [front_pickup, starter_feed]
      text: The train's own wheels put the signal back to red. The armed tail has yet to cross the plate.

cases:
  reset:
    about: The driver runs the red home signal. The train stands until the sealed button is pressed, and that is counted.
    set:
      platform_free.closed: false
      train.driver: ignore
      simulation.until: {when: train started, after: 3 s}
    actions:
      - {when: train stopped, do: [train obey, wait 4 s, front_cab.reset_27 press]}
    expect:
      - {name: the train is tripped and stops, tag: safety, order: [train tripped, train stopped]}
      - {name: it stands until reset, tag: safety, always: train stopped, since: train stopped,
         before: front_cab.reset_27 pressed}
      - {name: the brake stays on until reset, tag: safety, always: train tripped, since: train tripped,
         before: front_cab.reset_27 pressed}
      - {name: traction is cut meanwhile, tag: service, always: front_cab.controller dead,
         while: front_cab.relay_29 picked-up, delay: 0.1 s}
      - {name: the driver has power until then, tag: service, always: front_cab.controller live,
         before: front_pickup.reed_12 closed}
      - {name: the reset frees it, tag: service,
         order: [front_cab.reset_27 pressed, front_cab.lamp_33 dark, train started]}
      - {name: the reset is counted, tag: service, measure: front_cab.counter_32.count, min: 1, max: 1}

  override:
    about: The home signal has failed at danger. The stationmaster's button frees the plate for a minute.
    set:
      platform_free.closed: false
      simulation.until: {when: train clears home_plate}
    actions:
      - {when: train stopped, after: 2 s, do: home_feed.button press}
      - {when: home_feed.lamp lit, after: 1 s, do: [train ignore, train drive 25 km/h]}
      - {when: train clears home_plate, do: train obey}
    expect:
      - {name: the driver waits for the lamp, tag: safety, never: train passes home, before: home_feed.lamp lit}
      - {name: the signal stays at danger, tag: safety, always: home danger}
      - {name: the lamp is lit only while the plate is freed, tag: safety, never: home_feed.lamp lit,
         while: home_feed.timer dropped, delay: 0.1 s}
      - {name: the train passes, tag: service, event: train clears home_plate}
      - {name: it is not tripped, tag: service, never: train tripped}

  override-lapsed:
    about: The driver dawdles for over a minute after the button is pressed, and the plate is live again.
    set:
      platform_free.closed: false
      train.at: 140 m
      train.speed: 0 km/h
      train.driver: ignore
      simulation.until: [{when: train stopped}, {when: train clears home_plate}]
    actions:
      - {at: 1 s, do: [home_feed.button press, wait 62 s, train drive 25 km/h]}
    expect:
      - {name: the train is tripped and stops, tag: safety, order: [home_feed.lamp dark, train tripped, train stopped]}
      - {name: the lamp is lit for a minute, tag: service, always: home_feed.lamp lit, since: 2 s, before: 61 s}

  cheat:
    about: The driver pulls the key to coast past the red signal. Relay 24 keeps the pickup armed.
    set:
      platform_free.closed: false
      train.driver: ignore
      simulation.until: [{when: train stopped}, {when: train clears home_plate}]
    actions:
      - {at: 4 s, do: [train coast, front_cab.key_23 open]}
    expect:
      - {name: the pickup stays armed, tag: safety, always: front_cab.relay_24 picked-up,
         while: front_cab.key_23 opened}
      - {name: the train is tripped and stops, tag: safety, order: [train tripped, train stopped]}

  isolated:
    about: >-
      The design's own limit. With sealed switch 28 open, nothing stops the train at the red signal, and this case
      expects it to run into the buffers.
    set:
      platform_free.closed: false
      train.driver: ignore
      simulation.until: [{when: train stopped}, {when: train collision, after: 0.2 s}]
    captions:
      - {when: throat occupied, camera: station, text: "The driver has ignored the signal, and runs in to the platform."}
      - {when: train collision, text: The train hits the buffers.}
    actions:
      - {at: 4 s, do: front_cab.switch_28 open}
    expect:
      - {name: the seal is broken, tag: service, event: front_cab.switch_28 unsealed}
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it runs past the signal into the buffers, tag: service, order: [train passes home, train collision]}

  reversal:
    about: >-
      The train arrives, and leaves from its other cab. The old cab is still armed as it crosses the plate,
      which the train itself has put to danger, but its reed 12 is on the wrong side to feel the magnet.
    set:
      simulation.until: {when: [train changed-cab, train clears crossover], after: 1 s}
    captions:
      - {when: throat occupied, camera: station, text: The train runs in to the platform.}
      - when: [train changed-cab, train clears starter_plate]
        text: The tail's reed 12 has passed on the empty side of the plate, so the train is not stopped.
    actions:
      - when: train stopped
        do: [train brake, front_cab.key_23 open, crossover reverse, wait 5 s, train change-cab,
             rear_cab.key_23 close, wait 1 s, train drive 40 km/h]
    expect:
      - {name: the train is not tripped, tag: service, never: train tripped}
      - name: it leaves, with the starter at danger behind its front
        tag: service
        order: [starter clear, train passes starter, starter danger, train clears starter_plate, train clears crossover]
      - {name: the old cab is armed throughout, tag: service, always: front_cab.relay_24 picked-up}
      - {name: its reed 12 misses the magnet, tag: service, never: front_pickup.reed_12 closed,
         since: train changed-cab}
      - {name: the home signal is green, tag: service, always: home clear}
      - {name: the starter is red behind a train, tag: safety, always: starter danger, while: throat occupied,
         delay: 0.5 s}

  unmirrored:
    about: The same departure with every magnet and reed 12 on one side of the track. The old cab trips the train.
    set:
      starter_plate.spacing: -160 mm
      rear_pickup.spacing: -160 mm
      crossover.lie: reverse
      train.at: 343 m
      train.speed: 0 km/h
      simulation.until: [{when: train stopped}, {when: train clears crossover}]
    captions:
      - {when: home clear, camera: station, text: "Here every magnet, and every reed 12, is on the same side of the track."}
    actions:
      - at: 1 s
        do: [front_cab.key_23 open, train change-cab, rear_cab.key_23 close, wait 1 s, train drive 40 km/h]
    expect:
      - {name: the old cab trips the train, tag: service, order: [front_cab.relay_29 picked-up, train tripped]}
      - {name: the leading cab does not, tag: service, never: rear_cab.relay_29 picked-up}

  starter-red:
    about: The train leaves against the red starting signal. Mirrored as it is, the leading cab's pickup stops it.
    set:
      train.at: 337 m
      train.speed: 0 km/h
      train.driver: ignore
      simulation.until: [{when: rear_cab.counter_32 stepped, after: 0.5 s}, {when: train clears starter_plate}]
    captions:
      - {when: train changed-cab, camera: station, text: "The points are not set, so the starting signal is red."}
      - {when: rear_cab.key_23 closed, sheets: [rear_pickup, rear_cab], text: "The driver takes the other cab, and sets off against the red signal."}
      - {when: rear_pickup.coil_14 picked-up, text: "This end's reed 12 is on the magnet's side, and latches coil 14."}
      - {when: rear_cab.counter_32 stepped, text: "Button 27 in this cab releases the brake, and its counter steps."}
    actions:
      - at: 0.5 s
        do: [front_cab.key_23 open, train change-cab, rear_cab.key_23 close, wait 0.5 s, train drive 25 km/h]
      - {when: [train tripped, train stopped], do: [train brake, wait 1 s, rear_cab.reset_27 press]}
    expect:
      - {name: the starter stays red, tag: safety, always: starter danger}
      - {name: the leading cab trips the train, tag: safety,
         order: [rear_cab.relay_29 picked-up, train tripped, train stopped]}
      - {name: it runs until it reaches the plate, tag: service, never: train tripped,
         before: train passes starter_plate}
      - {name: its driver has power until then, tag: service, always: rear_cab.controller live, delay: 0.1 s,
         while: [rear_cab.key_23 closed, rear_cab.relay_29 dropped]}
      - {name: its lamp 33 stays lit, tag: service, always: rear_cab.lamp_33 lit, since: train tripped,
         before: rear_cab.reset_27 pressed}
      - {name: the reset is counted, tag: service, measure: rear_cab.counter_32.count, min: 1, max: 1}

  track-circuit:
    about: >-
      The starter's track circuit as it would really be: a 9 ohm relay, wet ballast and a poor shunt. The signal clears
      for the train, and the first axle puts it back to danger.
    set:
      <<: &real_circuit
        throat.ballast: 2 ohm km
        throat.rail_resistance: 0.5 ohm/km
        throat.shunt: 0.5 ohm
        throat_resistor.resistance: 68 ohm
        starter_feed.track_relay.resistance: 9 ohm
        starter_feed.track_relay.inductance: 0.3 H
        starter_feed.track_relay.pick_up: 155.6 mA
        starter_feed.track_relay.drop_out: 105.8 mA
        crossover.lie: reverse
        train.at: 337 m
        train.speed: 0 km/h
      simulation.until: {when: throat vacated, after: 1 s}
    captions:
      - {camera: station, sheets: [starter_feed], text: "The ballast is wet, but enough current reaches relay 36."}
    actions:
      - &departure
        at: 1 s
        do: [front_cab.key_23 open, train change-cab, rear_cab.key_23 close, wait 1 s, train drive 30 km/h]
    expect:
      - {name: the starter is red behind a train, tag: safety, always: starter danger, while: throat occupied,
         delay: 0.5 s}
      - {name: it is green while the rails are clear, tag: service, always: starter clear, while: throat vacated,
         delay: 0.5 s}
      - {name: the train runs through, tag: service, order: [throat occupied, throat vacated]}
      - {name: it is not tripped, tag: service, never: train tripped}

  broken-rail:
    about: A rail of that circuit breaks. Relay 36 drops, and the plate stops a driver who misses the signal's change.
    set:
      <<: *real_circuit
      throat.break_at: 20 m
      train.driver: ignore
      simulation.until: [{when: [train tripped, train stopped]}, {when: train clears starter_plate}]
    faults: [throat:broken-rail@3 s]
    captions:
      - {camera: station, sheets: [starter_feed], text: The route is set and the starting signal is green.}
      - {when: throat failed, text: "A rail breaks. Relay 36 loses its current, and so does the plate."}
    actions: [*departure]
    expect:
      - {name: the starter is green until then, tag: service, always: starter clear, before: throat failed}
      - {name: it goes to red, tag: safety, always: starter danger, since: throat failed, delay: 0.5 s}
      - {name: the train is tripped and stops, tag: safety, order: [train tripped, train stopped]}
